//! One case on trial: runs the rules on it and on its variants, and explains a rule's failure.

use super::case::Case;
use super::failure::{Check, Failure, describe};
use super::host::{Crash, Host, Pass, Settings};
use crate::registry::{Registry, RuleId};
use crate::report::{Applicability, Cause, Edit, Finding, Fix, Report};
use crate::source::{Lines, Source};

/// How many fixes are replayed, one at a time, in search of the one that fails.
const REPLAYS: usize = 50;
/// How many are shown of fixes that never settle.
const ROUNDS: usize = 3;

pub(super) struct Trial<'a> {
    pub host: &'a mut dyn Host,
    pub case: &'a Case,
    pub registry: Registry,
}

/// What the rules make of a text.
#[derive(PartialEq)]
pub(super) struct Seen {
    pub findings: Vec<Finding>,
    /// The text after all fixes.
    pub fixed: String,
    /// The lint findings in that text.
    pub left: Vec<Finding>,
    /// The findings of format rules that do not count, since their fixes were withheld.
    pub unreported: Vec<Finding>,
}

/// Rules that failed, and how.
pub(super) type Fault = crate::report::Failure;

impl<'a> Trial<'a> {
    pub fn new(host: &'a mut dyn Host, case: &'a Case) -> Result<Self, Failure> {
        let registry = host.configure(&case.settings).map_err(|e| Failure::new(Check::Case, e))?;
        Ok(Self { host, case, registry })
    }

    /// From here on, runs these rules and no other.
    pub fn only(&mut self, rules: &[RuleId]) -> Result<(), Failure> {
        let mut settings: Settings = self.case.settings.clone();
        settings.config.select(rules.iter().map(|&rule| self.registry[rule].slug()));
        // A slug that is also the plugin's name would select all of its rules.
        let others = self
            .registry
            .iter()
            .filter(|(id, rule)| !rules.contains(id) && rule.slug() != rule.plugin);
        settings.config.ignore(others.map(|(_, rule)| rule.slug()));
        self.host.configure(&settings).map(drop).map_err(|e| Failure::new(Check::Case, e))
    }

    pub fn is_exempt(&self, rule: RuleId, check: Check) -> bool {
        self.registry[rule].description.exempt.iter().any(|name| name == check.name())
    }

    /// The fix of `finding`, if this case applies it.
    pub fn fix<'f>(&self, finding: &'f Finding) -> Option<&'f Fix> {
        let all = self.case.settings.config.unsafe_fixes;
        finding.fix.as_ref().filter(|fix| all || fix.applicability == Applicability::Safe)
    }

    pub fn run(&mut self, text: &str, pass: Pass) -> Result<Report, Fault> {
        match self.host.run(text, &self.case.place, pass) {
            Ok(report) if report.failures.is_empty() => Ok(report),
            Ok(mut report) => Err(report.failures.remove(0)),
            Err(Crash { rule, how }) => {
                Err(Fault { rules: Vec::from_iter(rule), cause: Cause::Panic(how) })
            }
        }
    }

    /// Checks and formats `text`.
    pub fn see(&mut self, text: &str, check: Pass) -> Result<Seen, Fault> {
        let Report { findings, unreported, .. } = self.run(text, check)?;
        let Report { fixed, findings: left, .. } = self.run(text, Pass::Format)?;
        Ok(Seen { findings, fixed: fixed.unwrap_or_else(|| text.to_owned()), left, unreported })
    }

    /// The same, for a text that `check` has made of the case in the way that `change` says.
    pub fn see_variant(&mut self, text: &str, check: Check, change: &str) -> Result<Seen, Failure> {
        self.see(text, Pass::Check).map_err(|fault| {
            let mut failure = self.explain(text, &fault, &format!("{change}, "));
            failure.check = check;
            failure
        })
    }

    /// Says which rule failed on `text` and how, and shows the fix at fault.
    pub fn explain(&mut self, text: &str, fault: &Fault, lead: &str) -> Failure {
        let check = match fault.cause {
            Cause::Panic(_) | Cause::BadOutput(_) => Check::Runs,
            Cause::BrokenSyntax(_) => Check::FixParses,
            Cause::ChangedTree(_) => Check::KeepsTree,
            Cause::NeverSettles => Check::FixSettles,
        };
        let why = format!("{lead}{} {}", self.culprits(fault), fault.cause);
        let mut failure = Failure::new(check, why).source("Source", text, &[]);
        if check == Check::Runs {
            return failure;
        }
        let steps = self.replay(text, fault);
        if check == Check::FixSettles {
            for (nth, pair) in (1..).zip(steps.windows(2)) {
                failure =
                    failure.diff(&format!("Fix {nth} (- before, + after)"), &pair[0], &pair[1]);
            }
        } else if let Some([before, after]) = steps.last_chunk() {
            failure = failure.diff("The fix (- before, + after)", before, after);
        }
        failure
    }

    fn culprits(&self, fault: &Fault) -> String {
        if fault.rules.is_empty() {
            return "the host".to_owned();
        }
        let slugs = fault.rules.iter().map(|&rule| self.registry[rule].slug());
        slugs.map(|slug| format!("rule `{slug}`")).collect::<Vec<_>>().join(" and ")
    }

    /// The texts that single fixes lead through, up to the fault. It is empty if they lead to none.
    fn replay(&mut self, text: &str, fault: &Fault) -> Vec<String> {
        let mut steps = vec![text.to_owned()];
        while steps.len() <= REPLAYS {
            let text = &steps[steps.len() - 1];
            let results = self.after_each_fix(text, &fault.rules);
            let culprit =
                results.iter().find(|result| shows(&fault.cause, text, result, steps.len()));
            if let Some(culprit) = culprit {
                steps.push(culprit.clone());
                return steps;
            }
            match results.into_iter().next() {
                Some(first) => steps.push(first),
                None => break,
            }
        }
        Vec::new()
    }

    /// What each fix of `rules`, by itself, makes of `text`.
    fn after_each_fix(&mut self, text: &str, rules: &[RuleId]) -> Vec<String> {
        let Ok(report) = self.run(text, Pass::Check) else { return Vec::new() };
        let mut results = Vec::new();
        for finding in report.findings.iter().filter(|finding| rules.contains(&finding.rule)) {
            if let Some(fix) = self.fix(finding) {
                results.push(Edit::apply(text, &fix.edits));
            }
        }
        results
    }

    /// `findings`, one to a line.
    pub fn list<'f>(&self, text: &str, findings: impl IntoIterator<Item = &'f Finding>) -> String {
        let lines = Lines::new(text);
        findings.into_iter().map(|finding| describe(finding, &lines, &self.registry)).collect()
    }
}

/// Whether the `nth` fix, which makes `after` of `before`, shows `cause`.
fn shows(cause: &Cause, before: &str, after: &str, nth: usize) -> bool {
    let Ok(new) = Source::parse(after) else { return true };
    match cause {
        Cause::ChangedTree(_) => {
            let Ok(old) = Source::parse(before) else { return true };
            !old.view(|old| new.view(|new| old.root().same_code(new.root())))
        }
        Cause::NeverSettles => nth == ROUNDS,
        _ => false,
    }
}
