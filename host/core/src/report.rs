//! What the pipeline says about one file.

use crate::rule_id::RuleId;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The outcome of checking or formatting one file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// What no directive held back, sorted by position. Ranges are in `fixed` if that is set.
    pub findings: Vec<Finding>,
    /// What went wrong in rules. If anything did, nothing is fixed.
    pub failures: Vec<Failure>,
    /// The new text, if formatting changed any.
    pub fixed: Option<String>,
    /// How many fixes made that text.
    pub fixes_applied: usize,
    /// The findings of format rules whose fixes were withheld, which leaves nothing to report.
    #[doc(hidden)]
    pub unreported: Vec<Finding>,
    /// How many findings of format rules are left out because their fixes are unsafe.
    #[doc(hidden)]
    pub unsafe_changes: usize,
}

impl Report {
    /// Puts findings in the order of their places, and failures in the order of their rules.
    pub(crate) fn sort(&mut self) {
        for findings in [&mut self.findings, &mut self.unreported] {
            findings.sort_by_key(|finding| (finding.range.start, finding.rule, finding.range.end));
        }
        self.failures.sort_by(|a, b| a.rules.cmp(&b.rules));
    }
}

/// One thing that a rule found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: RuleId,
    /// The place, in bytes.
    pub range: Range<usize>,
    /// What the rule says.
    pub message: String,
    /// The fix, unless there is none or it is held back.
    pub fix: Option<Fix>,
    /// Why there is no fix, if the rule or the host withheld one.
    #[doc(hidden)]
    pub withheld: Option<String>,
}

impl Finding {
    /// Drops the fix, and says why.
    pub(crate) fn withhold_fix(&mut self, reason: String) {
        self.fix = None;
        self.withheld = Some(reason);
    }
}

/// A group of edits, applied whole or not at all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fix {
    /// Whether it is safe.
    pub applicability: Applicability,
    /// The edits, sorted. No two touch, and their line breaks are the file's own.
    pub edits: Vec<Edit>,
    /// Text that the fix rests on and leaves alone, such as an import that it uses.
    pub(crate) relies_on: Vec<Range<usize>>,
}

/// Whether a fix keeps what the program does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Applicability {
    /// It does, and loses no comment.
    Safe,
    /// It may not.
    Unsafe,
}

/// One replacement of text.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edit {
    /// The old text, in bytes.
    pub range: Range<usize>,
    /// The new text.
    pub content: String,
}

impl Edit {
    /// An edit that puts `content` in the place of `range`.
    pub fn new(range: Range<usize>, content: impl Into<String>) -> Self {
        Self { range, content: content.into() }
    }

    /// Applies sorted edits that do not overlap.
    ///
    /// # Panics
    /// If they are out of order, or are not edits of `text`.
    pub fn apply<'a>(text: &str, edits: impl IntoIterator<Item = &'a Edit>) -> String {
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in edits {
            result.push_str(&text[copied..edit.range.start]);
            result.push_str(&edit.content);
            copied = edit.range.end;
        }
        result + &text[copied..]
    }
}

/// Something that went wrong in one or more rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The rules at fault.
    pub rules: Vec<RuleId>,
    /// What went wrong.
    pub cause: Cause,
}

/// What went wrong in a rule. Its text follows the rule's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// It panicked; the text says where and why.
    #[error("{0}")]
    Panic(String),
    /// It emitted a range or a text that cannot be.
    #[error("emitted {0}")]
    BadOutput(String),
    /// The code does not parse after its fix.
    #[error("made a fix after which the code does not parse ({0})")]
    BrokenSyntax(String),
    /// A layout or spacing fix changed the tree.
    #[error("changed the syntax tree at line {0}, which a layout or spacing rule must not do")]
    ChangedTree(usize),
    /// Fixes keep undoing or repeating each other.
    #[error("made fixes that never settle")]
    NeverSettles,
}
