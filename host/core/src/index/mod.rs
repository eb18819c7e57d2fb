//! Answers rules' questions about other modules, by following their summaries.
//!
//! A [`Summary`] depends on one file's text alone. This module does no I/O: an [`Index`] gets its
//! [`Fact`]s from a [`Provider`], and only those that a question leads to. Each file's [`Inquiry`]
//! records which facts its answers rest on.

mod ancestry;
mod answer;
mod chains;
mod consulted;
mod exports;
mod found;
mod imports;
mod location;
mod modules;
mod namespace;
mod native;
mod provider;
mod references;
mod resolve;
mod stars;
mod summary;
mod trail;

pub(crate) use answer::FileMemo;
pub use answer::Inquiry;
pub use consulted::Consulted;
pub use imports::{Edge, Imports};
pub use location::{Location, Origin};
pub use modules::Index;
pub use namespace::Namespace;
pub use provider::{Fact, FactId, Part, Provider};
pub use summary::Summary;
