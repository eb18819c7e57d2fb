//! Python's scoping: which variable a name stands for, and which bindings may have set it.
//!
//! There are three layers, each built when first asked for: scopes and variables, the order in which
//! bindings run, and references. None recurses, since a tree may be thousands of levels deep.

mod bindings;
mod branches;
mod builtins;
mod flow;
mod numbers;
mod reach;
mod scopes;
mod variables;

pub(crate) use builtins::is_builtin;
pub(crate) use reach::Names;
