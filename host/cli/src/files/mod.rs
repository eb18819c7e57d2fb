//! The file system: finding files, naming their modules, and writing them back.

mod gitignore;
pub mod modules;
pub mod read;
mod signals;
pub mod uri;
pub mod walk;
pub mod write;
