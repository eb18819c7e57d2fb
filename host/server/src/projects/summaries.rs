//! Keeps the summaries of modules on disk from one keystroke to the next.

use prose_engine::files::{FileState, read};
use prose_engine::index::SummaryCache;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io};

/// A file that was written this recently could be written again with no change to its state.
const COARSEST_CLOCK: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct RememberedSummaries(Mutex<HashMap<PathBuf, Remembered>>);

struct Remembered {
    state: FileState,
    summary: Arc<[u8]>,
}

impl RememberedSummaries {
    fn known(&self) -> MutexGuard<'_, HashMap<PathBuf, Remembered>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SummaryCache for RememberedSummaries {
    fn summary(&self, path: &Path, make: &dyn Fn(Vec<u8>) -> Vec<u8>) -> io::Result<Arc<[u8]>> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        let state = FileState::of(&metadata);
        if let Some(known) = self.known().get(path).filter(|known| known.state == state) {
            return Ok(Arc::clone(&known.summary));
        }
        let is_recent = metadata.modified()?.elapsed().is_ok_and(|age| age < COARSEST_CLOCK);
        let summary: Arc<[u8]> = make(read::file(path, state.size)?).into();
        if !is_recent {
            self.known().insert(path.into(), Remembered { state, summary: Arc::clone(&summary) });
        }
        Ok(summary)
    }
}
