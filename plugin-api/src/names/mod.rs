//! What names mean: scopes, variables, imports and qualified names.

mod classes;
mod imports;
mod resolve;
mod scope;
mod variable;

pub(crate) use imports::is_within;
pub(crate) use resolve::Reach;
pub use scope::{Scope, ScopeKind};
pub use variable::{Binding, BindingKind, Variable};
