//! The one way from files to outcomes, for every front end.
//!
//! A [`Plan`] lists the jobs for some paths and loads their projects. The [`Driver`] has workers do
//! the jobs that the cache cannot answer, writes what changed, applies the baseline, and hands on each outcome in order.

mod delivery;
mod expected_modules;
mod lookup;
mod narrow;
mod plan;
mod projects;
mod run;
mod strikes;

pub use delivery::{Changes, FileOutcome};
pub use plan::Plan;
pub use projects::Driver;
