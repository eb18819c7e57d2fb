//! From the name of a plugin to something to load.

mod cargo;
mod home;
mod installed;
pub mod locate;
mod pin;
mod python;
pub(crate) mod search;
mod source;
pub mod stamp;

pub use home::Home;
pub use source::{Code, PluginError, PluginSource};
