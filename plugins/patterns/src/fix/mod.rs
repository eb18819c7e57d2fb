//! Rewrites a match as the rule's `fix` says, or says why that would be wrong.
//!
//! A `template` checks that the fix keeps the `meaning` of what it moves, has the `writer` put the
//! new code together, and then has `replace` put that in the place of the old.

mod arguments;
mod blocks;
mod clauses;
mod context;
mod entries;
mod focus;
pub mod imports;
mod lines;
mod lists;
mod meaning;
mod replace;
mod subscripts;
pub mod template;
pub mod withheld;
mod writer;
