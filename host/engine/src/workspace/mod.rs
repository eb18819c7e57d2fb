//! Which files a run takes, under which configuration, with which module name.

mod config_file;
mod configuration;
mod entries;
pub mod environment;
mod folder;
mod ignores;
mod languages;
mod listing;
mod members;
pub mod modules;
mod options;
pub(crate) mod peek;
mod queue;
mod scopes;
mod skim;
mod survey;
mod walk;

pub use config_file::{CONFIG_FILES, ConfigurationError, config_path};
pub use configuration::{Configuration, Place};
pub use languages::{is_notebook, is_python};
pub use listing::{Listing, SourceFile, WalkError};
pub use options::{BaselineChoice, Options, Search};
pub use survey::Workspace;
pub use walk::TOOL_FOLDERS;
