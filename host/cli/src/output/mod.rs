//! Everything that is printed: findings on standard output, the rest on standard error.

mod channel;
pub mod diff;
mod escape;
pub mod json;
mod progress;
pub mod table;
mod text;

pub use channel::{Channel, Paint, configure, detail, error, is_verbose, log, summary, warning};
pub use escape::Escaped;
pub use progress::Progress;

use prose_core::{Finding, Lines, Registry, RuleId};
use std::io;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The source, with the finding underlined and the fix as a diff
    #[default]
    Text,
    /// One record per line
    Json,
}

/// The findings of one file.
pub struct FileFindings<'a> {
    pub name: &'a str,
    pub lines: &'a Lines<'a>,
    pub findings: &'a [Finding],
    pub registry: &'a Registry,
}

/// Prints findings file by file, in one format.
pub struct Printer {
    format: Format,
}

impl Printer {
    pub fn new(format: Format) -> Self {
        Self { format }
    }

    pub fn print(&mut self, out: &mut Channel, file: &FileFindings) -> io::Result<()> {
        match self.format {
            Format::Text => text::findings(out, file),
            Format::Json => json::findings(out, file),
        }
    }

    /// Prints whatever the format needs after the last file.
    pub fn finish(self, _out: &mut Channel, _registry: &Registry) -> io::Result<()> {
        Ok(())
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
