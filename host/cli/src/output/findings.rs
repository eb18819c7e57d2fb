//! What every output format is given to print.

use super::places::Places;
use prose_core::{Finding, Position, Registry, RuleInfo};
use std::path::{Path, PathBuf};

/// The findings of one file.
pub struct FileFindings<'a> {
    pub name: &'a str,
    /// From the working folder. It is empty for standard input with no name.
    pub path: &'a Path,
    pub places: &'a Places<'a>,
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

/// What tells rules apart across the projects of a run: two members may use one slug for two rules.
pub fn rule_identity(rule: &RuleInfo) -> [&str; 3] {
    [rule.slug(), &rule.plugin, &rule.description.summary]
}
