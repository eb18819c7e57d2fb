//! The host's side of the ABI: loading a plugin, calling it, and serving it.
//!
//! All of this library's `unsafe` is in here.
#![allow(unsafe_code)]

mod instance;
mod load;
mod services;
mod sink;

pub(crate) use instance::Instance;
pub(crate) use sink::Emitted;
pub use sink::OutsideInputs;

use crate::config::{Base, ConfigError};
use load::Refused;
use prose_plugin_api::Entry;
use prose_plugin_api::abi::TableRef;
use serde_json::{Map, Value};
use std::path::Path;

/// A plugin that is loaded, and has not yet seen its settings. It is cheap to clone.
#[derive(Clone)]
pub struct Plugin {
    pub(crate) table: TableRef,
    /// How messages name it; empty for a linked plugin, which goes by its own name.
    pub(crate) origin: String,
    pub(crate) prefix: Option<String>,
    pub(crate) options: Map<String, Value>,
    pub(crate) globs_base: Base,
}

impl Plugin {
    /// Loads a shared library, which stays loaded for good.
    ///
    /// This runs the library's code in the calling process, with all of its rights.
    pub fn load(path: &Path) -> Result<Self, LoadError> {
        let origin = path.display().to_string();
        match load::table(path) {
            Ok(table) => Ok(Self::new(table, origin)),
            Err(Refused { problem, detail }) => {
                Err(LoadError::Plugin { plugin: origin, problem, detail })
            }
        }
    }

    /// A plugin that is linked into this program. It goes through the same table as a loaded one.
    pub fn linked(entry: Entry) -> Self {
        Self::new(entry.table(), String::new())
    }

    fn new(table: TableRef, origin: String) -> Self {
        Self { table, origin, prefix: None, options: Map::new(), globs_base: Base::default() }
    }

    /// Sets the folder that its rules' own globs count from.
    #[must_use]
    #[doc(hidden)]
    pub fn with_globs_base(self, globs_base: Base) -> Self {
        Self { globs_base, ..self }
    }

    /// Sets how messages name the plugin.
    #[must_use]
    #[doc(hidden)]
    pub fn with_origin(self, origin: impl Into<String>) -> Self {
        Self { origin: origin.into(), ..self }
    }

    /// Puts `prefix` and a `-` before each of its slugs.
    #[must_use]
    pub fn with_prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: Some(prefix.into()), ..self }
    }

    /// Sets the plugin's own options.
    #[must_use]
    pub fn with_options(self, options: Map<String, Value>) -> Self {
        Self { options, ..self }
    }
}

/// Why a pipeline cannot be built.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A plugin cannot be loaded, or will not run.
    #[error("plugin `{plugin}`: {problem}")]
    #[non_exhaustive]
    Plugin {
        /// Its path or name.
        plugin: String,
        /// The cause and the remedy.
        problem: String,
        /// More than most readers want: the full comparison of two layouts.
        detail: Option<String>,
    },
    /// The configuration does not fit the plugins.
    #[error(transparent)]
    Config(#[from] ConfigError),
}

impl LoadError {
    pub(crate) fn plugin(plugin: impl ToString, problem: impl Into<String>) -> Self {
        Self::Plugin { plugin: plugin.to_string(), problem: problem.into(), detail: None }
    }
}
