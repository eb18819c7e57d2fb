//! The files that a run takes, and those that it does not.

use super::configuration::{Configuration, Place};
use crate::files::FileState;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

/// A file to work on.
pub struct SourceFile {
    /// From the working folder, as the user would write it.
    pub path: PathBuf,
    pub state: FileState,
    pub place: Place,
    pub configuration: Arc<Configuration>,
    pub(super) is_link: bool,
}

/// A path that could not be walked.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct WalkError {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// What a walk has found.
#[derive(Default)]
pub struct Listing {
    /// Sorted by path as a string.
    pub files: Vec<SourceFile>,
    /// Sorted likewise.
    pub errors: Vec<WalkError>,
    /// How many notebooks the walk did not take, since `include` does not match them.
    pub notebooks_passed_over: usize,
    /// Named files that are plainly not Python.
    pub(super) foreign: BTreeSet<PathBuf>,
    /// Configurations that stand above a listed file, and were not read.
    pub(super) unread: BTreeSet<PathBuf>,
}

impl Listing {
    pub(super) fn fail(&mut self, path: PathBuf, cause: io::Error) {
        let path = if path.as_os_str().is_empty() { ".".into() } else { path };
        self.errors.push(WalkError { path, cause });
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.files.extend(other.files);
        self.errors.extend(other.errors);
        self.notebooks_passed_over += other.notebooks_passed_over;
        self.foreign.extend(other.foreign);
        self.unread.extend(other.unread);
    }

    /// By path, with the links last.
    pub(super) fn sort_files(&mut self) {
        self.files
            .sort_by(|a, b| (a.is_link, a.path.as_os_str()).cmp(&(b.is_link, b.path.as_os_str())));
    }

    /// Sorts it. Of the paths to one file, it keeps the first that is no link, or else the first.
    pub(super) fn sort(&mut self) {
        self.sort_files();
        let mut seen = FxHashSet::with_capacity_and_hasher(self.files.len(), FxBuildHasher);
        self.files.retain(|file| seen.insert(identity(file)));
        if self.files.last().is_some_and(|file| file.is_link) {
            self.files.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        }
        self.errors.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        self.errors.dedup_by(|a, b| a.path == b.path);
    }
}

#[cfg(unix)]
fn identity(file: &SourceFile) -> (u64, u64) {
    (file.state.device, file.state.inode)
}

#[cfg(not(unix))]
fn identity(file: &SourceFile) -> PathBuf {
    crate::files::resolve_links(&file.path).unwrap_or_else(|_| file.path.clone())
}
