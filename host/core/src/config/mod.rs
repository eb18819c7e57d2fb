//! The configuration of a run, read from `prose.toml` or from `[tool.prose]`.

mod base;
mod error;
mod globs;
mod inherit;
mod keys;
mod model;
mod origin;
mod read;

pub use base::Base;
pub use error::ConfigError;
pub use globs::{GlobList, Globs};
pub use inherit::Layer;
pub use model::{Config, PluginConfig, Suppress};
pub(crate) use model::{HOST_KEYS, RuleConfig, Selection};
