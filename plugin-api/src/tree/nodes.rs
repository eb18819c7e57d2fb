//! One type for each kind of node, with a method for each of its fields.
//!
//! Each is a [`Node`](crate::Node) as well, so `call.parent()` and `call.text()` work too.

pub use super::table::views::*;
