//! Bounded looks at files and folders that may be anything, in a checkout that nobody has vetted.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// More than any file of metadata holds.
const LONGEST_TEXT: u64 = 4 << 20;

/// The text of a file of metadata, or `None` if there is no such file.
pub(crate) fn text(path: &Path) -> Option<String> {
    head(path, LONGEST_TEXT)
}

/// The first `limit` bytes of a regular file, as text.
pub(crate) fn head(path: &Path, limit: u64) -> Option<String> {
    // Opening a named pipe would wait for ever.
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize);
    File::open(path).ok()?.take(limit).read_to_end(&mut bytes).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    Some(text.trim_start_matches('\u{feff}').to_owned())
}

/// The paths in `folder`, sorted. There are none if it cannot be read.
pub(crate) fn listing(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The last part of `path`. It is empty if there is none, or if it is not UTF-8.
pub(crate) fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
