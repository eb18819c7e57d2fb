//! Outcomes of earlier runs, found by the content of the file.
//!
//! A wrong answer is worse than none, so an outcome is stored under all that can change it, and
//! anything that is missing, damaged or in doubt is a miss. No failure here is ever reported.

mod contents;
mod folder;
mod inputs;
mod ledger;
mod project;
mod settings;
mod shard;
mod summaries;
mod table;

pub use folder::{CacheFolder, CleanError};
pub(crate) use project::ProjectCache;
