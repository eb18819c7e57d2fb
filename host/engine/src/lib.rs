//! A project in, a stream of outcomes out.
//!
//! **Unstable.** This crate serves the `prose` command and its language server. Anything in it may
//! change in any release. To embed prose, use `prose-core`.
//!
//! ```text
//! paths or buffers → workspace → cache ──miss──→ workers → write → baseline → front end
//! ```
//!
//! A front end opens a [`Workspace`](workspace::Workspace), makes a [`Plan`], and has the [`Driver`]
//! run its jobs. The engine parses no arguments and prints nothing: it sends [`Event`]s.

// Only the two front ends use these items, so a comment that repeats a name would help nobody.
#![allow(missing_docs)]

pub mod baseline;
pub mod cache;
mod changed_rows;
mod driver;
mod error;
mod events;
pub mod files;
pub mod index;
mod job;
mod outcome;
pub mod plugins;
mod project;
#[cfg(test)]
mod scratch;
mod since;
pub mod text;
pub mod workers;
pub mod workspace;

pub use driver::{Changes, Driver, FileOutcome, Plan};
pub use error::Error;
pub use events::{Event, Events};
pub use job::{Input, Job, ProjectId, Task, name_of};
pub use outcome::{Analysis, Change, Crash, CrashCause, Outcome};
pub use project::{Project, plugin_folder};
