//! Directives: the comments that hold back edits and hide findings.

mod brackets;
pub(crate) mod change;
pub(crate) mod covers;
pub(crate) mod directive;
mod from_source;
mod grammar;
pub(crate) mod map;
pub(crate) mod noqa;
pub(crate) mod outline;
pub(crate) mod pragma;
mod reach;
mod reason;
#[doc(hidden)]
pub mod write;

pub use directive::{Directive, DirectiveKind, Prefix, Slug};
pub use map::SuppressionMap;
pub use outline::LineBreak;
