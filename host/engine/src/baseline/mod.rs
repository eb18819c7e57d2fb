//! The baseline: lint findings that are known, and not reported again.

mod document;
mod fingerprint;
mod known;
mod pairing;

pub use fingerprint::{Fingerprint, fingerprints, line_digest};
pub use known::{Baseline, BaselineError, Update};
