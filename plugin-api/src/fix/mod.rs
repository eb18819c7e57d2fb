//! Fixes, and the builders that know Python's syntax.

mod arguments;
mod builder;
mod import;
mod import_place;
mod indent;
mod precedence;
mod statement_lines;
mod statements;

pub use builder::Fix;
