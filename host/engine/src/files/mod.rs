//! Reading and writing files, and spelling their paths.

mod digest;
mod program;
pub mod read;
mod real;
mod root;
mod signals;
mod state;
pub mod uri;
pub mod write;

pub use digest::Digest;
pub(crate) use program::own_program;
pub(crate) use real::real_path;
pub use real::resolve_links;
pub(crate) use root::without_dots;
pub use root::{Root, WorkingFolderError, working_folder};
pub use state::FileState;
