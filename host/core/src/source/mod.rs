//! A parsed file: its text, tokens and flat tree. No parser type leaves this module.

mod arena;
pub(crate) mod cells;
mod compile_errors;
mod compile_locally;
mod compile_scope;
mod depth;
mod error;
mod expressions;
mod file;
mod limits;
mod lines;
mod lower;
mod parse;
mod patterns;
mod pieces;
mod statements;
mod strings;
mod tokens;

pub use arena::ArenaAllocator;
pub(crate) use compile_errors::{CompileError, CompileErrorKind};
pub use error::ParseError;
pub use file::Source;
pub use lines::{Lines, Position};
