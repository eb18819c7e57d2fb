//! What the user gets for a document: diagnostics, code actions, formatting, completion and hover.

pub mod actions;
pub mod diagnostics;
pub mod fix_all;
pub mod slugs;
pub mod subject;
