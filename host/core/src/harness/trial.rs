//! One case on trial: runs the rules on it and on its variants, and explains a rule's failure.

use super::case::Case;
use super::failure::{Check, Failure, describe};
use super::host::{Crash, Host, Pass, Settings};
use crate::{Applicability, Cause, Edit, Finding, Fix, Lines, Registry, Report, RuleId, Source};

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
}

/// Rules that failed, and how.
pub(super) type Fault = crate::Failure;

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
        let crashed =
            |Crash { rule, how }| Fault { rules: Vec::from_iter(rule), cause: Cause::Panic(how) };
        let report = self.host.run(text, &self.case.place, pass).map_err(crashed)?;
        report.failures.first().cloned().map_or(Ok(report), Err)
    }

    /// Checks and formats `text`.
    pub fn see(&mut self, text: &str, check: Pass) -> Result<Seen, Fault> {
        let findings = self.run(text, check)?.findings;
        let Report { fixed, findings: left, .. } = self.run(text, Pass::Format)?;
        Ok(Seen { findings, fixed: fixed.unwrap_or_else(|| text.to_owned()), left })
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
        let name = |&rule: &RuleId| format!("rule `{}`", self.registry[rule].slug());
        let who = fault.rules.iter().map(name).reduce(|all, next| format!("{all} and {next}"));
        let why = format!("{lead}{} {}", who.as_deref().unwrap_or("the host"), fault.cause);
        let failure = Failure::new(check, why).source("Source", text, &[]);
        if check == Check::Runs {
            return failure;
        }
        let steps = self.replay(text, fault);
        let diff = |failure: Failure, title: &str, pair: &[String]| {
            failure.diff(&format!("{title} (- before, + after)"), &pair[0], &pair[1])
        };
        match (check, steps.last_chunk::<2>()) {
            (Check::FixSettles, _) => (1..)
                .zip(steps.windows(2))
                .fold(failure, |f, (nth, pair)| diff(f, &format!("Fix {nth}"), pair)),
            (_, Some(last)) => diff(failure, "The fix", last),
            (_, None) => failure,
        }
    }

    /// The texts that single fixes lead through, up to the fault. It is empty if they lead to none.
    fn replay(&mut self, text: &str, fault: &Fault) -> Vec<String> {
        let mut steps = vec![text.to_owned()];
        while steps.len() <= REPLAYS {
            let text = steps[steps.len() - 1].clone();
            let findings =
                self.run(&text, Pass::Check).map(|report| report.findings).unwrap_or_default();
            let ours = findings.iter().filter(|finding| fault.rules.contains(&finding.rule));
            let results: Vec<_> =
                ours.filter_map(|one| Some(Edit::apply(&text, &self.fix(one)?.edits))).collect();
            let is_at_fault = |result: &&String| match (Source::parse(*result), &fault.cause) {
                (Ok(new), Cause::ChangedTree(_)) => !Source::parse(&text)
                    .is_ok_and(|old| old.view(|a| new.view(|b| a.root().same_code(b.root())))),
                (Ok(_), Cause::NeverSettles) => steps.len() == ROUNDS,
                (parsed, _) => parsed.is_err(),
            };
            let culprit = results.iter().find(is_at_fault);
            let Some(next) = culprit.or(results.first()) else { break };
            steps.push(next.clone());
            if culprit.is_some() {
                return steps;
            }
        }
        Vec::new()
    }

    /// `findings`, one to a line.
    pub fn list<'f>(&self, text: &str, findings: impl IntoIterator<Item = &'f Finding>) -> String {
        let lines = Lines::new(text);
        findings.into_iter().map(|finding| describe(finding, &lines, &self.registry)).collect()
    }
}
