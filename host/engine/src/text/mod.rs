//! Texts that every front end words in the same way.

pub mod escape;
pub mod markdown;
mod words;

pub use escape::Escaped;
pub use words::{count, name_rules};
