//! A project in, a stream of outcomes out.
//!
//! **Unstable.** This crate serves the `prose` command and its language server. Anything in it may
//! change in any release. To embed prose, use `prose-core`.

#[cfg(test)]
mod scratch;
pub mod workspace;
