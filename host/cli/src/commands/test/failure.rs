//! Prints a failure that the harness has found.

use crate::output::{Channel, Paint};
use prose_core::harness::unstable::Failure;
use prose_engine::text::Escaped;
use std::io::Write;

pub fn print(out: &mut Channel, failure: &Failure) {
    for (index, line) in failure.to_string().split('\n').enumerate() {
        let paint = match line.get(..3) {
            _ if index == 0 => Paint::Strong,
            Some("  -") => Paint::Bad,
            Some("  +") => Paint::Good,
            _ => Paint::Plain,
        };
        let line = out.paint(paint, Escaped(line));
        // A channel keeps its errors for `finish`.
        let _ = writeln!(out, "{line}");
    }
    out.send();
}
