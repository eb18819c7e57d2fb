//! Errors, warnings and summaries on standard error, as loud as the user has asked for.

use super::channel::{Channel, Paint};
use super::progress;
use crate::args::Options;
use anstream::ColorChoice;
use prose_engine::text::Escaped;
use prose_engine::{Event, Events};
use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;

struct Loudness {
    quiet: bool,
    verbose: bool,
}

static LOUDNESS: OnceLock<Loudness> = OnceLock::new();

pub fn configure(options: &Options) {
    LOUDNESS.get_or_init(|| Loudness { quiet: options.quiet, verbose: options.verbose });
    match options.color {
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
        clap::ColorChoice::Auto => {}
    }
}

fn is_quiet() -> bool {
    LOUDNESS.get().is_some_and(|loudness| loudness.quiet)
}

pub fn is_verbose() -> bool {
    LOUDNESS.get().is_some_and(|loudness| loudness.verbose)
}

/// Where the engine sends what is to be shown.
pub fn events() -> Events {
    Events::new(|event| match event {
        Event::Warning(message) => warning(message),
        Event::Note(message) => summary(message),
        Event::Detail(message) => detail(message),
        Event::PluginOutput(line) => say(Paint::Frame, "plugin: ", line),
        Event::Progress { .. } if is_quiet() => {}
        Event::Progress { done, total } => progress::show(done, total),
    })
}

/// Later lines are indented, so that nothing in a message can pass for a message of its own.
fn say(paint: Paint, label: &str, message: impl Display) {
    let mut out = Channel::stderr();
    for (index, line) in message.to_string().split('\n').enumerate() {
        let label = out.paint(paint, if index == 0 { label } else { "  " });
        let _ = writeln!(out, "{label}{}", Escaped(&disarmed(line)));
    }
    out.send();
}

/// GitHub Actions looks for commands on standard error too: `::` after spaces, and `##[` anywhere.
fn disarmed(line: &str) -> String {
    let line = line.replace("##[", r"##\[");
    if line.trim_start().starts_with("::") { line.replacen("::", r"\::", 1) } else { line }
}

pub fn error(message: impl Display) {
    say(Paint::Bad, "error: ", message);
}

pub fn warning(message: impl Display) {
    say(Paint::Doubtful, "warning: ", message);
}

/// Left out under `--quiet`.
pub fn summary(message: impl Display) {
    if !is_quiet() {
        say(Paint::Plain, "", message);
    }
}

/// Only under `--verbose`.
pub fn detail(message: impl Display) {
    if is_verbose() {
        say(Paint::Plain, "", message);
    }
}
