//! What other modules import and define, for the rules that follow imports.
//!
//! The index lives in the main process, and workers ask it for facts. So a module is summarised once
//! however many workers there are, and a [`Record`] can be checked with no worker at all.

mod finder;
mod folders;
mod ledger;
mod project_index;
mod summaries;
#[cfg(test)]
mod tests;

pub use ledger::{Ledger, Record};
pub use project_index::ProjectIndex;
pub(crate) use project_index::{EncodedFact, View};
pub(crate) use summaries::Cores;
pub use summaries::{Summaries, SummaryCache};
