//! A whole run: gathers the cases, and takes each through its expectations and the automatic checks.

use super::case::{self, Case, Expected, Named};
use super::expected::{self, Update};
use super::failure::{Check, Failure};
use super::host::{Host, Pass, Settings};
use super::trial::{Seen, Trial};
use super::{directives, reasons, variants};
use crate::config::{Config, Suppress};
use crate::registry::{RuleId, RuleInfo};
use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

/// What to test.
#[derive(Default)]
pub struct Suite {
    /// Case files, and folders of them.
    pub paths: Vec<PathBuf>,
    /// Selects the rules whose cases are run.
    pub selection: Config,
    /// Whether case files are to expect what is found.
    pub update: bool,
}

/// What a run came to.
#[derive(Default)]
pub struct Outcome {
    rules: usize,
    examples: usize,
    files: usize,
    /// Why fixes were withheld in cases that met their expectations.
    notes: Vec<String>,
    /// How many checks failed.
    pub failures: usize,
    /// What `update` asks the caller to write, or to remove where there is no content.
    pub updates: Vec<Update>,
}

impl Suite {
    /// Hands on each failure as it is found. An error means that nothing could be run.
    pub fn run(
        &self,
        host: &mut dyn Host,
        report: &mut dyn FnMut(Failure),
    ) -> Result<Outcome, String> {
        let settings = Settings { config: self.selection.clone(), ..Settings::default() };
        let registry = host.configure(&settings)?;
        let rules: Vec<_> = registry.iter().map(|(_, rule)| rule).filter(|r| r.enabled).collect();
        let examples: Vec<_> = rules.iter().flat_map(|rule| case::examples(rule)).collect();
        let mut files = case::files(&self.paths)?;
        if rules.len() < registry.iter().len() {
            files.retain(|file| concerns(file, &rules));
        }
        let mut outcome = Outcome {
            rules: rules.len(),
            examples: examples.len(),
            files: files.len(),
            ..Outcome::default()
        };
        let mut found = BTreeSet::new();
        if !self.update {
            found.extend(files.iter().flat_map(expected_slugs).map(str::to_owned));
        }

        for (name, case) in examples.into_iter().chain(files) {
            let tried =
                case.and_then(|case| self.try_case(host, &name, &case, &mut outcome, &mut found));
            for failure in tried.unwrap_or_else(|failure| vec![failure]) {
                outcome.failures += 1;
                report(failure.of(&name));
            }
        }
        for rule in &rules {
            for failure in declaration(rule, &found) {
                outcome.failures += 1;
                report(failure.of(rule.slug()));
            }
        }
        if rules.is_empty() && outcome.files == 0 {
            outcome.failures += 1;
            report(
                Failure::new(Check::Coverage, "there are no rules and no cases").of("the plugin"),
            );
        }
        Ok(outcome)
    }

    /// An error is a failure after which nothing more can be learnt from the case.
    fn try_case(
        &self,
        host: &mut dyn Host,
        name: &str,
        case: &Case,
        outcome: &mut Outcome,
        found: &mut BTreeSet<String>,
    ) -> Result<Vec<Failure>, Failure> {
        let text = case.source.text();
        let mut trial = Trial::new(host, case)?;
        let seen = trial.see(text, Pass::First).map_err(|fault| trial.explain(text, &fault, ""))?;
        let rules: BTreeSet<_> = seen.findings.iter().map(|finding| finding.rule).collect();
        if self.update && matches!(case.expected, Expected::File(_)) {
            found.extend(rules.iter().map(|&rule| trial.registry[rule].slug().to_owned()));
        }
        variants::second_run(&mut trial, &seen)?;
        let mut failures = Vec::new();
        match &case.expected {
            Expected::File(file) if self.update => {
                outcome.updates.extend(expected::update(&trial, file, &seen)?);
            }
            _ => failures = expected::compare(&mut trial, &seen),
        }
        if !failures.is_empty() {
            return Ok(failures);
        }
        for note in reasons::withheld_fixes(&seen) {
            outcome.notes.push(format!("NOTE {name}: {note}"));
        }
        for check in [variants::crlf, variants::bom, variants::final_newline, variants::non_ascii] {
            failures.extend(check(&mut trial, &seen).err());
        }
        for rule in rules {
            failures.extend(try_alone(&mut trial, rule).unwrap_or_else(|failure| vec![failure]));
        }
        Ok(failures)
    }
}

