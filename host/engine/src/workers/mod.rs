//! Runs plugins in worker processes, so that one that crashes or hangs costs a single file.
//!
//! A worker is this same binary. It reads files and runs the pipeline; only the parent writes.

#[allow(unsafe_code)]
mod beacon;
mod excerpt;
mod form;
mod mute;
mod parent;
mod pool;
mod process;
mod protocol;
mod runner;
mod serve;
mod stopwatch;
mod watchdog;
mod worker;

pub(crate) use pool::{Pool, PoolEvent};
pub use protocol::ARGUMENT;
pub(crate) use protocol::Loaded;
pub use serve::serve;
pub use worker::LoadFailure;
pub(crate) use worker::Setup;
