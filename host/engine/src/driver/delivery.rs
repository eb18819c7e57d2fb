//! The last steps for each file: writing it, and leaving out the findings that are known or old.

use crate::baseline::Baseline;
use crate::files::write;
use crate::job::{Input, Job};
use crate::outcome::Outcome;
use crate::workers::Setup;
use prose_core::Registry;

/// What becomes of a file on disk whose text the rules have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    Write,
    /// The outcome has the new bytes, and the file stays as it is.
    Return,
}

/// One file's outcome, as the front end gets it.
pub struct FileOutcome<'a> {
    pub job: &'a Job,
    /// The rules of the job's project. Each `RuleId` in the outcome is one of these.
    pub registry: &'a Registry,
    pub outcome: Outcome,
}

pub(super) fn write_change(job: &Job, outcome: Outcome) -> Outcome {
    match (&job.input, outcome) {
        (Input::Disk(_), Outcome::Changed(analysis, change)) => {
            match write::replace(job.path(), &change.old, &change.new) {
                Ok(()) => Outcome::Changed(analysis, change),
                Err(error) => Outcome::NotWritten(analysis, error.to_string()),
            }
        }
        (_, outcome) => outcome,
    }
}

pub(super) fn apply_baseline(
    baseline: &mut Baseline,
    setup: &Setup,
    job: &Job,
    outcome: &mut Outcome,
) {
    let Some(analysis) = outcome.analysis_mut() else { return };
    let report = &mut analysis.audit.report;
    let mut unfinished_rules = setup.switched_off.clone();
    for failure in &report.failures {
        unfinished_rules.extend(&failure.rules);
    }
    analysis.hidden_by_baseline = baseline.sift(
        job.path(),
        &mut report.findings,
        std::mem::take(&mut analysis.fingerprints),
        &setup.registry,
        &unfinished_rules,
    );
}

pub(super) fn keep_changed_rows(job: &Job, outcome: &mut Outcome) {
    let (Some(rows), Some(analysis)) = (&job.changed_rows, outcome.analysis_mut()) else { return };
    let mut findings = std::mem::take(&mut analysis.audit.report.findings);
    let mut unreported = std::mem::take(&mut analysis.audit.report.unreported);
    rows.keep_findings(&mut findings, analysis.text());
    rows.keep_findings(&mut unreported, analysis.text());
    analysis.audit.report.findings = findings;
    analysis.audit.report.unreported = unreported;
}
