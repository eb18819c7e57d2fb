//! Prints findings file by file, in one format.

use super::channel::Channel;
use super::checkout::Checkout;
use super::findings::{FileFindings, Problem};
use super::statistics::Statistics;
use super::{github, json, sarif, text};
use crate::args::Format;
use prose_core::RuleInfo;
use std::io;

pub struct Printer(State);

enum State {
    Text,
    Concise,
    Json,
    Github(Checkout),
    Sarif(sarif::Log),
    Statistics(Statistics),
}

impl Printer {
    /// `rules` are all those of the run, sorted by their identity.
    pub fn new(format: Format, rules: &[&RuleInfo]) -> Self {
        Self(match format {
            Format::Text => State::Text,
            Format::Concise => State::Concise,
            Format::Json => State::Json,
            Format::Github => State::Github(Checkout::find()),
            Format::Sarif => State::Sarif(sarif::Log::new(rules)),
        })
    }

    /// Counts the findings of each rule, and prints only that.
    pub fn statistics(as_json: bool) -> Self {
        Self(State::Statistics(Statistics::new(as_json)))
    }

    pub fn print(&mut self, out: &mut Channel, file: &FileFindings) -> io::Result<()> {
        match &mut self.0 {
            State::Text => text::findings(out, file),
            State::Concise => text::headlines(out, file),
            State::Json => json::findings(out, file),
            State::Github(checkout) => github::findings(out, checkout, file),
            State::Sarif(log) => log.findings(out, file),
            State::Statistics(statistics) => {
                statistics.add(file);
                Ok(())
            }
        }
    }

    /// Prints whatever the format needs after the last file. The `problems` are on standard error
    /// already, where a CI service would not see them.
    pub fn finish(self, out: &mut Channel, problems: &[Problem]) -> io::Result<()> {
        match self.0 {
            State::Text | State::Concise | State::Json => Ok(()),
            State::Statistics(statistics) => statistics.print(out),
            State::Github(checkout) => {
                problems.iter().try_for_each(|problem| github::problem(out, &checkout, problem))
            }
            State::Sarif(log) => log.finish(out, problems),
        }
    }
}
