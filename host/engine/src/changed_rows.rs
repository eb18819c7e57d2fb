//! The rows of a file that are new or changed.

use prose_core::{Finding, Lines};
use similar::{Algorithm, DiffTag};
use std::ops::Range;

/// Ranges of rows, counted from 1, in order.
#[derive(Clone, Debug)]
pub(crate) struct ChangedRows(Vec<Range<usize>>);

impl ChangedRows {
    /// Those of a file that is all new.
    pub fn all() -> Self {
        Self(std::iter::once(1..usize::MAX).collect())
    }

    /// The rows of `new` that are not in `old`. Line endings make no difference.
    pub fn between(old: &str, new: &str) -> Self {
        let mut rows = Vec::new();
        for step in similar::capture_diff_slices(Algorithm::Patience, &lines(old), &lines(new)) {
            if matches!(step.tag(), DiffTag::Insert | DiffTag::Replace) {
                rows.push(step.new_range().start + 1..step.new_range().end + 1);
            }
        }
        Self(rows)
    }

    /// Drops each finding that starts on another row of `text`.
    pub fn keep_findings(&self, findings: &mut Vec<Finding>, text: &str) {
        if findings.is_empty() {
            return;
        }
        let lines = Lines::new(text);
        let last_row = lines.count().max(1);
        findings.retain(|finding| self.contains(lines.row(finding.range.start).min(last_row)));
    }

    fn contains(&self, row: usize) -> bool {
        let next = self.0.partition_point(|rows| rows.end <= row);
        self.0.get(next).is_some_and(|rows| rows.contains(&row))
    }
}

/// The lines of `text`, without their endings.
pub(crate) fn lines(text: &str) -> Vec<&str> {
    let lines = Lines::new(text);
    (1..=lines.count()).map(|row| &text[lines.range(row)]).collect()
}
