//! The one place where directives act on what rules emit.

use super::guard::{Change, Preamble, respects_directives};
use super::{Pipeline, fix};
use crate::plugin::Emitted;
use crate::suppression::{Cover, Directive};
use crate::{Applicability, Finding, Fix, RuleId, Source, Suppress, SuppressionMap};
use std::cell::OnceCell;

pub(super) struct Filter<'a> {
    pipeline: &'a Pipeline,
    pub source: &'a Source,
    map: &'a SuppressionMap,
    /// The file's preamble, and whether it has a carriage return. Only fixes need them.
    traits: OnceCell<(Preamble, bool)>,
    /// What each directive did, if anyone wants to know.
    pub trace: Option<Vec<Verdict>>,
}

/// One finding that directives tried to hold back.
pub(super) struct Verdict {
    pub finding: Finding,
    /// The directives that hid the finding or held its fix.
    pub held_by: Vec<usize>,
    /// Those that would have, but do not count for this rule.
    pub refused: Vec<usize>,
    pub reported: bool,
}

impl<'a> Filter<'a> {
    pub fn new(pipeline: &'a Pipeline, source: &'a Source, map: &'a SuppressionMap) -> Self {
        Self { pipeline, source, map, traits: OnceCell::new(), trace: None }
    }

    /// Returns what is left of a finding, if anything is.
    pub fn judge(&mut self, id: RuleId, emitted: Emitted) -> Option<Finding> {
        let rule = &self.pipeline.registry[id];
        let Emitted { range, message, safe, edits, withheld } = emitted;
        let fix = (!edits.is_empty()).then(|| self.prepare(edits, safe)).flatten();
        let usable =
            |fix: &Fix| self.pipeline.unsafe_fixes || fix.applicability == Applicability::Safe;
        let pending = fix.as_ref().is_some_and(usable);
        if !rule.is_lint() && !pending && (fix.is_none() || self.trace.is_none()) {
            return None;
        }
        let mut finding = Finding { rule: id, range, message, fix, withheld };
        if self.map.directives().is_empty() {
            return (rule.is_lint() || pending).then_some(finding);
        }

        let directives = self.map.directives();
        let counts = |&index: &usize| counts(&directives[index], rule.suppress);
        let hiding = self.map.hiding(finding.range.start, id).filter(|_| rule.is_lint());
        let (mut held_by, mut refused): (Vec<_>, Vec<_>) =
            hiding.map(|cover| cover.directive).partition(counts);
        let hidden = !held_by.is_empty();
        if let Some(fix) = &finding.fix
            && !hidden
        {
            let holding = self.holding(id, fix).map(|cover| cover.directive);
            holding.for_each(|index| {
                if counts(&index) { &mut held_by } else { &mut refused }.push(index)
            });
            for list in [&mut held_by, &mut refused] {
                list.sort_unstable();
                list.dedup();
            }
            let respectful = |edit| respects_directives(self.source, directives, edit);
            if !held_by.is_empty() || !fix.edits.iter().all(respectful) {
                finding.fix = None;
            }
        }
        let reported = if rule.is_lint() { !hidden } else { pending && finding.fix.is_some() };
        if reported && let Some(&index) = refused.first() {
            finding.message +=
                &refusal(self.source, &directives[index], rule.slug(), rule.suppress);
        }
        if let Some(trace) = &mut self.trace
            && !(held_by.is_empty() && refused.is_empty())
        {
            trace.push(Verdict { finding: finding.clone(), held_by, refused, reported });
        }
        reported.then_some(finding)
    }

    fn prepare(&self, edits: Vec<crate::Edit>, safe: bool) -> Option<Fix> {
        let text = self.source.text();
        let (preamble, has_cr) =
            self.traits.get_or_init(|| (Preamble::after(text, []), text.contains('\r')));
        let fix = fix::prepare(self.source, *has_cr, edits, safe)?;
        let third_line = self.source.line_starts().get(2).map_or(text.len(), |&at| at as usize);
        let is_below = fix.edits[0].range.start > third_line;
        (is_below || Preamble::after(text, &fix.edits) == *preamble).then_some(fix)
    }

    /// The covers whose lines `fix` would change.
    fn holding(&self, rule: RuleId, fix: &'a Fix) -> impl Iterator<Item = &'a Cover> + use<'a> {
        let (map, text) = (self.map, self.source.text());
        fix.edits.iter().flat_map(move |edit| {
            // One byte more, for an edit that starts inside a held line's CRLF.
            let near = edit.range.start.saturating_sub(1)..edit.range.end;
            let changed = Change::readings(text, edit).map(|change| {
                let spared = |cover: &&Cover| {
                    change.spares(&cover.reach, map.directives()[cover.directive].unclosed)
                };
                map.holding(near.clone(), rule).filter(|cover| !spared(cover)).collect::<Vec<_>>()
            });
            changed.into_iter().min_by_key(Vec::len).unwrap_or_default()
        })
    }
}

/// Whether a directive that covers a rule counts under its `suppress` setting.
pub(super) fn counts(directive: &Directive, suppress: Suppress) -> bool {
    match suppress {
        Suppress::Any => true,
        Suppress::Named => directive.slugs.is_some(),
        Suppress::Reason => directive.slugs.is_some() && directive.reason.is_some(),
        Suppress::Never => false,
    }
}

/// What a rule's `suppress` setting asks of a directive.
pub(super) fn demand(slug: &str, suppress: Suppress) -> String {
    match suppress {
        Suppress::Any | Suppress::Named => format!("`{slug}` must be named in brackets"),
        Suppress::Reason => format!("`{slug}` must be named in brackets, with a reason after them"),
        Suppress::Never => format!("`{slug}` can never be suppressed"),
    }
}

fn refusal(source: &Source, directive: &Directive, slug: &str, suppress: Suppress) -> String {
    let row =
        source.line_starts().partition_point(|&start| start as usize <= directive.range.start);
    format!(" (the directive on line {row} does not count: {})", demand(slug, suppress))
}
