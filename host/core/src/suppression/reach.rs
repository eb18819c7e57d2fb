//! Works out which lines each directive covers.

use super::directive::{Directive, DirectiveKind, Prefix, Region};
use super::outline::Outline;
use rustc_hash::FxHashMap;

/// Sets the reach of all of a file's `directives`.
pub(super) fn place(directives: &mut [Directive], outline: &Outline) {
    let mut open = OpenRegions::default();
    for index in 0..directives.len() {
        let directive = &mut directives[index];
        place_alone(directive, outline);
        match directive.kind {
            _ if directive.misplaced => {}
            DirectiveKind::Off => open.start(directive, index, outline.text.len()),
            DirectiveKind::On => open.end(directives, index),
            _ => {}
        }
    }

    let lines = &outline.physical;
    for directive in directives {
        if let Some(longest) = directive.regions.iter().max_by_key(|region| region.reach.end) {
            directive.reach = Some(longest.reach.clone());
        }
        if let Some(reach) = &directive.reach {
            directive.rows = Some(lines.row(reach.start)..=lines.row(reach.end).min(lines.count()));
        }
    }
}

/// Sets all that does not depend on other directives.
fn place_alone(directive: &mut Directive, outline: &Outline) {
    use DirectiveKind::{Ignore, IgnoreNext, Malformed, Off, On, Skip};
    let at = directive.range.start;
    if directive.own_line {
        directive.line = outline.physical.range(outline.physical.row(at));
    } else {
        directive.line = outline.line_at(at);
        if directive.kind == Off && directive.prefix == Prefix::Yapf {
            directive.kind = Skip;
        }
    }
    match directive.kind {
        Off | On | IgnoreNext if !directive.own_line => directive.misplaced = true,
        Skip if directive.slugs.is_none() && !directive.own_line => {
            directive.reach = Some(outline.logical_line_at(at));
        }
        Skip | Ignore => directive.reach = Some(outline.reach_back(at)),
        IgnoreNext => {
            let Some(start) = outline.next_code(at) else { return };
            let target = outline.unit_from(start);
            directive.reach = Some(outline.line_at(start).start..outline.line_at(target.end).end);
            directive.target = Some(target);
        }
        Off | On | Malformed => {}
    }
}

/// One region of one `off`.
struct Opening {
    directive: usize,
    region: usize,
    has_reason: bool,
}

/// The regions that no `on` has closed so far.
#[derive(Default)]
struct OpenRegions {
    bare: Option<Opening>,
    named: FxHashMap<String, Vec<Opening>>,
}

impl OpenRegions {
    /// Opens the regions of `off`, which has the index `directive`.
    fn start(&mut self, off: &mut Directive, directive: usize, end_of_file: usize) {
        let reach = off.line.start..end_of_file;
        let has_reason = off.reason.is_some();
        let Some(slugs) = &off.slugs else {
            if self.bare.is_none() {
                self.bare = Some(Opening { directive, region: 0, has_reason });
                off.regions.push(Region { slug: None, reach, closed_by: None });
            }
            return;
        };
        for (position, slug) in slugs.iter().enumerate() {
            let open = self.named.entry(slug.name.clone()).or_default();
            // A second `off` for a rule adds nothing, unless it brings the reason that was missing.
            if open.last().is_none_or(|last| has_reason && !last.has_reason) {
                open.push(Opening { directive, region: off.regions.len(), has_reason });
                let slug = Some(position);
                off.regions.push(Region { slug, reach: reach.clone(), closed_by: None });
            }
        }
    }

    /// Closes the regions that the `on` at `index` ends.
    fn end(&mut self, directives: &mut [Directive], index: usize) {
        let closed = self.take_closed_by(&directives[index]);
        let end = directives[index].line.end;
        directives[index].misplaced = closed.is_empty();
        for opening in closed {
            let region = &mut directives[opening.directive].regions[opening.region];
            region.reach.end = end;
            region.closed_by = Some(index);
        }
    }

    fn take_closed_by(&mut self, on: &Directive) -> Vec<Opening> {
        let mut closed = Vec::new();
        if let Some(slugs) = &on.slugs {
            for slug in slugs {
                closed.extend(self.named.remove(&slug.name).unwrap_or_default());
            }
            return closed;
        }
        closed.extend(self.bare.take());
        // `# fmt: off` and `# fmt: on` around a table must not end a rule's region around them.
        if on.prefix == Prefix::Prose || closed.is_empty() {
            closed.extend(std::mem::take(&mut self.named).into_values().flatten());
        }
        closed
    }
}
