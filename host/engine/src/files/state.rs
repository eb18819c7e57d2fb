//! What the file system says of a file, without reading it.

use serde::{Deserialize, Serialize};
use std::fs::Metadata;

/// A file's size, times and identity. If none has changed, its content is very likely the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileState {
    pub size: u64,
    /// When its content was written, in nanoseconds since 1970. Any program can set this.
    pub modified: i64,
    /// When anything about it changed. On Unix only the system can set this.
    pub changed: i64,
    pub device: u64,
    pub inode: u64,
}

impl FileState {
    #[cfg(unix)]
    pub fn of(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Self {
            size: metadata.len(),
            modified: Self::time(metadata.mtime(), metadata.mtime_nsec()),
            changed: Self::time(metadata.ctime(), metadata.ctime_nsec()),
            device: metadata.dev(),
            inode: metadata.ino(),
        }
    }

    /// A time as its fields hold it.
    #[cfg(unix)]
    pub(crate) fn time(seconds: i64, nanoseconds: i64) -> i64 {
        seconds.saturating_mul(1_000_000_000).saturating_add(nanoseconds)
    }

    #[cfg(not(unix))]
    pub fn of(metadata: &Metadata) -> Self {
        let since_1970 = metadata
            .modified()
            .ok()
            .and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        let modified = since_1970.map_or(i64::MAX, |time| time.as_nanos() as i64);
        Self { size: metadata.len(), modified, changed: modified, device: 0, inode: 0 }
    }
}
