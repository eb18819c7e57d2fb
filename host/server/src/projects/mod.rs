//! The project of each document, and the worker that checks it.

pub mod checker;
pub mod finder;
mod installed;
mod plugins;
pub mod running;
mod summaries;
pub mod trust;
mod watch;
