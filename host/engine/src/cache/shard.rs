//! The format of one file of the cache: a checksum, then a list of entries.

use super::folder::LONGEST_UNUSED;
use crate::files::Digest;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// It changes with the format.
const MAGIC: &[u8] = b"prose cache 1\n";
/// Enough for a few branches of one file.
const MOST_VERSIONS: usize = 4;
const MOST_BYTES: usize = 16 << 20;

/// What a value is stored under.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Key {
    /// What the value is about, such as a path. Only the latest few versions of a subject are kept.
    pub subject: Digest,
    /// All else that the value depends on.
    pub version: Digest,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Entry<'a> {
    pub key: Key,
    /// In seconds since 1970.
    pub last_used: u64,
    pub value: &'a [u8],
}

/// A file's entries, ready to be looked up.
#[derive(Default)]
pub(super) struct Shard {
    bytes: Vec<u8>,
    places: FxHashMap<Key, Place>,
}

struct Place {
    last_used: u64,
    value: Range<usize>,
}

impl Shard {
    /// A damaged file has no entries.
    pub fn new(bytes: Vec<u8>) -> Self {
        let entries = decode(&bytes);
        let mut places = FxHashMap::with_capacity_and_hasher(entries.len(), FxBuildHasher);
        for entry in entries {
            let start = entry.value.as_ptr().addr() - bytes.as_ptr().addr();
            let value = start..start + entry.value.len();
            places.insert(entry.key, Place { last_used: entry.last_used, value });
        }
        Self { bytes, places }
    }

    pub fn get(&self, key: Key) -> Option<Entry<'_>> {
        let place = self.places.get(&key)?;
        Some(Entry { key, last_used: place.last_used, value: &self.bytes[place.value.clone()] })
    }
}

pub(super) fn decode(bytes: &[u8]) -> Vec<Entry<'_>> {
    let parts = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
    match parts {
        Some((checksum, body)) if Digest(*checksum) == Digest::of(body) => {
            postcard::from_bytes(body).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

/// A file with those of `entries` that are worth keeping. Of two with one key, the first wins.
pub(super) fn encode(mut entries: Vec<Entry>, now: u64) -> Vec<u8> {
    let mut keys = HashSet::new();
    entries.retain(|entry| keys.insert(entry.key));
    entries.retain(|entry| now.saturating_sub(entry.last_used) <= LONGEST_UNUSED.as_secs());
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.last_used));

    let mut versions: HashMap<Digest, usize> = HashMap::new();
    let mut size = 0;
    let mut kept = Vec::new();
    for entry in entries {
        let count = versions.entry(entry.key.subject).or_default();
        let entry_size = size_of::<Entry>() + entry.value.len();
        if *count < MOST_VERSIONS && size + entry_size <= MOST_BYTES {
            *count += 1;
            size += entry_size;
            kept.push(entry);
        }
    }
    let body = postcard::to_extend(&kept, Vec::with_capacity(size)).unwrap_or_default();
    [MAGIC, &Digest::of(&body).0, &body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: u64 = 1 << 30;

    fn entry(subject: u8, version: u8, age: u64, value: &[u8]) -> Entry<'_> {
        let key = Key { subject: Digest::of(&[subject]), version: Digest::of(&[version]) };
        Entry { key, last_used: NOW - age, value }
    }

    fn kept(entries: Vec<Entry>) -> Vec<u8> {
        decode(&encode(entries, NOW)).iter().map(|entry| entry.value[0]).collect()
    }

    #[test]
    fn a_value_comes_back_under_its_own_key_only() {
        let shard = Shard::new(encode(vec![entry(1, 1, 0, b"one"), entry(2, 1, 0, b"")], NOW));
        assert_eq!(shard.get(entry(1, 1, 0, b"").key).unwrap().value, b"one");
        assert_eq!(shard.get(entry(2, 1, 0, b"").key).unwrap().value, b"");
        assert!(shard.get(entry(1, 2, 0, b"").key).is_none());
    }

    #[test]
    fn any_damage_empties_the_file() {
        let bytes = encode(vec![entry(1, 1, 0, b"one")], NOW);
        for offset in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[offset] ^= 1;
            assert!(decode(&changed).is_empty(), "byte {offset}");
            assert!(decode(&bytes[..offset]).is_empty(), "length {offset}");
        }
    }

    #[test]
    fn the_latest_versions_of_each_subject_are_kept() {
        let values = b"abcdef";
        let mut entries: Vec<_> =
            (0..5).map(|n| entry(1, n, 10 - u64::from(n), &values[usize::from(n)..])).collect();
        entries.push(entry(2, 0, 20, b"f"));
        assert_eq!(kept(entries), b"edcbf");
    }

    #[test]
    fn a_replaced_entry_an_unused_one_and_one_that_does_not_fit_are_dropped() {
        let limit = LONGEST_UNUSED.as_secs();
        let large = vec![b'e'; MOST_BYTES / 2];
        let entries = vec![
            entry(1, 1, 0, b"a"),
            entry(1, 1, 0, b"b"),
            entry(2, 1, limit, b"c"),
            entry(3, 1, limit + 1, b"d"),
            entry(4, 1, 1, &large),
            entry(5, 1, 2, &large),
        ];
        assert_eq!(kept(entries), b"aec");
    }
}
