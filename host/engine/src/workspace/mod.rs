//! Which files, under which configuration, with which module name; and the Python environment.

pub mod environment;
pub mod modules;
pub(crate) mod peek;
mod skim;
