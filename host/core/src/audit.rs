//! What an audit says about one file.

use crate::registry::RuleId;
use crate::report::{Finding, Report};
use crate::suppression::directive::Directive;
use serde::{Deserialize, Serialize};

/// The outcome of [`Pipeline::audit`](crate::Pipeline::audit).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// What a check reports.
    pub report: Report,
    /// Every directive, in file order.
    pub directives: Vec<Audited>,
    /// One entry for each rule that is switched on.
    pub coverage: Vec<Coverage>,
    /// The number of lines in the file.
    pub lines: usize,
    /// Some directives are `unchecked` only because the trial of `format` was left out.
    pub awaits_trial: bool,
}

/// One directive, and what it does.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audited {
    /// The directive.
    pub directive: Directive,
    /// Its status. For a list, that of the slug which most needs attention.
    pub status: Status,
    /// Why it has that status, where there is more to say.
    pub note: Option<String>,
    /// The status of each of its slugs.
    pub slugs: Vec<Status>,
    /// The findings that it hid, or whose fixes it held back.
    pub held: Vec<Finding>,
}

/// How far one rule is switched off in one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The rule.
    pub rule: RuleId,
    /// Its findings that directives kept from being reported.
    pub suppressed: usize,
    /// The lines on which it cannot report.
    pub lines_off: usize,
    /// The whole file is off, by a directive or by the rule's `include` and `exclude`.
    pub file_off: bool,
}

/// What a directive, or one slug in it, amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Its rules did not run, or it may be there for another formatter.
    Unchecked,
    /// It holds something back.
    Used,
    /// It holds nothing back.
    Unused,
    /// It would hold something back, but the rule's `suppress` setting forbids it.
    Refused,
    /// It stands where it cannot work.
    Misplaced,
    /// It names a slug that nothing registers.
    Unknown,
    /// It breaks the grammar.
    Malformed,
}

impl Status {
    /// Whether someone should look at the directive.
    pub fn needs_attention(self) -> bool {
        self.rank() > Self::Used.rank()
    }

    /// The variants stand in rising order of urgency.
    pub(crate) fn rank(self) -> u8 {
        self as u8
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
