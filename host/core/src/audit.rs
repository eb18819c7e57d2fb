//! What an audit says about one file, and the removal of the directives that it finds unused.

use crate::pipeline::Preamble;
use crate::suppression::{Directive, DirectiveKind, Prefix};
use crate::{Edit, Finding, Report, RuleId, Source};
use serde::{Deserialize, Serialize};

/// The outcome of [`Pipeline::audit`](crate::Pipeline::audit).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// What a check reports.
    pub report: Report,
    /// Every directive, in file order.
    pub directives: Vec<Audited>,
    /// One entry for each rule that is switched on.
    pub coverage: Vec<Coverage>,
    /// The number of lines in the file.
    pub lines: usize,
}

/// One directive, and what it does.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audited {
    /// The directive.
    pub directive: Directive,
    /// Its status. For a list, that of the slug which most needs attention.
    pub status: Status,
    /// Why it has that status, where there is more to say.
    pub note: Option<String>,
    /// The status of each of its slugs.
    pub slugs: Vec<Status>,
    /// The findings that it hid, or whose fixes it held back.
    pub held: Vec<Finding>,
}

/// How far one rule is switched off in one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The rule.
    pub rule: RuleId,
    /// Its findings that directives kept from being reported.
    pub suppressed: usize,
    /// The lines on which it cannot report.
    pub lines_off: usize,
    /// The whole file is off, by a directive or by the rule's `include` and `exclude`.
    pub file_off: bool,
}

/// What a directive, or one slug in it, amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Its rules did not run, so nothing is known.
    Unchecked,
    /// It holds something back.
    Used,
    /// It holds nothing back.
    Unused,
    /// It would hold something back, but the rule's `suppress` setting forbids it.
    Refused,
    /// It stands where it cannot work.
    Misplaced,
    /// It names a slug that nothing registers.
    Unknown,
    /// It breaks the grammar.
    Malformed,
}

impl Status {
    /// Whether someone should look at the directive.
    pub fn needs_attention(self) -> bool {
        self.rank() > Self::Used.rank()
    }

    /// The variants stand in rising order of urgency.
    pub(crate) fn rank(self) -> u8 {
        self as u8
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

const SPACE: [char; 4] = [' ', '\t', '\x0c', '\u{a0}'];

impl Audit {
    /// The audited `source` without its unused `prose:` directives and slugs, if it has any.
    pub fn without_unused(&self, source: &Source) -> Option<Source> {
        let edits = self.removals(source.text(), |prefix| prefix == Prefix::Prose);
        let cleaned = (!edits.is_empty()).then(|| Edit::apply(source.text(), &edits))?;
        source.rewritten(cleaned).ok()
    }

    /// The edits that remove unused slugs, and unused directives whose prefix is `ours`.
    pub(crate) fn removals(&self, text: &str, ours: fn(Prefix) -> bool) -> Vec<Edit> {
        let mut edits: Vec<Edit> = Vec::new();
        for (audited, whole) in self.directives.iter().zip(self.removable(ours)).rev() {
            if whole {
                remove(text, &audited.directive, &mut edits);
            } else {
                edits.extend(shorten(audited));
            }
        }
        edits.reverse();
        // A line that goes must not pull a shebang or a coding line up with it.
        while Preamble::after(text, &edits) != Preamble::after(text, []) {
            edits.remove(0);
        }
        edits
    }

    /// For each directive, whether all of it may go.
    fn removable(&self, ours: fn(Prefix) -> bool) -> Vec<bool> {
        let may_go = |one: &Audited| {
            let unused = |status: &Status| *status == Status::Unused;
            ours(one.directive.prefix) && unused(&one.status) && one.slugs.iter().all(unused)
        };
        let mut removable: Vec<_> = self.directives.iter().map(may_go).collect();
        // A region's markers go together or not at all: half of them would change its reach.
        let is_marker = |one: &Directive| {
            matches!(one.kind, DirectiveKind::Off | DirectiveKind::On) && !one.misplaced
        };
        let directive = |index: usize| &self.directives[index].directive;
        let markers: Vec<_> =
            (0..removable.len()).filter(|&index| is_marker(directive(index))).collect();
        for region in markers.split_inclusive(|&index| directive(index).kind == DirectiveKind::On) {
            if !region.iter().all(|&index| removable[index]) {
                let bounds = region.iter().filter(|&&index| {
                    directive(index).reach.is_some() || directive(index).kind == DirectiveKind::On
                });
                bounds.for_each(|&index| removable[index] = false);
            }
        }
        removable
    }
}

/// Adds the edit that removes `directive` to `edits`, which run from the end of the text backward.
fn remove(text: &str, directive: &Directive, edits: &mut Vec<Edit>) {
    let after_spaces = |offset: usize| text.len() - text[offset..].trim_start_matches(SPACE).len();
    let mut end = after_spaces(directive.range.end);
    if let Some(next) = edits.pop_if(|next| next.range.start <= end) {
        end = next.range.end;
    }
    let mut start = directive.range.start;
    if !text[end..].starts_with('#') {
        start = text[..start].trim_end_matches(SPACE).len();
        if start == 0 || text[..start].ends_with(['\n', '\r']) {
            let ending =
                ["\r\n", "\n", "\r"].into_iter().find(|ending| text[end..].starts_with(ending));
            end += ending.map_or(0, str::len);
        }
    }
    edits.push(Edit::new(start..end, ""));
}

/// The edits, last first, that take the unused slugs out of a list in which others stay.
fn shorten(audited: &Audited) -> Vec<Edit> {
    let slugs = audited.directive.slugs.as_deref().unwrap_or_default();
    let stays = |index: &usize| audited.slugs[*index] != Status::Unused;
    let Some(first_kept) = (0..slugs.len()).find(stays) else { return Vec::new() };
    let removal = |index: usize| match index < first_kept {
        true => slugs[index].range.start..slugs[index + 1].range.start,
        false => slugs[index - 1].range.end..slugs[index].range.end,
    };
    (0..slugs.len())
        .rev()
        .filter(|index| !stays(index))
        .map(|index| Edit::new(removal(index), ""))
        .collect()
}
