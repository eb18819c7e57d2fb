//! End-to-end tests: the real binary, with real shared libraries.

mod directives;
mod workspace;
