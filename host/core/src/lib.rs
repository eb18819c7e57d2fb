//! The prose host as a library: source, suppression, loader, pipeline, harness.

pub mod encoding;
