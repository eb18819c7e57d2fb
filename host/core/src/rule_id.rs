//! The number by which findings and directives name a rule.

use serde::{Deserialize, Serialize};

/// A rule's place in a [`Registry`](crate::Registry), or in any other list of slugs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RuleId(u32);

impl RuleId {
    /// The rule at `index`.
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its index.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}
