//! Narrows a plan to what has changed, and to the findings that are to be suppressed.

use super::delivery::Changes;
use super::plan::Plan;
use super::projects::Driver;
use crate::error::Error;
use crate::job::{Job, Task};
use crate::outcome::Outcome;
use crate::since;
use prose_core::{Lines, Position, RuleId};

impl Plan {
    /// Drops the jobs of files that are as they were at the merge base with `revision`. The others
    /// then report only what they find on changed lines.
    pub fn keep_changes_since(&mut self, revision: &str) -> Result<(), Error> {
        let changed = since::changed_rows(revision, &self.jobs)?;
        for (job, rows) in self.jobs.iter_mut().zip(changed) {
            job.changed_rows = rows;
        }
        self.jobs.retain(|job| job.changed_rows.is_some());
        Ok(())
    }

    /// Readies the jobs for [`Task::AddIgnores`]. Only what a check reports is to be suppressed, so
    /// where the baseline or the changed lines have a say, this runs that check.
    pub fn prepare_ignores(&mut self, driver: &mut Driver, reason: Option<&str>) {
        for job in &mut self.jobs {
            job.ignores.reason = reason.map(str::to_owned);
        }
        if !driver.has_baseline() && self.jobs.iter().all(|job| job.changed_rows.is_none()) {
            return;
        }
        let muted: Vec<_> =
            self.jobs.iter().map(|job| Job { is_muted: true, ..job.clone() }).collect();
        let mut reported = Vec::new();
        driver.run(Task::Check, &muted, Changes::Return, &mut |file| {
            reported.push(places_of_findings(&file.outcome));
        });
        for (job, places) in self.jobs.iter_mut().zip(reported) {
            job.ignores.only = Some(places);
        }
        // A rule that has failed must fail again, in the run that the user sees.
        for &project in &self.projects {
            driver.switch_off(project, &[]);
        }
    }
}

fn places_of_findings(outcome: &Outcome) -> Vec<(RuleId, Position)> {
    let Some(analysis) = outcome.analysis() else { return Vec::new() };
    let lines = Lines::new(analysis.text());
    let findings = &analysis.report().findings;
    findings.iter().map(|finding| (finding.rule, lines.position(finding.range.start))).collect()
}
