//! From the name of a plugin to something to load.

mod cargo;
mod installed;
pub mod locate;
mod source;
pub mod stamp;

pub use source::{Code, PluginError, PluginSource};
