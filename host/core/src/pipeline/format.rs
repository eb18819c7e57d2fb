//! `format`: passes of fixes, stage by stage, until no rule has more to change.

use super::pass::{Outcome, State, pass};
use super::{Filter, Pipeline, sort};
use crate::{Applicability, Cause, Failure, Finding, Report, RuleId, Source};
use prose_plugin_api::Stage;
use std::hash::BuildHasher;

const STAGES: [Stage; 3] = [Stage::Code, Stage::Layout, Stage::Spacing];

/// Passes in a row that may leave no fewer fixes pending than some earlier pass did.
const PATIENCE: usize = 100;

impl Pipeline {
    /// Applies fixes until they settle, and reports the lint findings that are left.
    ///
    /// If any rule fails, nothing is fixed, and the findings are those of the text as it was.
    pub fn format(&self, source: &Source) -> Report {
        let mut report = self
            .settle(source, &mut |_| {})
            .unwrap_or_else(|failures| Report { failures, ..self.check(source) });
        report.findings.retain(|finding| self.registry[finding.rule].is_lint());
        sort(&mut report);
        report
    }

    /// `watch` is shown the findings whose fixes each pass applies.
    pub(super) fn settle(
        &self,
        original: &Source,
        watch: &mut dyn FnMut(&[&Finding]),
    ) -> Result<Report, Vec<Failure>> {
        let original_map = original.suppression(self.registry.slugs());
        let (mut latest, mut report) = (None::<Box<_>>, Report::default());
        let mut history = History::new(original.text());
        // A stage is settled when it has nothing to fix in the latest text. All three must be.
        let (mut turn, mut settled) = (0, 0);
        while settled < STAGES.len() {
            let (source, map) =
                latest.as_deref().map_or((original, &original_map), |(a, b)| (a, b));
            let rules = self.rules_to_run(source, map, Some(STAGES[turn]));
            let Report { mut findings, failures, .. } =
                self.run(&rules, &mut Filter::new(self, source, map));
            if !failures.is_empty() {
                return Err(failures);
            }
            let keeps_tree = STAGES[turn] != Stage::Code;
            let state = State { source, map, registry: &self.registry, keeps_tree };
            let failure = |rules, cause| vec![Failure { rules, cause }];
            let next = loop {
                let pending: Vec<_> =
                    (0..findings.len()).filter(|&n| self.applies(&findings[n])).collect();
                let fixes: Vec<_> =
                    pending.iter().filter_map(|&n| findings[n].fix.as_ref()).collect();
                if fixes.is_empty() {
                    break None;
                }
                match pass(&state, &fixes) {
                    Outcome::Refused(nth) => findings[pending[nth]].fix = None,
                    Outcome::Broken(nth, cause) => {
                        return Err(failure(vec![findings[pending[nth]].rule], cause));
                    }
                    Outcome::Applied(applied, next) => {
                        report.fixes_applied += applied.len();
                        let applied: Vec<_> =
                            applied.iter().map(|&n| &findings[pending[n]]).collect();
                        watch(&applied);
                        let rules = applied.iter().map(|finding| finding.rule).collect();
                        history
                            .record(next.0.text(), rules, turn, fixes.len())
                            .map_err(|rules| failure(rules, Cause::NeverSettles))?;
                        break Some(next);
                    }
                }
            };
            if next.is_some() {
                (latest, settled) = (next, 0);
                report.findings.clear();
            } else {
                (turn, settled) = ((turn + 1) % STAGES.len(), settled + 1);
                report.findings.append(&mut findings);
            }
        }
        report.fixed = latest.map(|latest| latest.0.text().to_owned());
        Ok(report)
    }

    fn applies(&self, finding: &Finding) -> bool {
        let fix = finding.fix.as_ref();
        fix.is_some_and(|fix| self.unsafe_fixes || fix.applicability == Applicability::Safe)
    }
}

/// The passes so far, to tell rules that are getting somewhere from rules that never will.
struct History {
    /// A digest of each text, and the rules that made it.
    passes: Vec<(u64, Vec<RuleId>)>,
    hasher: std::hash::RandomState,
    fewest_pending: [usize; STAGES.len()],
    last_progress: usize,
    size_limit: usize,
}

impl History {
    fn new(text: &str) -> Self {
        let hasher = std::hash::RandomState::new();
        Self {
            passes: vec![(hasher.hash_one(text), Vec::new())],
            hasher,
            fewest_pending: [usize::MAX; STAGES.len()],
            last_progress: 0,
            size_limit: 100 * text.len() + (1 << 20),
        }
    }

    /// Fails with the rules at fault if the text has come round again, or only keeps growing.
    fn record(
        &mut self,
        text: &str,
        mut rules: Vec<RuleId>,
        stage: usize,
        pending: usize,
    ) -> Result<(), Vec<RuleId>> {
        rules.sort_unstable();
        rules.dedup();
        let digest = self.hasher.hash_one(text);
        let repeated = self.passes.iter().position(|(earlier, _)| *earlier == digest);
        self.passes.push((digest, rules));
        if pending < self.fewest_pending[stage] {
            (self.fewest_pending[stage], self.last_progress) = (pending, self.passes.len());
        }
        let stalled =
            self.passes.len() - self.last_progress > PATIENCE || text.len() > self.size_limit;
        let Some(since) = repeated.or(stalled.then_some(self.passes.len() / 2 - 1)) else {
            return Ok(());
        };
        let mut rules: Vec<_> =
            self.passes.drain(since + 1..).flat_map(|(_, rules)| rules).collect();
        rules.sort_unstable();
        rules.dedup();
        Err(rules)
    }
}
