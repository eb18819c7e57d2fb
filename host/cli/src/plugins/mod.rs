//! From the name of a plugin to something to load.

mod cargo;
mod installed;
pub mod locate;
pub mod stamp;
