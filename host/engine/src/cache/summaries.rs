//! The summaries of modules, by their content.

use super::contents::Contents;
use super::folder::CacheFolder;
use super::shard::Key;
use super::table::Table;
use crate::files::{Digest, FileState, read};
use crate::index::SummaryCache;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

pub(super) struct StoredSummaries {
    table: Table,
    root: PathBuf,
    contents: Arc<Contents>,
}

impl StoredSummaries {
    /// `contents` knows the files in `root` by their paths from there.
    pub fn new(
        folder: &CacheFolder,
        settings: Digest,
        root: &Path,
        contents: Arc<Contents>,
    ) -> Self {
        let name = Digest::of_parts(&[b"summaries", &settings.0]);
        Self { table: Table::new(folder, name), root: root.to_owned(), contents }
    }

    pub fn save(&self) -> bool {
        self.table.save()
    }
}

impl SummaryCache for StoredSummaries {
    fn summary(&self, path: &Path, make: &dyn Fn(Vec<u8>) -> Vec<u8>) -> io::Result<Arc<[u8]>> {
        let name = path.strip_prefix(&self.root).unwrap_or(path).as_os_str().as_encoded_bytes();
        let subject = Digest::of(name);
        let state = FileState::of(&fs::metadata(path)?);
        if let Some(version) = self.contents.known_digest(name, state)
            && let Some(summary) = self.table.get(Key { subject, version })
        {
            return Ok(summary.into());
        }

        let content = read::file(path, state.size)?;
        let key = Key { subject, version: Digest::of(&content) };
        self.contents.remember(name, state, key.version);
        if let Some(summary) = self.table.get(key) {
            return Ok(summary.into());
        }
        let summary = make(content);
        let shared = summary.as_slice().into();
        self.table.insert(key, summary);
        Ok(shared)
    }
}
