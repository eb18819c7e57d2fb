//! A progress bar, for a run on a terminal that takes a while.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(400);

/// When the bar is due, if it ever is.
static DUE: LazyLock<Option<Instant>> =
    LazyLock::new(|| std::io::stderr().is_terminal().then(|| Instant::now() + DELAY));
static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub(super) fn show(done: usize, total: usize) {
    if done == total {
        if let Some(bar) = BAR.get() {
            bar.finish_and_clear();
        }
    } else if DUE.is_some_and(|due| Instant::now() >= due) {
        BAR.get_or_init(|| new_bar(total)).set_position(done as u64);
    }
}

fn new_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} files");
    ProgressBar::new(total as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Takes the bar off the screen while `print` runs.
pub(super) fn hidden<T>(print: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) if !bar.is_finished() => bar.suspend(print),
        _ => print(),
    }
}
