//! What outcomes rest on: a table of facts for each project, and a set of its rows for each file.

use prose_core::index::{FactId, Part};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The facts that a project's [`Record`]s refer to. It must be stored together with them.
///
/// Rows are only added, so a record keeps its meaning. It holds no absolute path, so it also serves
/// a checkout in another folder.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Ledger {
    /// The import roots that modules were looked for from, as paths from the project's root.
    pub(super) roots: Vec<String>,
    /// By [`FactId`].
    pub(super) rows: Vec<Row>,
}

/// What one part of one module was like. A module that was not found has its rows too.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Row {
    /// A position in [`Ledger::roots`].
    pub root: u32,
    pub module: Box<str>,
    pub part: Part,
    pub digest: u64,
}

/// The rows of a [`Ledger`] that one file's outcome rests on.
///
/// Modules that are found together get neighbouring rows, so it is stored as runs: the length of a
/// gap, then that of a run, and so on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record(Vec<u32>);

impl Record {
    /// The ids must be in order.
    pub(crate) fn new(ids: impl IntoIterator<Item = FactId>) -> Self {
        let mut lengths: Vec<u32> = Vec::new();
        let mut end = 0;
        for id in ids {
            match lengths.last_mut() {
                Some(run) if id == end => *run += 1,
                _ => lengths.extend([id - end, 1]),
            }
            end = id + 1;
        }
        Self(lengths)
    }

    /// Whether no rule has asked about another module.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0usize;
        self.0.as_chunks().0.iter().map(move |&[gap, length]| {
            let start = end.saturating_add(gap as usize);
            end = start.saturating_add(length as usize);
            start..end
        })
    }
}

impl Ledger {
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }
}
