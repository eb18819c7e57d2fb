//! What a rule looks for, in the form that compiling makes and searching reads.

pub mod differences;
pub mod head;
pub mod query;
pub mod tree;
pub mod variables;
