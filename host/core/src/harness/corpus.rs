//! Tries a plugin on a file of real code, and cuts down a file that a rule fails on.

use super::case::{Case, Expected};
use super::failure::Failure;
use super::host::{Host, Pass, Place, Settings};
use super::reduce::reduce;
use super::trial::{Fault, Trial};
use crate::registry::{Registry, RuleId};
use crate::report::{Cause, Finding};
use crate::source::Source;
use std::time::{Duration, Instant};

/// How long one file is cut down for.
const PATIENCE: Duration = Duration::from_secs(15);

/// One file of real code.
pub struct Sample(Case);

/// A failure on a sample.
pub struct Flaw {
    /// The rules at fault, and the cause.
    pub fault: Fault,
    /// The rules that were running.
    running: Vec<RuleId>,
}

impl Flaw {
    /// The same for one mistake in a rule, whatever the file.
    pub fn kind(&self) -> (Vec<RuleId>, String) {
        kind(&self.fault)
    }
}

fn kind(fault: &Fault) -> (Vec<RuleId>, String) {
    let text = fault.cause.to_string();
    let text = match (&fault.cause, text.split_once(": ")) {
        // The message may quote the file, and the place in the rule says enough.
        (Cause::Panic(_), Some((place, _))) => place.to_owned(),
        _ => text.replace(|c: char| c.is_ascii_digit() || c == '.', ""),
    };
    (fault.rules.clone(), text)
}

/// A rule that never settles keeps others busy, and they are blamed with it unless it fails alone.
fn narrow(trial: &mut Trial, fault: Fault) -> Fault {
    if fault.rules.len() < 2 {
        return fault;
    }
    for &rule in &fault.rules {
        if trial.only(&[rule]).is_ok()
            && let Err(alone) = trial.run(trial.case.source.text(), Pass::Format)
        {
            return alone;
        }
    }
    fault
}

/// How the rules fail on `text`, if that is the way that `flaw` does.
fn recurrence(trial: &mut Trial, text: &str, flaw: &Flaw) -> Option<Fault> {
    trial.see(text, Pass::Check).err().filter(|fault| kind(fault) == flaw.kind())
}

impl Sample {
    /// The file that stands at `place`.
    pub fn new(source: Source, place: Place, settings: Settings) -> Self {
        Self(Case { source, place, settings, expected: Expected::Nothing })
    }

    /// Checks and formats the file with `rules`, and goes on without each one that fails.
    ///
    /// The findings are those of the last check that `host` was asked for.
    pub fn survey(
        &self,
        host: &mut dyn Host,
        registry: &Registry,
        rules: &[RuleId],
    ) -> Result<(Vec<Finding>, Vec<Flaw>), String> {
        let text = self.0.source.text();
        let mut running = rules.to_vec();
        let mut trial = Trial { host, case: &self.0, registry: registry.clone() };
        let mut findings = Vec::new();
        let mut flaws = Vec::new();
        let mut pass = Pass::First;
        while !running.is_empty() {
            trial.only(&running).map_err(|failure| failure.to_string())?;
            match trial.run(text, pass) {
                Ok(_) if pass == Pass::Format => break,
                Ok(report) => {
                    findings = report.findings;
                    pass = Pass::Format;
                }
                Err(fault) => {
                    let fault = narrow(&mut trial, fault);
                    let were_running = running.clone();
                    // If no rule is to blame, none can be cleared.
                    running.retain(|rule| !fault.rules.is_empty() && !fault.rules.contains(rule));
                    flaws.push(Flaw { fault, running: were_running });
                }
            }
            if pass == Pass::Format && !findings.iter().any(|one| trial.fix(one).is_some()) {
                break;
            }
        }
        Ok((findings, flaws))
    }

    /// Explains `flaw` on a small part of the file that still has it.
    ///
    /// The search runs on `hasty`, which may give up on a rule sooner than `host` does.
    pub fn explain(
        &self,
        name: &str,
        flaw: &Flaw,
        host: &mut dyn Host,
        hasty: &mut dyn Host,
    ) -> Failure {
        self.cut_down(flaw, host, hasty).unwrap_or_else(|failure| failure).of(name)
    }

    fn cut_down(
        &self,
        flaw: &Flaw,
        host: &mut dyn Host,
        hasty: &mut dyn Host,
    ) -> Result<Failure, Failure> {
        let whole = self.0.source.text();
        let mut search = Trial::new(hasty, &self.0)?;
        let mut rules = &flaw.fault.rules;
        search.only(rules)?;
        if recurrence(&mut search, whole, flaw).is_none() {
            // The fault may need what another rule's fix has made of the file.
            rules = &flaw.running;
            search.only(rules)?;
        }
        let copy = Source::parse(whole).expect("it has been parsed before");
        let deadline = Instant::now() + PATIENCE;
        let small =
            reduce(copy, deadline, &mut |text| recurrence(&mut search, text, flaw).is_some());
        let mut trial = Trial::new(host, &self.0)?;
        trial.only(rules)?;
        Ok(match recurrence(&mut trial, small.text(), flaw) {
            Some(fault) => trial.explain(small.text(), &fault, "on this cut of the file, "),
            None => {
                trial.explain(whole, &flaw.fault, "").note("No smaller source was found to fail.")
            }
        })
    }
}
