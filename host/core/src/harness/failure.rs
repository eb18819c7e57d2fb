//! One failure, and the way that it is shown: why, the source, and a diff.

use super::layout::is_terminated;
use crate::registry::Registry;
use crate::report::Finding;
use crate::source::Lines;
use similar::{ChangeTag, TextDiff};
use std::fmt::{self, Display, Write};

/// A source of no more rows than this is shown whole.
const WHOLE: usize = 30;
/// Of a longer one, these many rows are shown on each side of a row that matters.
const CONTEXT: usize = 3;

/// What was being checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Check {
    Case,
    Coverage,
    Findings,
    Fixed,
    Runs,
    FixParses,
    FixSettles,
    FixRemovesFinding,
    KeepsTree,
    SecondRun,
    Crlf,
    Bom,
    FinalNewline,
    NonAscii,
    Ignore,
    Skip,
    Off,
}

impl Check {
    /// The checks that a rule may be exempt from. The others hold for every rule.
    pub const OPTIONAL: [Self; 7] = [
        Self::FixRemovesFinding,
        Self::Crlf,
        Self::FinalNewline,
        Self::NonAscii,
        Self::Ignore,
        Self::Skip,
        Self::Off,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Case => "case",
            Self::Coverage => "coverage",
            Self::Findings => "findings",
            Self::Fixed => "fixed",
            Self::Runs => "runs",
            Self::FixParses => "fix-parses",
            Self::FixSettles => "fix-settles",
            Self::FixRemovesFinding => "fix-removes-finding",
            Self::KeepsTree => "keeps-tree",
            Self::SecondRun => "second-run",
            Self::Crlf => "crlf",
            Self::Bom => "bom",
            Self::FinalNewline => "final-newline",
            Self::NonAscii => "non-ascii",
            Self::Ignore => "ignore",
            Self::Skip => "skip",
            Self::Off => "off",
        }
    }
}

/// One check that one case failed. Each line of a diff starts with `  - `, `  + ` or spaces.
pub struct Failure {
    pub(super) case: String,
    pub(super) check: Check,
    body: String,
}

impl Failure {
    /// Whether the two differ in nothing but their case.
    pub fn reads_like(&self, other: &Self) -> bool {
        (self.check, &self.body) == (other.check, &other.body)
    }

    pub(super) fn new(check: Check, why: impl Display) -> Self {
        Self { case: String::new(), check, body: String::new() }.note(why)
    }

    pub(super) fn of(self, case: &str) -> Self {
        Self { case: case.to_owned(), ..self }
    }

    pub(super) fn note(mut self, text: impl Display) -> Self {
        for line in text.to_string().lines() {
            self.line(line);
        }
        self
    }

    /// Shows `text`; if it is long, only around `rows`.
    pub(super) fn source(mut self, title: &str, text: &str, rows: &[usize]) -> Self {
        let lines = Lines::new(text);
        let count = lines.count();
        let width = count.max(1).ilog10() as usize + 1;
        self.line(format_args!("{title}:{}", if text.is_empty() { " (empty)" } else { "" }));
        for row in 1..=count {
            if count <= WHOLE || is_in_focus(row, rows) {
                let line = visible(&text[lines.full_range(row)]);
                self.line(format_args!("  {row:width$} | {line}"));
            } else if row == 1 || is_in_focus(row - 1, rows) {
                self.line(format_args!("  {:width$} …", ""));
            }
        }
        self
    }

    pub(super) fn diff(mut self, title: &str, old: &str, new: &str) -> Self {
        if old == new {
            return self;
        }
        self.line(format_args!("{title}:"));
        let diff = TextDiff::from_lines(old, new);
        for (nth, hunk) in diff.grouped_ops(CONTEXT).iter().enumerate() {
            if nth > 0 {
                self.line("  …");
            }
            for change in hunk.iter().flat_map(|step| diff.iter_changes(step)) {
                let mut line = visible(change.value());
                if change.tag() != ChangeTag::Equal {
                    let kept = line.trim_end_matches(' ').len();
                    line.replace_range(kept.., &"·".repeat(line.len() - kept));
                }
                if !is_terminated(change.value()) && is_terminated(old) != is_terminated(new) {
                    line += "  (no final newline)";
                }
                self.line(format_args!("{} {line}", change.tag()));
            }
        }
        self
    }

    fn line(&mut self, line: impl Display) {
        let _ = writeln!(self.body, "{}", format!("  {line}").trim_end());
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FAIL [{}] {}\n{}", self.check.name(), self.case, self.body)
    }
}

/// Whether a row of a long source is near one of `rows`, or near the top if there are none.
fn is_in_focus(row: usize, rows: &[usize]) -> bool {
    if rows.is_empty() {
        return row <= WHOLE;
    }
    rows.iter().any(|focus| focus.abs_diff(row) <= CONTEXT)
}

fn visible(line: &str) -> String {
    line.trim_end_matches('\n').replace('\r', "\\r").replace('\u{feff}', "\\u{feff}")
}

/// A finding as one line, the way `prose check` starts it.
pub(super) fn describe(finding: &Finding, lines: &Lines, registry: &Registry) -> String {
    let at = lines.position(finding.range.start);
    let slug = registry[finding.rule].slug();
    let message = finding.message.replace("\r\n", "\n").replace('\n', "\\n");
    format!("{}:{}: {slug}: {message}\n", at.row, at.column)
}
