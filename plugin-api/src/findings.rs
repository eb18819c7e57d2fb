//! What a rule says about a file.

use crate::{Fix, Ranged};
use std::ops::Range;

/// Where a rule reports.
pub struct Findings(Vec<Finding>);

impl Findings {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn into_vec(self) -> Vec<Finding> {
        self.0
    }

    /// Reports `message` at a node, a token, a line or a range of bytes.
    ///
    /// The finding belongs to the line where `place` starts: an `ignore` goes there.
    pub fn report(&mut self, place: impl Ranged, message: impl Into<String>) -> &mut Finding {
        let (range, message) = (place.range(), message.into());
        self.0.push_mut(Finding { range, message, fix: Fix::new(), safe: false })
    }
}

/// A finding that was just reported, and may still be given a fix.
pub struct Finding {
    pub(crate) range: Range<usize>,
    pub(crate) message: String,
    pub(crate) fix: Fix,
    pub(crate) safe: bool,
}

impl Finding {
    /// Offers a fix that keeps what the program does. `prose format` applies it.
    ///
    /// It takes a [`Fix`] or an `Option<Fix>`. A fix counts as unsafe all the same if it loses a
    /// comment, or [imports](crate::Node::spell) at the top a package that the file imports only later.
    pub fn safe_fix(&mut self, fix: impl Into<Option<Fix>>) {
        self.fix = fix.into().unwrap_or_default();
        self.safe = !self.fix.is_risky;
    }

    /// Offers a fix that may change what the program does. It needs `--unsafe-fixes`.
    pub fn unsafe_fix(&mut self, fix: impl Into<Option<Fix>>) {
        self.fix = fix.into().unwrap_or_default();
        self.safe = false;
    }
}
