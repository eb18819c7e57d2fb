//! Compiles one rule's table into patterns, conditions, a message and a fix.

mod constraints;
mod lower;
mod patterns;
pub mod rule;
mod snippet;
mod stand_ins;
mod warnings;
