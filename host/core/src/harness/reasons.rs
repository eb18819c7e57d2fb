//! Asks why a case has no finding, or why a finding has no fix.

use super::host::Pass;
use super::trial::{Seen, Trial};
use crate::source::Lines;

/// What the rules say of the code that came closest to a finding. Most rules say nothing.
///
/// The host is left configured for this question, so the trial ends here.
pub(super) fn near_misses(trial: &mut Trial) -> Vec<String> {
    let mut settings = trial.case.settings.clone();
    settings.config.explain = true;
    if trial.host.configure(&settings).is_err() {
        return Vec::new();
    }
    let text = trial.case.source.text();
    let Ok(report) = trial.run(text, Pass::Check) else { return Vec::new() };
    let lines = Lines::new(text);
    let mut hints = Vec::new();
    for miss in report.findings {
        let row = lines.row(miss.range.start);
        hints.push(format!("The nearest code is on line {row}: {}", miss.message));
    }
    hints
}

/// Why fixes were withheld, with each reason once.
pub(super) fn withheld_fixes(seen: &Seen) -> Vec<String> {
    let mut notes = Vec::new();
    for finding in seen.findings.iter().chain(&seen.left).chain(&seen.unreported) {
        if let Some(reason) = &finding.withheld {
            let note = format!("A fix is withheld: {reason}");
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    notes
}
