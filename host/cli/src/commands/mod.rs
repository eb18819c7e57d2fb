//! One module for each command, and the run over files that several of them share.

pub mod audit;
pub mod cache;
pub mod check;
pub mod completions;
pub mod files;
pub mod new;
pub mod rules;
mod run;
pub mod search;
pub mod server;
mod tally;
pub mod test;
pub mod tree;
