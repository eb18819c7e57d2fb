//! Drops what plugins print, while `prose test` runs them again on what they have seen.

use filedescriptor::{FileDescriptor, StdioDescriptor};
use std::fs::File;

/// The worker's output leads nowhere for as long as this lives.
pub(super) struct MutedOutput {
    saved_stdout: FileDescriptor,
    saved_stderr: FileDescriptor,
}

impl MutedOutput {
    /// If it cannot be done, the log is only longer.
    pub fn start() -> Option<Self> {
        let nowhere = if cfg!(windows) { "NUL" } else { "/dev/null" };
        let nowhere = File::options().write(true).open(nowhere).ok()?;
        Some(Self {
            saved_stdout: FileDescriptor::redirect_stdio(&nowhere, StdioDescriptor::Stdout).ok()?,
            saved_stderr: FileDescriptor::redirect_stdio(&nowhere, StdioDescriptor::Stderr).ok()?,
        })
    }
}

impl Drop for MutedOutput {
    fn drop(&mut self) {
        let _ = FileDescriptor::redirect_stdio(&self.saved_stdout, StdioDescriptor::Stdout);
        let _ = FileDescriptor::redirect_stdio(&self.saved_stderr, StdioDescriptor::Stderr);
    }
}
