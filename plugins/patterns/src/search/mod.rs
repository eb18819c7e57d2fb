//! Finds the matches of a rule in a file.
//!
//! The `index` lists the nodes that are worth trying. At each, the `matcher` tries the rule's
//! patterns, with its `constraints` and then its `conditions`.

pub mod capture;
mod conditions;
mod constraints;
mod flow;
pub mod index;
mod lists;
pub mod matcher;
mod names;
mod order;
pub mod strings;
