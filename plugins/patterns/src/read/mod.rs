//! Reads the TOML file: each rule's table, and what the host is to know of the rule.

pub mod error;
pub mod rules;
pub mod value;
