//! A progress bar, for a run on a terminal that takes a while.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(400);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub struct Progress {
    total: usize,
    done: usize,
    /// When the bar is due, if it ever is.
    due: Option<Instant>,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let wanted = !super::channel::is_quiet() && std::io::stderr().is_terminal();
        Self { total, done: 0, due: wanted.then(|| Instant::now() + DELAY) }
    }

    pub fn advance(&mut self, files: usize) {
        self.done += files;
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} files");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = BAR.get_or_init(|| ProgressBar::new(self.total as u64).with_style(style));
            bar.set_position(self.done as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        BAR.get().inspect(|bar| bar.finish_and_clear());
    }
}

/// Takes the bar off the screen while `print` runs.
pub(super) fn hidden<T>(print: impl FnOnce() -> T) -> T {
    match BAR.get().filter(|bar| !bar.is_finished()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
