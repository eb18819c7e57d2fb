//! Values under keys, spread over a few files so that a run on one file reads and writes little.

use super::folder::CacheFolder;
use super::shard::{self, Entry, Key, Shard};
use crate::files::Digest;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

const SHARDS: usize = 16;
/// Noting that an entry is still in use costs a write, so it is done once a day.
const REFRESH_SECONDS: u64 = 24 * 60 * 60;
/// The folder is measured whenever a file has grown past a multiple of this.
const GROWTH_STEP: usize = 64 << 10;

/// Any thread may read it and add to it. What is added is seen by the runs after [`Table::save`].
pub(super) struct Table {
    folder: CacheFolder,
    name: Digest,
    /// In seconds since 1970.
    now: u64,
    shards: [OnceLock<Shard>; SHARDS],
    added: Mutex<Vec<(Key, Vec<u8>)>>,
}

impl Table {
    /// It reads nothing yet.
    pub fn new(folder: &CacheFolder, name: Digest) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        Self {
            folder: folder.clone(),
            name,
            now,
            shards: Default::default(),
            added: Mutex::default(),
        }
    }

    pub fn get(&self, key: Key) -> Option<&[u8]> {
        let number = shard_number(key);
        let shard = self.shards[number].get_or_init(|| Shard::new(self.read(number)));
        let entry = shard.get(key)?;
        if self.now.abs_diff(entry.last_used) > REFRESH_SECONDS {
            self.insert(key, entry.value.to_vec());
        }
        Some(entry.value)
    }

    pub fn insert(&self, key: Key, value: Vec<u8>) {
        self.added().push((key, value));
    }

    /// Writes what was added. Returns whether the folder may now need trimming.
    pub fn save(&self) -> bool {
        let added = std::mem::take(&mut *self.added());
        let mut has_grown = false;
        for number in 0..SHARDS {
            let mut entries = Vec::new();
            for (key, value) in added.iter().rev() {
                if shard_number(*key) == number {
                    entries.push(Entry { key: *key, last_used: self.now, value });
                }
            }
            if entries.is_empty() {
                continue;
            }
            // Another run may have written the file since we read it.
            let old = self.read(number);
            entries.extend(shard::decode(&old));
            let new = shard::encode(entries, self.now);
            has_grown |= old.len().div_ceil(GROWTH_STEP) < new.len().div_ceil(GROWTH_STEP);
            // A cache that is read-only or full only makes the next run slower.
            let _ = self.folder.write(self.file_name(number), &new);
        }
        has_grown
    }

    fn read(&self, number: usize) -> Vec<u8> {
        self.folder.read(self.file_name(number)).unwrap_or_default()
    }

    fn file_name(&self, number: usize) -> Digest {
        Digest::of_parts(&[&self.name.0, &[number as u8]])
    }

    fn added(&self) -> MutexGuard<'_, Vec<(Key, Vec<u8>)>> {
        self.added.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn shard_number(key: Key) -> usize {
    usize::from(key.subject.0[0]) % SHARDS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cache::folder::LONGEST_UNUSED;
    use crate::scratch::Scratch;

    fn key(number: u8) -> Key {
        Key { subject: Digest([0; Digest::LENGTH]), version: Digest::of(&[number]) }
    }

    fn table_after(tree: &Scratch, seconds: u64) -> Table {
        let mut table = Table::new(&CacheFolder::at(tree), Digest::of(b"name"));
        table.now += seconds;
        table
    }

    #[test]
    fn two_runs_at_once_keep_each_others_entries() {
        let tree = Scratch::new("");
        let runs = [table_after(&tree, 0), table_after(&tree, 0)];
        for (number, run) in (0..).zip(&runs) {
            assert!(run.get(key(number)).is_none());
            run.insert(key(number), vec![number]);
        }
        assert_eq!(runs.each_ref().map(Table::save), [true, false]);
        let next = table_after(&tree, 0);
        assert_eq!(next.get(key(0)), Some(&[0][..]));
        assert_eq!(next.get(key(1)), Some(&[1][..]));
    }

    #[test]
    fn an_entry_that_is_used_outlives_one_that_is_not() {
        let tree = Scratch::new("");
        let first = table_after(&tree, 0);
        first.insert(key(0), vec![0]);
        first.insert(key(1), vec![1]);
        first.save();
        let late = table_after(&tree, LONGEST_UNUSED.as_secs() + 10);
        assert!(late.get(key(0)).is_some());
        late.save();
        let next = table_after(&tree, 0);
        assert!(next.get(key(0)).is_some());
        assert!(next.get(key(1)).is_none());
    }
}
