//! What each directive of a file does, and how much of the file each rule is switched off for.

use super::filter::Verdict;
use super::judge::{Effect, Judge};
use super::rehearsal::leave_untried;
use super::runner::Pipeline;
use crate::audit::{Audit, Coverage};
use crate::registry::RuleId;
use crate::report::Report;
use crate::source::{Lines, Source};
use crate::suppression::map::SuppressionMap;

#[derive(PartialEq, Eq)]
enum Trial {
    Run,
    Skip,
}

impl Pipeline {
    /// Checks a file, even a suppressed one, and records what each directive holds back.
    #[doc(hidden)]
    pub fn audit(&self, source: &Source) -> Audit {
        self.audit_with(source, Trial::Run)
    }

    /// An audit that never formats the file on trial, and so takes no longer than a check.
    #[doc(hidden)]
    pub fn quick_audit(&self, source: &Source) -> Audit {
        self.audit_with(source, Trial::Skip)
    }

    fn audit_with(&self, source: &Source, trial: Trial) -> Audit {
        let map = source.suppression(self.registry.slugs());
        let (mut report, verdicts) = self.trace(source, &map);
        self.withhold_uncompilable(source, &mut report);

        let lines = Lines::new(source.text()).count();
        let mut coverage = Vec::new();
        for (id, rule) in self.registry.iter() {
            if rule.enabled {
                coverage.push(self.coverage(id, source, &map, lines));
            }
        }
        let mut effects = vec![Effect::default(); map.directives().len()];
        for Verdict { finding, holds, is_reported } in verdicts {
            if !holds.any() {
                for index in holds.refused {
                    effects[index].refused.push(finding.rule);
                }
                continue;
            }
            if !is_reported
                && let Ok(index) = coverage.binary_search_by_key(&finding.rule, |of| of.rule)
            {
                coverage[index].suppressed += 1;
            }
            for index in holds.counted {
                effects[index].held.push(finding.clone());
            }
        }

        let judge = Judge::new(self, source, &report.failures);
        let directives = judge.all(map.directives(), &effects);
        let mut audit = Audit { report, directives, coverage, lines, awaits_trial: false };
        if trial == Trial::Skip {
            leave_untried(&mut audit);
            return audit;
        }
        let overlooked = self.rehearse(source, &map, &audit);
        if !overlooked.is_empty() {
            for (index, finding) in overlooked {
                effects[index].held.push(finding);
            }
            audit.directives = judge.all(map.directives(), &effects);
        }
        audit
    }

    /// Runs even the rules that the file switches off, and keeps what the filter decides.
    pub(super) fn trace(&self, source: &Source, map: &SuppressionMap) -> (Report, Vec<Verdict>) {
        let rules = self.rules_to_run(source, &SuppressionMap::default(), None);
        let mut filter = self.filter(source, map);
        filter.trace = Some(Vec::new());
        let report = self.run(&rules, &mut filter);
        (report, filter.trace.unwrap_or_default())
    }

    fn coverage(
        &self,
        id: RuleId,
        source: &Source,
        map: &SuppressionMap,
        lines: usize,
    ) -> Coverage {
        let rule = &self.registry[id];
        if !self.runs_on(id, source.path()) || map.switches_off(id, rule.suppress) {
            return Coverage { rule: id, suppressed: 0, lines_off: lines, file_off: true };
        }
        let mut covers = map.silencing(id, rule.is_lint());
        covers.retain(|cover| map.directives()[cover.directive].counts_under(rule.suppress));
        covers.sort_by_key(|cover| *cover.rows.start());
        let mut lines_off = 0;
        let mut last_counted = 0;
        for cover in covers {
            let before_new_rows = last_counted.max(cover.rows.start() - 1);
            lines_off += cover.rows.end().saturating_sub(before_new_rows);
            last_counted = last_counted.max(*cover.rows.end());
        }
        Coverage { rule: id, suppressed: 0, lines_off, file_off: false }
    }
}
