//! Notices changes to files.
//!
//! It looks for itself: many editors watch no files, and the rest miss build folders and environments.

use prose_engine::files::FileState;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(super) struct Watch(HashMap<PathBuf, Option<FileState>>);

impl Watch {
    /// Watches paths, which need not exist. Add a path before reading it, or a change may be missed.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.0.entry(path).or_insert_with_key(|path| state(path));
        }
    }

    /// Watches a path from its present state on, whatever it was before.
    pub fn add_afresh(&mut self, path: PathBuf) {
        self.0.remove(&path);
        self.add([path]);
    }

    pub fn has(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }

    /// Whether anything has changed since the last look.
    pub fn look(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.0 {
            let now = state(path);
            if now != *known {
                *known = now;
                has_changed = true;
            }
        }
        has_changed
    }
}

/// Cargo links a library into place again on every run, which changes nothing but its `changed` time.
fn state(path: &Path) -> Option<FileState> {
    let metadata = std::fs::metadata(path).ok()?;
    Some(FileState { changed: 0, ..FileState::of(&metadata) })
}