/// Whether a case file tests one of `rules`. One that expects nothing is valid code for every rule,
/// or a new case.
fn concerns(file: &Named, rules: &[&RuleInfo]) -> bool {
    let slugs: Vec<&str> = expected_slugs(file).collect();
    slugs.is_empty() || rules.iter().any(|rule| slugs.contains(&rule.slug()))
}

fn expected_slugs((_, case): &Named) -> impl Iterator<Item = &str> {
    let markers = match case {
        Ok(Case { expected: Expected::File(file), .. }) => &file.markup.markers[..],
        _ => &[],
    };
    markers.iter().flat_map(|marker| &marker.expectations).map(|one| one.slug.as_str())
}

/// The checks of one rule by itself, where no other can hide its faults or be blamed for them.
fn try_alone(trial: &mut Trial, rule: RuleId) -> Result<Vec<Failure>, Failure> {
    type Run = fn(&mut Trial, RuleId, &Seen) -> Result<(), Failure>;
    let text = trial.case.source.text();
    trial.only(&[rule])?;
    let seen =
        trial.see(text, Pass::Check).map_err(|fault| trial.explain(text, &fault, "by itself, "))?;
    let mut checks: Vec<(_, Run)> = vec![(Check::FixRemovesFinding, fix_removes_finding)];
    if trial.registry[rule].suppress == Suppress::Any {
        checks.push((Check::Ignore, directives::ignore));
        checks.push((Check::Skip, directives::skip));
        checks.push((Check::Off, directives::off));
    }
    checks.retain(|&(check, _)| !trial.is_exempt(rule, check));
    Ok(checks.into_iter().filter_map(|(_, run)| run(trial, rule, &seen).err()).collect())
}

fn fix_removes_finding(trial: &mut Trial, rule: RuleId, seen: &Seen) -> Result<(), Failure> {
    let unfixable = seen.findings.iter().filter(|finding| trial.fix(finding).is_none());
    if seen.left.len() <= unfixable.clone().count() {
        return Ok(());
    }
    let text = trial.case.source.text();
    let slug = trial.registry[rule].slug();
    let why = format!("rule `{slug}` still reports what it has fixed");
    let expected = trial.list(text, unfixable);
    let found = trial.list(&seen.fixed, &seen.left);
    Err(Failure::new(Check::FixRemovesFinding, why)
        .source("Source", text, &[])
        .diff("Fixes (- before, + after)", text, &seen.fixed)
        .diff("Findings after the fixes (- expected, + found)", &expected, &found))
}

/// What is wrong with a rule whatever its cases show. `found` are the slugs that case files expect.
fn declaration(rule: &RuleInfo, found: &BTreeSet<String>) -> Vec<Failure> {
    let about = &rule.description;
    let slug = rule.slug();
    let mut failures = Vec::new();
    if about.invalid.is_empty() && !found.contains(slug) {
        let why = format!(
            "rule `{slug}` has no case in which it finds something\n\
             Give it an invalid example, or a case file with `# expect: {slug}`."
        );
        failures.push(Failure::new(Check::Coverage, why));
    }
    let optional = Check::OPTIONAL.map(Check::name);
    for name in about.exempt.iter().filter(|name| !optional.contains(&name.as_str())) {
        let why =
            format!("a rule cannot be exempt from `{name}`, only from {}", optional.join(", "));
        failures.push(Failure::new(Check::Case, why));
    }
    failures
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = counted(self.rules, "rule");
        let examples = counted(self.examples, "example");
        let files = counted(self.files, "case file");
        let result = if self.failures == 0 {
            "all passed".into()
        } else {
            counted(self.failures, "failure")
        };
        write!(f, "Tested {rules} on {examples} and {files}: {result}.")?;
        for note in &self.notes {
            write!(f, "\n{note}")?;
        }
        Ok(())
    }
}

fn counted(count: usize, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}
