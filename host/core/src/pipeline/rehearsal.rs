//! Finds the directives that hold nothing back from a check, and yet matter to `format`.
//!
//! A rule may leave code alone because the directive is a comment in it, or have nothing to fix until
//! another rule's fix is made. So the file is formatted, on trial, without the directives that seem idle.

use super::compatible::merged;
use super::runner::Pipeline;
use super::trail::Trail;
use crate::audit::{Audit, Audited, Status};
use crate::report::{Edit, Finding};
use crate::source::Source;
use crate::suppression::covers::Cover;
use crate::suppression::directive::DirectiveKind;
use crate::suppression::map::SuppressionMap;
use rustc_hash::FxHashSet;

impl Pipeline {
    /// For each directive that `audit` wrongly calls unused, its index and a fix that it keeps away.
    pub(super) fn rehearse(
        &self,
        source: &Source,
        map: &SuppressionMap,
        audit: &Audit,
    ) -> Vec<(usize, Finding)> {
        let mut found = Vec::new();
        if !audit.directives.iter().any(seems_idle) {
            return found;
        }
        let removals = audit.removals(source.text());
        let Ok(bare) = source.rewritten(Edit::apply(source.text(), &removals)) else {
            return found;
        };
        let mut trail = Trail::default();
        trail.add(&removals);
        let reported: FxHashSet<_> =
            audit.report.findings.iter().map(|one| (one.rule, one.range.start)).collect();
        let mut seen = FxHashSet::default();

        // A rule that fails here has not failed on the user's text, so the trial just ends.
        let _ = self.settle(&bare, &mut |applied| {
            for finding in applied {
                let rule = finding.rule;
                if reported.contains(&(rule, trail.offset_before(finding.range.start))) {
                    continue;
                }
                for cover in covers_in_the_way(finding, map, &trail) {
                    let audited = &audit.directives[cover.directive];
                    if seems_idle(audited)
                        && audited.directive.counts_under(self.registry[rule].suppress)
                        && !audited.held.iter().any(|held| held.rule == rule)
                        && seen.insert((cover.directive, rule))
                    {
                        let held = Finding {
                            rule,
                            range: cover.reach.clone(),
                            message: finding.message.clone(),
                            fix: None,
                            withheld: None,
                        };
                        found.push((cover.directive, held));
                    }
                }
            }
            trail.add(merged(applied.iter().flat_map(|finding| &finding.fix)));
        });
        found
    }
}

/// Calls `unchecked` what only the trial could show to be unused.
pub(super) fn leave_untried(audit: &mut Audit) {
    audit.awaits_trial = audit.directives.iter().any(seems_idle);
    for audited in &mut audit.directives {
        // An `on` has the status of the region that it closes.
        let is_open_question = audit.awaits_trial && audited.directive.kind == DirectiveKind::On;
        if !seems_idle(audited) && !is_open_question {
            continue;
        }
        for status in audited.slugs.iter_mut().chain([&mut audited.status]) {
            if *status == Status::Unused {
                *status = Status::Unchecked;
            }
        }
    }
}

/// Whether a directive that holds edits, or one of its slugs, has held none.
fn seems_idle(audited: &Audited) -> bool {
    matches!(audited.directive.kind, DirectiveKind::Off | DirectiveKind::Skip)
        && (audited.status == Status::Unused || audited.slugs.contains(&Status::Unused))
}

/// The covers in the user's text that stand where `finding`, from the trial, has its fix or starts.
fn covers_in_the_way<'a>(
    finding: &Finding,
    map: &'a SuppressionMap,
    trail: &Trail,
) -> Vec<&'a Cover> {
    let mut covers = Vec::new();
    for edit in finding.fix.iter().flat_map(|fix| &fix.edits) {
        let old = trail.range_before(&edit.range);
        for cover in map.holding(old.start.min(old.end)..old.end, finding.rule) {
            if old.start < cover.reach.end && cover.reach.start < old.end {
                covers.push(cover);
            }
        }
    }
    let start = trail.offset_before(finding.range.start);
    covers.extend(map.holding(start..start, finding.rule).filter(|cover| cover.rule.is_some()));
    covers
}
