//! `audit --fix`: removes the directives and slugs that an audit found unused.

use crate::audit::{Audit, Audited, Status};
use crate::preamble::Preamble;
use crate::report::Edit;
use crate::source::Source;
use crate::suppression::change::{BREAKS, leading_break};
use crate::suppression::directive::{Directive, DirectiveKind, Prefix};

/// What goes of one directive.
struct Removal {
    /// All of a bare directive goes, or all of a list whose slugs all go.
    may_go_whole: bool,
    slugs: Vec<bool>,
}

impl Removal {
    fn of_unused(audited: &Audited) -> Self {
        let is_ours = audited.directive.prefix == Prefix::Prose;
        let works = !audited.directive.misplaced;
        Self {
            may_go_whole: is_ours && audited.status == Status::Unused,
            slugs: audited.slugs.iter().map(|&slug| works && slug == Status::Unused).collect(),
        }
    }

    fn is_whole(&self) -> bool {
        self.may_go_whole && self.slugs.iter().all(|&goes| goes)
    }

    /// Whether the slug at `position` goes, or for `None`, the bare directive.
    fn part(&mut self, position: Option<usize>) -> &mut bool {
        match position {
            Some(position) => &mut self.slugs[position],
            None => &mut self.may_go_whole,
        }
    }
}

impl Audit {
    /// The audited `source` without its unused `prose:` directives and slugs, if it has any.
    pub fn without_unused(&self, source: &Source) -> Option<Source> {
        let edits = self.removals(source.text());
        if edits.is_empty() {
            return None;
        }
        source.rewritten(Edit::apply(source.text(), &edits)).ok()
    }

    /// The edits that remove them.
    pub(crate) fn removals(&self, text: &str) -> Vec<Edit> {
        let mut removals: Vec<_> = self.directives.iter().map(Removal::of_unused).collect();
        self.keep_regions_whole(&mut removals);

        let mut edits: Vec<Edit> = Vec::new();
        for (audited, removal) in self.directives.iter().zip(removals).rev() {
            if removal.is_whole() {
                remove(text, &audited.directive, &mut edits);
            } else {
                shorten(&audited.directive, &removal.slugs, &mut edits);
            }
        }
        edits.reverse();
        // A line that goes must not pull a shebang or a coding line up with it.
        while Preamble::after(text, &edits) != Preamble::of(text) {
            edits.remove(0);
        }
        edits
    }

    /// A region's markers go together or not at all: half of them would change its reach.
    fn keep_regions_whole(&self, removals: &mut [Removal]) {
        for (index, audited) in self.directives.iter().enumerate() {
            let off = &audited.directive;
            for region in &off.regions {
                let end = region.closed_by.unwrap_or(self.directives.len());
                let on = self.directives.get(end).map(|on| &on.directive);
                // Without it, a bare `off` that stays inside would open a region of its own.
                let shelters_an_off = region.slug.is_none()
                    && (index + 1..end).any(|inner| {
                        is_bare_off(&self.directives[inner].directive)
                            && !removals[inner].is_whole()
                    });
                if shelters_an_off || on.is_some_and(|on| on.prefix != Prefix::Prose) {
                    *removals[index].part(region.slug) = false;
                }
                if let Some(on) = on
                    && !*removals[index].part(region.slug)
                {
                    let name = region.slug.map(|position| &off.listed()[position].name);
                    let position = on.listed().iter().position(|slug| Some(&slug.name) == name);
                    *removals[end].part(position) = false;
                }
            }
        }
    }
}

fn is_bare_off(directive: &Directive) -> bool {
    directive.kind == DirectiveKind::Off && directive.slugs.is_none() && !directive.misplaced
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && !BREAKS.contains(&character)
}

/// Adds the edit that removes `directive` to `edits`, which run from the end of the text backward.
fn remove(text: &str, directive: &Directive, edits: &mut Vec<Edit>) {
    let mut start = directive.range.start;
    let before_spaces = text[..start].trim_end_matches(is_space).len();
    let mut end = text.len() - text[directive.range.end..].trim_start_matches(is_space).len();
    if let Some(next) = edits.pop_if(|next| next.range.start <= end) {
        end = next.range.end;
    }
    if !text[end..].starts_with('#') {
        start = before_spaces;
        if start == 0 || text[..start].ends_with(BREAKS) {
            end += leading_break(&text[end..]).map_or(0, str::len);
        }
    } else if text[start..].starts_with(';') {
        // The pragma before it stays, and so does the gap between that and the next comment.
        start = before_spaces;
        end = text[..end].trim_end_matches(is_space).len();
    }
    edits.push(Edit::new(start..end, ""));
}

/// Adds the edits, last first, that take the slugs that go out of a list in which others stay.
fn shorten(directive: &Directive, goes: &[bool], edits: &mut Vec<Edit>) {
    let slugs = directive.listed();
    let Some(first_kept) = goes.iter().position(|&goes| !goes) else { return };
    for index in (0..slugs.len()).rev().filter(|&index| goes[index]) {
        let range = if index < first_kept {
            slugs[index].range.start..slugs[index + 1].range.start
        } else {
            slugs[index - 1].range.end..slugs[index].range.end
        };
        edits.push(Edit::new(range, ""));
    }
}
