//! `format`: passes of fixes, stage by stage, until no rule has more to change.

use super::history::History;
use super::pass::{Draft, Outcome, Pass};
use super::runner::Pipeline;
use crate::registry::RuleId;
use crate::report::{Applicability, Cause, Failure, Finding, Fix, Report};
use crate::source::Source;
use prose_plugin_api::Stage;

const STAGES: [Stage; 3] = [Stage::Code, Stage::Layout, Stage::Spacing];

/// A pass that changed the text.
struct Progress {
    draft: Box<Draft>,
    /// The indexes of the findings whose fixes it applied.
    applied: Vec<usize>,
    /// How many fixes it had to choose from.
    pending: usize,
}

impl Pipeline {
    /// Applies fixes until they settle, and reports the lint findings that are left.
    ///
    /// If any rule fails, nothing is fixed, and the findings are those of the text as it was.
    pub fn format(&self, source: &Source) -> Report {
        let mut report = match self.settle(source, &mut |_| {}) {
            Ok(report) => report,
            Err(failures) => Report { failures, ..self.check(source) },
        };
        report.findings.retain(|finding| self.registry[finding.rule].is_lint());
        report.sort();
        report
    }

    /// `watch` is shown the findings whose fixes each pass applies.
    pub(super) fn settle(
        &self,
        original: &Source,
        watch: &mut dyn FnMut(&[&Finding]),
    ) -> Result<Report, Vec<Failure>> {
        let original_map = original.suppression(self.registry.slugs());
        let mut history = History::new(original.text());
        let mut latest: Option<Box<Draft>> = None;
        let mut fixes_applied = 0;
        let mut turn = 0;
        // A report for each stage that has nothing to fix in the latest text. All three must be here.
        let mut settled = Vec::new();

        while settled.len() < STAGES.len() {
            let stage = STAGES[turn % STAGES.len()];
            let source = latest.as_ref().map_or(original, |draft| &draft.source);
            let map = latest.as_ref().map_or(&original_map, |draft| &draft.map);
            let rules = self.rules_to_run(source, map, Some(stage));
            let mut found = self.run(&rules, &mut self.filter(source, map));
            if !found.failures.is_empty() {
                return Err(found.failures);
            }

            let pass = Pass::new(source, map, &self.registry, stage);
            let Some(progress) = self.apply_some(&pass, &mut found.findings)? else {
                settled.push(found);
                turn += 1;
                continue;
            };
            let applied: Vec<_> = progress.applied.iter().map(|&at| &found.findings[at]).collect();
            watch(&applied);
            fixes_applied += applied.len();
            let made_by = applied.iter().map(|finding| finding.rule).collect();
            history
                .record(progress.draft.source.text(), made_by, stage, progress.pending)
                .map_err(|rules| failure(rules, Cause::NeverSettles))?;
            latest = Some(progress.draft);
            settled.clear();
        }

        let mut report = Report { fixes_applied, ..Report::default() };
        for mut of_stage in settled {
            report.findings.append(&mut of_stage.findings);
            report.unreported.append(&mut of_stage.unreported);
            report.unsafe_changes += of_stage.unsafe_changes;
        }
        self.set_aside_unfixed(&mut report);
        // The unsafe fixes that are left have not been tried.
        let source = latest.as_ref().map_or(original, |draft| &draft.source);
        self.withhold_uncompilable(source, &mut report);
        report.fixed = latest.map(|draft| draft.source.text().to_owned());
        Ok(report)
    }

    /// Applies some fixes of `findings`, unless all are refused. Those that are lose their fix.
    fn apply_some(
        &self,
        pass: &Pass,
        findings: &mut [Finding],
    ) -> Result<Option<Progress>, Vec<Failure>> {
        loop {
            let mut owners = Vec::new();
            let mut fixes = Vec::new();
            for (index, finding) in findings.iter().enumerate() {
                if let Some(fix) = self.fix_to_apply(finding) {
                    owners.push(index);
                    fixes.push(fix);
                }
            }
            if fixes.is_empty() {
                return Ok(None);
            }
            match pass.apply(&fixes) {
                Outcome::Applied(chosen, draft) => {
                    let applied = chosen.iter().map(|&fix| owners[fix]).collect();
                    return Ok(Some(Progress { draft, applied, pending: fixes.len() }));
                }
                Outcome::Broken(fix, cause) => {
                    return Err(failure(vec![findings[owners[fix]].rule], cause));
                }
                Outcome::Refused(refusals) => {
                    for refusal in refusals {
                        findings[owners[refusal.fix]].withhold_fix(refusal.reason);
                    }
                }
            }
        }
    }

    fn fix_to_apply<'a>(&self, finding: &'a Finding) -> Option<&'a Fix> {
        finding
            .fix
            .as_ref()
            .filter(|fix| self.unsafe_fixes || fix.applicability == Applicability::Safe)
    }
}

fn failure(rules: Vec<RuleId>, cause: Cause) -> Vec<Failure> {
    vec![Failure { rules, cause }]
}
