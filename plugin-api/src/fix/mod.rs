//! A fix: edits that are applied together or not at all.

use crate::Ranged;
use std::ops::Range;

/// A group of edits, applied whole or not at all.
///
/// Edits may come in any order but must not overlap; insertions at one place keep their order. Write
/// `\n` for a line break, and the host uses the file's own. Where several fixes insert the same
/// whole lines at the same place, as with an import, the lines are inserted once.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fix {
    pub(crate) edits: Vec<(Range<usize>, String)>,
}

impl Fix {
    /// A fix with no edits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts `text` in the place of a node, a token or a range of bytes, exactly as given.
    pub fn replace(mut self, place: impl Ranged, text: impl Into<String>) -> Self {
        self.edits.push((place.range(), text.into()));
        self
    }

    /// Inserts `text` at a byte offset.
    pub fn insert(self, offset: usize, text: impl Into<String>) -> Self {
        self.replace(offset..offset, text)
    }

    /// Deletes a node, a token or a range of bytes, and nothing around it.
    pub fn delete(self, place: impl Ranged) -> Self {
        self.replace(place, "")
    }

    /// Makes this fix wait for the next pass if another one changes `text`, which stands at `place`.
    pub(crate) fn keep(self, place: impl Ranged, text: &str) -> Self {
        self.replace(place, text)
    }
}
