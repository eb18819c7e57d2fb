//! Code that a rule does not match, and why.

use crate::message::one_short_line;

pub struct Miss {
    /// How near the code comes to a match. It has no unit, and serves only to choose among misses.
    pub closeness: usize,
    /// The cause, and after a `; ` the remedy if there is one.
    pub reason: String,
}

/// Code in backticks, on one short line.
pub fn quoted(code: &str) -> String {
    format!("`{}`", one_short_line(code))
}
