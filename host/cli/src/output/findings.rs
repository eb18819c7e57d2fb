//! What every output format is given to print.

use super::places::Places;
use prose_core::{Finding, Level, Position, Registry, RuleInfo};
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
    /// The file is no valid Python, which is no failure of the run.
    pub is_bad_code: bool,
}

impl Problem {
    pub fn at_bad_code(&mut self, path: &Path, position: Position) {
        self.place = Some((path.to_owned(), position));
        self.is_bad_code = true;
    }
}

/// How GitHub and SARIF rank a rule's findings. GitHub shows ten of each level, so pending changes
/// are warnings, and cannot crowd out lint findings.
pub(super) fn annotation_level(rule: &RuleInfo) -> &'static str {
    if rule.is_lint() && rule.level == Level::Error { "error" } else { "warning" }
}

/// What tells rules apart across the projects of a run: two members may use one slug for two rules.
pub fn rule_identity(rule: &RuleInfo) -> [&str; 3] {
    [rule.slug(), &rule.plugin, &rule.description.summary]
}
