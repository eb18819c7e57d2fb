//! One session with an editor.

mod checks;
mod messages;

pub use messages::serve;
