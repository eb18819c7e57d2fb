//! Counts the files that each rule fails on, so that a broken rule does not fail on all of them.

use crate::job::ProjectId;
use crate::outcome::Outcome;
use prose_core::{Cause, RuleId};
use std::collections::HashMap;

/// A rule is switched off once it has failed on this many files.
pub(super) const MOST_FAILURES: usize = 5;

#[derive(Default)]
pub(super) struct Strikes(HashMap<(ProjectId, RuleId), usize>);

impl Strikes {
    /// Returns the rules that have reached the limit with this outcome.
    pub fn count(&mut self, project: ProjectId, outcome: &Outcome) -> Vec<RuleId> {
        let mut at_the_limit = Vec::new();
        for rule in failed_rules(outcome) {
            let strikes = self.0.entry((project, rule)).or_default();
            *strikes += 1;
            if *strikes == MOST_FAILURES {
                at_the_limit.push(rule);
            }
        }
        at_the_limit
    }
}

/// A bad fix does not count: the rule still finds things.
fn failed_rules(outcome: &Outcome) -> Vec<RuleId> {
    if let Outcome::Crashed(crash) = outcome {
        return crash.rule.into_iter().collect();
    }
    let Some(analysis) = outcome.analysis() else { return Vec::new() };
    let mut rules = Vec::new();
    for failure in &analysis.report().failures {
        if matches!(failure.cause, Cause::Panic(_) | Cause::BadOutput(_)) {
            rules.extend(&failure.rules);
        }
    }
    rules
}
