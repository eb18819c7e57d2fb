//! The path of the running program.

use std::io;
use std::path::PathBuf;

/// On Linux, this still leads to our own binary after an upgrade has replaced the file.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    if cfg!(target_os = "linux") { Ok("/proc/self/exe".into()) } else { std::env::current_exe() }
}
