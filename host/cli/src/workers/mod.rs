//! Runs plugins in worker processes, so that one that crashes or hangs costs a single file.
//!
//! A worker is this same binary. It reads files and runs the pipeline; only the parent writes.

#[allow(unsafe_code)]
mod beacon;
mod hush;
mod pool;
mod process;
mod protocol;
mod serve;
mod stopwatch;
mod worker;

pub use pool::Pool;
pub use protocol::{Done, Input, Job, Outcome, Task};
pub use serve::serve;
pub use worker::Worker;

/// The first argument of a worker.
pub const ARGUMENT: &str = "--worker";
