//! Everything that is printed: findings on standard output, the rest on standard error.

mod channel;
mod checkout;
pub mod diff;
mod escape;
mod github;
pub mod json;
pub mod markdown;
mod progress;
mod sarif;
pub mod table;
mod text;

pub use channel::{Channel, Paint, configure, detail, error, is_verbose, log, summary, warning};
pub use escape::Escaped;
pub use progress::Progress;

use checkout::Checkout;
use prose_core::{Finding, Lines, Position, Registry, RuleId};
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The source, with the finding underlined and the fix as a diff
    #[default]
    Text,
    /// One record per line
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A SARIF 2.1.0 log, for code scanning
    Sarif,
}

/// The findings of one file.
pub struct FileFindings<'a> {
    pub name: &'a str,
    /// From the working folder. It is empty for standard input with no name.
    pub path: &'a Path,
    pub lines: &'a Lines<'a>,
    pub findings: &'a [Finding],
    pub registry: &'a Registry,
}

/// Why a file was not done in full.
pub struct Problem {
    /// It starts with the name of the file.
    pub message: String,
    /// The place of a syntax error.
    pub place: Option<(PathBuf, Position)>,
}

/// Prints findings file by file, in one format.
pub struct Printer(State);

enum State {
    Text,
    Json,
    Github(Checkout),
    Sarif(sarif::Log),
}

impl Printer {
    pub fn new(format: Format) -> Self {
        Self(match format {
            Format::Text => State::Text,
            Format::Json => State::Json,
            Format::Github => State::Github(Checkout::find()),
            Format::Sarif => State::Sarif(sarif::Log::new()),
        })
    }

    pub fn print(&mut self, out: &mut Channel, file: &FileFindings) -> io::Result<()> {
        match &mut self.0 {
            State::Text => text::findings(out, file),
            State::Json => json::findings(out, file),
            State::Github(checkout) => github::findings(out, checkout, file),
            State::Sarif(log) => log.findings(out, file),
        }
    }

    /// Prints whatever the format needs after the last file. The `problems` are on standard error
    /// already, where a CI service would not see them.
    pub fn finish(
        self,
        out: &mut Channel,
        registry: &Registry,
        problems: &[Problem],
    ) -> io::Result<()> {
        match self.0 {
            State::Text | State::Json => Ok(()),
            State::Github(checkout) => {
                problems.iter().try_for_each(|problem| github::problem(out, &checkout, problem))
            }
            State::Sarif(log) => log.finish(out, registry, problems),
        }
    }
}

/// "rule `a` of plugin `p`", for one rule or several.
pub fn name_rules(registry: &Registry, rules: &[RuleId]) -> String {
    let name = |&id: &RuleId| {
        format!("rule `{}` of plugin `{}`", registry[id].slug(), registry[id].plugin)
    };
    rules.iter().map(name).collect::<Vec<_>>().join(" and ")
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('x') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}
