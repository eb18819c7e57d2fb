//! The files and notebooks that the editor has open, and how their offsets and edits are sent.

pub mod buffer;
pub mod document;
mod edits;
pub mod layout;
mod positions;
