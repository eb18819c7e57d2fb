//! Tests of the host library through its public interface, with plugins linked in.

mod abi;
mod builders;
mod fixes;
mod held_lines;
mod independent_parser;
mod names;
mod notebooks;
mod scripted;
mod spelling;
mod suppression;
mod views;
