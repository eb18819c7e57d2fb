//! Runs rules over a source, filters what they emit, and applies fixes until they settle.

mod add_ignores;
mod audit;
mod build;
mod compatible;
mod compile;
mod filter;
mod fix;
mod format;
mod guard;
mod history;
mod host_options;
mod judge;
mod pass;
mod rehearsal;
mod runner;
mod same_tree;
mod selection;
mod trail;

pub use build::PipelineBuilder;
pub use runner::Pipeline;
