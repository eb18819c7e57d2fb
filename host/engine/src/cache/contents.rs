//! The digests of files, without reading those whose size, times and inode are as they were.

use super::folder::CacheFolder;
use super::shard::Key;
use super::table::Table;
use crate::files::{Digest, FileState};
use std::path::Path;
use std::time::SystemTime;

const SECOND: i64 = 1_000_000_000;
/// A file's times come from a clock that ticks every few milliseconds.
const FINE_TICK: i64 = SECOND / 10;
/// Some file systems keep whole seconds, and FAT only every other one.
const COARSE_TICK: i64 = 2 * SECOND;

pub(super) struct Contents {
    table: Table,
    /// In nanoseconds since 1970. Every state that is given to this was taken later.
    started: i64,
}

impl Contents {
    /// For the files of one `collection`, such as a checkout.
    pub fn new(folder: &CacheFolder, collection: &[u8], started: SystemTime) -> Self {
        let name = Digest::of_parts(&[b"contents", collection]);
        let started = started.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        Self { table: Table::new(folder, name), started: started.as_nanos() as i64 }
    }

    /// The digest of the file at `path`, which is called `name` in this collection.
    pub fn digest(&self, name: &[u8], path: &Path, state: FileState) -> Option<Digest> {
        if let Some(known) = self.known_digest(name, state) {
            return Some(known);
        }
        let digest = Digest::of_file(path).ok()?;
        self.remember(name, state, digest);
        Some(digest)
    }

    pub fn known_digest(&self, name: &[u8], state: FileState) -> Option<Digest> {
        let stored = self.table.get(key(name, state))?;
        Some(Digest(stored.try_into().ok()?))
    }

    /// Takes the digest of what was read from a file after it was found in `state`.
    pub fn remember(&self, name: &[u8], state: FileState, digest: Digest) {
        // A file that changed within the last tick could change again and keep its times.
        let tick = if has_coarse_times(state) { COARSE_TICK } else { FINE_TICK };
        if state.modified.max(state.changed).saturating_add(tick) < self.started {
            self.table.insert(key(name, state), digest.0.to_vec());
        }
    }

    /// Whether a file may have changed since this run started.
    pub fn changed_during_run(&self, state: FileState) -> bool {
        let doubt = if has_coarse_times(state) { COARSE_TICK } else { 0 };
        state.changed.saturating_add(doubt) >= self.started
    }

    pub fn save(&self) -> bool {
        self.table.save()
    }
}

fn has_coarse_times(state: FileState) -> bool {
    state.changed % SECOND == 0
}

fn key(name: &[u8], state: FileState) -> Key {
    let FileState { size, modified, changed, device, inode } = state;
    let numbers = [size, modified as u64, changed as u64, device, inode].map(u64::to_le_bytes);
    Key { subject: Digest::of(name), version: Digest::of(numbers.as_flattened()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;
    use std::time::Duration;

    const STARTED: i64 = 1000 * SECOND;

    fn contents(tree: &Scratch) -> Contents {
        let started = SystemTime::UNIX_EPOCH + Duration::from_nanos(STARTED as u64);
        Contents::new(&CacheFolder::at(tree), b"", started)
    }

    fn aged(modified: i64, changed: i64) -> FileState {
        FileState {
            modified: STARTED - modified,
            changed: STARTED - changed,
            ..FileState::default()
        }
    }

    fn is_trusted(stored: FileState, found: FileState) -> bool {
        let tree = Scratch::new("");
        let first = contents(&tree);
        first.remember(b"a.py", stored, Digest::of(b""));
        first.save();
        contents(&tree).known_digest(b"a.py", found).is_some()
    }

    #[test]
    fn times_as_recent_as_the_entry_are_not_trusted() {
        let old = SECOND / 2;
        for (state, expected) in [
            (aged(old, old), true),
            (aged(old, 1), false),
            (aged(1, old), false),
            (aged(SECOND, SECOND), false),
            (aged(3 * SECOND, 3 * SECOND), true),
        ] {
            assert_eq!(is_trusted(state, state), expected, "{state:?}");
        }
    }

    #[test]
    fn every_part_of_a_files_state_counts() {
        let state = aged(SECOND / 2, SECOND / 2);
        for other in [
            FileState { size: 1, ..state },
            FileState { modified: 1, ..state },
            FileState { changed: 1, ..state },
            FileState { device: 1, ..state },
            FileState { inode: 1, ..state },
        ] {
            assert!(!is_trusted(state, other), "{other:?}");
        }
    }

    #[test]
    fn a_change_during_the_run_is_noticed_with_coarse_times_too() {
        let tree = Scratch::new("");
        let contents = contents(&tree);
        assert!(!contents.changed_during_run(aged(1, 1)));
        assert!(contents.changed_during_run(aged(1, -1)));
        assert!(contents.changed_during_run(aged(SECOND, SECOND)));
        assert!(!contents.changed_during_run(aged(3 * SECOND, 3 * SECOND)));
    }
}
