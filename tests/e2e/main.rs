//! End-to-end tests: the real binary, with real shared libraries.

mod audit;
mod baseline;
#[cfg(unix)]
mod c_plugin;
mod cache;
mod ci_output;
mod command_line;
mod configuration;
mod directives;
mod files;
mod frozen_abi;
mod harness;
mod isolation;
mod loading;
mod new;
mod patterns;
mod policy;
#[cfg(unix)]
mod python;
#[cfg(unix)]
mod scenarios;
mod server;
mod style;
mod workspace;
