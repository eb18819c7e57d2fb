//! Reading and writing files, and spelling their paths.

pub mod read;
mod root;
mod signals;
mod state;
pub mod uri;
pub mod write;

pub use root::{Root, WorkingFolderError, working_folder};
pub use state::FileState;
