//! Tests a plugin on its rules' examples and on case files, as `prose test` does.
//!
//! ```no_run
//! use prose_core::Plugin;
//! use prose_core::harness::Harness;
//!
//! let plugin = Plugin::load("target/release/libpolicy.so".as_ref())?;
//! Harness::new(plugin).cases("cases").run()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/testing-plugins.md` describes case files and the automatic checks.

mod case;
mod corpus;
mod directives;
mod expected;
mod failure;
mod host;
mod layout;
mod markup;
mod other_files;
mod reasons;
mod reduce;
mod suite;
mod trial;
mod variants;

/// What the `prose` command needs to run the harness in worker processes. It may change at any time.
#[doc(hidden)]
pub mod unstable {
    pub use super::corpus::{Flaw, Sample};
    pub use super::failure::Failure;
    pub use super::host::{Crash, Host, Pass, Place, Settings};
    pub use super::other_files::OtherFiles;
    pub use super::suite::{Outcome, Suite};
}

use crate::plugin::Plugin;
use std::fmt;
use std::path::PathBuf;

/// A plugin and its cases.
///
/// The rules run in the calling process: a panic is a failure like any other, but a rule that
/// crashes or hangs takes the caller with it. `prose test` survives those too.
#[must_use]
pub struct Harness {
    plugin: Plugin,
    suite: suite::Suite,
}

impl Harness {
    /// Tests the examples that the rules of `plugin` declare.
    pub fn new(plugin: Plugin) -> Self {
        Self { plugin, suite: suite::Suite::default() }
    }

    /// Also tests a case file, or all those in a folder. `cargo test` runs in the crate's folder.
    pub fn cases(mut self, path: impl Into<PathBuf>) -> Self {
        self.suite.paths.push(path.into());
        self
    }

    /// Runs every case with the automatic checks. It writes nothing.
    pub fn run(self) -> Result<(), Failures> {
        let mut text = String::new();
        let mut host = host::InProcess::new(self.plugin);
        let outcome = self.suite.run(&mut host, &mut |failure| text += &format!("\n{failure}"));
        match outcome {
            Err(error) => Err(Failures(error)),
            Ok(_) if text.is_empty() => Ok(()),
            Ok(outcome) => Err(Failures(format!("{outcome}\n{text}"))),
        }
    }
}

/// All that failed, as `prose test` prints it. `Debug` gives the same text, so `unwrap` reads well.
#[derive(thiserror::Error)]
#[error("{0}")]
pub struct Failures(String);

impl fmt::Debug for Failures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
