//! Tests of the host library through its public interface, with plugins linked in.

mod abi;
mod fixes;
mod held_lines;
mod independent_parser;
mod scripted;
mod suppression;
mod views;
