//! Drops what plugins print, while `prose test` runs them again on what they have seen.

use filedescriptor::{FileDescriptor, StdioDescriptor};
use std::fs::File;

/// The worker's log leads nowhere for as long as this lives.
pub(super) struct Hush([(FileDescriptor, StdioDescriptor); 2]);

impl Hush {
    /// If it cannot be done, the log is only longer.
    pub fn start() -> Option<Self> {
        let nowhere = if cfg!(windows) { "NUL" } else { "/dev/null" };
        let nowhere = File::options().write(true).open(nowhere).ok()?;
        let divert =
            |stream| Some((FileDescriptor::redirect_stdio(&nowhere, stream).ok()?, stream));
        Some(Self([divert(StdioDescriptor::Stdout)?, divert(StdioDescriptor::Stderr)?]))
    }
}

impl Drop for Hush {
    fn drop(&mut self) {
        for (log, stream) in &self.0 {
            let _ = FileDescriptor::redirect_stdio(log, *stream);
        }
    }
}
