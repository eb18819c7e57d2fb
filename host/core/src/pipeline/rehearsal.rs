//! Finds the directives that hold nothing back from a check, and yet matter to `format`.
//!
//! A rule may leave code alone because the directive is a comment in it, or have nothing to fix until
//! another rule's fix is made. So the file is formatted, on trial, without the directives that seem idle.

use super::Pipeline;
use super::filter::counts;
use super::pass::merged;
use crate::audit::{Audit, Audited, Status};
use crate::suppression::{Cover, DirectiveKind};
use crate::{Edit, Finding, Source, SuppressionMap};
use rustc_hash::FxHashSet;
use std::ops::Range;

impl Pipeline {
    /// For each directive that `audit` wrongly calls unused, its index and a fix that it keeps away.
    pub(super) fn rehearse(
        &self,
        source: &Source,
        map: &SuppressionMap,
        audit: &Audit,
    ) -> Vec<(usize, Finding)> {
        let holds_edits = |one: &Audited| {
            matches!(one.directive.kind, DirectiveKind::Off | DirectiveKind::Skip)
                && (one.status == Status::Unused || one.slugs.contains(&Status::Unused))
        };
        let mut found = Vec::new();
        if !audit.directives.iter().any(holds_edits) {
            return found;
        }
        let removals = audit.removals(source.text(), |_| true);
        let Ok(bare) = source.rewritten(Edit::apply(source.text(), &removals)) else {
            return found;
        };
        let mut trail = Trail::default();
        trail.add(&removals);
        let allowed: FxHashSet<_> =
            audit.report.findings.iter().map(|one| (one.rule, one.range.start)).collect();
        let mut seen = FxHashSet::default();
        // A rule that fails here has not failed on the user's text, so the trial just ends.
        let _ = self.settle(&bare, &mut |applied| {
            for &Finding { rule, ref range, ref message, ref fix, .. } in applied.iter().copied() {
                let start = trail.back(range.start..range.start).start;
                if allowed.contains(&(rule, start)) {
                    continue;
                }
                let changed = fix.iter().flat_map(|fix| &fix.edits).flat_map(|edit| {
                    let old = trail.back(edit.range.clone());
                    let near = old.start.min(old.end)..old.end;
                    let within =
                        move |one: &&Cover| old.start < one.reach.end && one.reach.start < old.end;
                    map.holding(near, rule).filter(within)
                });
                let named = map.holding(start..start, rule).filter(|cover| cover.rule.is_some());
                for Cover { directive, reach, .. } in changed.chain(named) {
                    let audited = &audit.directives[*directive];
                    if holds_edits(audited)
                        && counts(&audited.directive, self.registry[rule].suppress)
                        && !audited.held.iter().any(|held| held.rule == rule)
                        && seen.insert((*directive, rule))
                    {
                        let (range, message) = (reach.clone(), message.clone());
                        found.push((
                            *directive,
                            Finding { rule, range, message, fix: None, withheld: None },
                        ));
                    }
                }
            }
            trail.add(merged(applied.iter().flat_map(|finding| &finding.fix)));
        });
        found
    }
}

/// For each rewriting of a text, the old and the new range of each edit.
#[derive(Default)]
struct Trail(Vec<Vec<(Range<usize>, Range<usize>)>>);

impl Trail {
    /// Takes the edits as [`Edit::apply`] does.
    fn add<'a>(&mut self, edits: impl IntoIterator<Item = &'a Edit>) {
        let (mut old_end, mut new_end) = (0, 0);
        let step = edits.into_iter().map(|Edit { range, content }| {
            let start = new_end + range.start - old_end;
            (old_end, new_end) = (range.end, start + content.len());
            (range.clone(), start..new_end)
        });
        self.0.push(step.collect());
    }

    /// Where a range of the latest text stood in the first. New text stands for all that it replaced.
    /// An empty range, where text was deleted, comes back with its start after its end.
    fn back(&self, range: Range<usize>) -> Range<usize> {
        self.0.iter().rev().fold(range, |Range { start, end }, step| {
            let start = match step[..step.partition_point(|(_, new)| new.start <= start)].last() {
                Some((old, new)) => start.checked_sub(new.end).map_or(old.start, |n| old.end + n),
                None => start,
            };
            let end = match step[..step.partition_point(|(_, new)| new.start < end)].last() {
                Some((old, new)) => old.end + end.saturating_sub(new.end),
                None => end,
            };
            start..end
        })
    }
}
