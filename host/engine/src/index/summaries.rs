//! The summary of each file, made at most once.

use crate::files::{read, resolve_links};
use prose_core::index::Imports;
use prose_core::{Source, encoding};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io, panic, thread};

/// One more thread is worth starting for this many files.
const FILES_PER_HELPER: usize = 8;

/// Whether one worker's question may be spread over the processor.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cores {
    /// Other workers are likely to be at work.
    Busy,
    Idle,
}

/// Keeps summaries from one run to the next.
pub trait SummaryCache: Send + Sync {
    /// What `make` makes of the content of the file at `path`, now or in an earlier run.
    fn summary(&self, path: &Path, make: &dyn Fn(Vec<u8>) -> Vec<u8>) -> io::Result<Arc<[u8]>>;
}

/// The summaries of one run, for all of its projects. Make a new one to see changes.
#[derive(Default)]
pub struct Summaries {
    /// Texts that stand for files, by their real paths.
    buffers: HashMap<PathBuf, String>,
    cache: Option<Arc<dyn SummaryCache>>,
    slots: Mutex<HashMap<PathBuf, Arc<Mutex<Slot>>>>,
}

#[derive(Default)]
enum Slot {
    #[default]
    Unread,
    /// The content of a file that this run has since rewritten.
    Kept(Vec<u8>),
    Made(Option<Encoded>),
}

/// A summary as bytes: a digest of its names, the length of its imports, its imports and its names.
///
/// Most uses need only one of those, and the main process never needs to decode the names.
#[derive(Clone)]
pub(super) struct Encoded(Arc<[u8]>);

impl Encoded {
    /// There are no bytes for a text that does not parse.
    fn bytes_for(text: String) -> Vec<u8> {
        // A fault of the parser's costs one module, as it would cost one file in a worker.
        let summary = panic::catch_unwind(|| Source::parse(text).map(Source::into_summary));
        let Ok(Ok(summary)) = summary else { return Vec::new() };
        let imports = postcard::to_stdvec(&summary.imports).unwrap_or_default();
        let names = postcard::to_stdvec(&summary.names).unwrap_or_default();
        let length = imports.len() as u64;
        [&digest(&names).to_le_bytes()[..], &length.to_le_bytes(), &imports, &names].concat()
    }

    fn bytes_for_content(content: Vec<u8>) -> Vec<u8> {
        encoding::decode(content).map(Self::bytes_for).unwrap_or_default()
    }

    /// That of a namespace package.
    pub fn of_empty_module() -> Self {
        Self(Self::bytes_for(String::new()).into())
    }

    fn parts(&self) -> Option<(u64, &[u8], &[u8])> {
        let (digest, rest) = self.0.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (imports, names) =
            rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
        Some((u64::from_le_bytes(*digest), imports, names))
    }

    pub fn imports(&self) -> Option<Imports> {
        let (_, imports, _) = self.parts()?;
        postcard::from_bytes(imports).ok()
    }

    /// Its encoded names, with their digest.
    pub fn names(&self) -> Option<(&[u8], u64)> {
        let (digest, _, names) = self.parts()?;
        Some((names, digest))
    }
}

pub(super) fn digest(bytes: &[u8]) -> u64 {
    let hash = Sha256::digest(bytes);
    hash.first_chunk().map_or(0, |first| u64::from_le_bytes(*first))
}

impl Summaries {
    /// Each of `buffers` is an absolute path, which need not exist, and the text that stands for it.
    pub fn new(
        buffers: impl IntoIterator<Item = (PathBuf, String)>,
        cache: Option<Arc<dyn SummaryCache>>,
    ) -> Self {
        let buffers = buffers.into_iter().map(|(path, text)| (real_path(&path), text)).collect();
        Self { buffers, cache, ..Self::default() }
    }

    /// Call this before a file is rewritten. Its summary stays that of `content` for the rest of the
    /// run, so that no answer depends on which file was done first.
    pub fn keep(&self, path: &Path, content: &[u8]) {
        let slot = self.slot(path);
        let mut slot = lock(&slot);
        if matches!(*slot, Slot::Unread) {
            *slot = Slot::Kept(content.to_vec());
        }
    }

    pub(super) fn buffer_paths(&self) -> Vec<PathBuf> {
        self.buffers.keys().cloned().collect()
    }

    /// The summary of a file, or `None` if it cannot be read.
    pub(super) fn get(&self, path: &Path) -> Option<Encoded> {
        let slot = self.slot(path);
        self.fill(path, &mut lock(&slot))
    }

    /// Makes the summaries of `paths`, but for those that another thread is making. Workers that want
    /// the same modules thus share the work.
    pub(super) fn prepare(&self, paths: &[Arc<Path>], cores: Cores) {
        let next = AtomicUsize::new(0);
        let mut helpers = 0;
        if cores == Cores::Idle && paths.len() >= FILES_PER_HELPER {
            let other_cores = thread::available_parallelism().map_or(1, NonZero::get) - 1;
            helpers = other_cores.min(paths.len() / FILES_PER_HELPER);
        }
        thread::scope(|scope| {
            for _ in 0..helpers {
                // If it cannot start, the others do its share.
                let _ = thread::Builder::new()
                    .spawn_scoped(scope, || self.fill_free_slots(paths, &next));
            }
            self.fill_free_slots(paths, &next);
        });
    }

    fn fill_free_slots(&self, paths: &[Arc<Path>], next: &AtomicUsize) {
        while let Some(path) = paths.get(next.fetch_add(1, Relaxed)) {
            if let Ok(mut slot) = self.slot(path).try_lock() {
                self.fill(path, &mut slot);
            }
        }
    }

    /// Whether the summary of a file is made, or being made.
    pub(super) fn has(&self, path: &Path) -> bool {
        lock(&self.slots).contains_key(path)
    }

    fn slot(&self, path: &Path) -> Arc<Mutex<Slot>> {
        Arc::clone(lock(&self.slots).entry(path.to_owned()).or_default())
    }

    fn fill(&self, path: &Path, slot: &mut Slot) -> Option<Encoded> {
        let summary = match std::mem::take(slot) {
            Slot::Made(summary) => summary,
            Slot::Kept(content) => Some(Encoded(Encoded::bytes_for_content(content).into())),
            Slot::Unread => self.read(path).ok().map(Encoded),
        };
        *slot = Slot::Made(summary.clone());
        summary
    }

    fn read(&self, path: &Path) -> io::Result<Arc<[u8]>> {
        if !self.buffers.is_empty()
            && let Some(text) = self.buffers.get(&real_path(path))
        {
            return Ok(Encoded::bytes_for(text.clone()).into());
        }
        if let Some(cache) = &self.cache {
            return cache.summary(path, &Encoded::bytes_for_content);
        }
        let content = read::file(path, fs::metadata(path)?.len())?;
        Ok(Encoded::bytes_for_content(content).into())
    }
}

/// `path` without links, as far as it exists.
fn real_path(path: &Path) -> PathBuf {
    for existing in path.ancestors() {
        if let (Ok(mut real), Ok(rest)) = (resolve_links(existing), path.strip_prefix(existing)) {
            real.extend(rest);
            return real;
        }
    }
    path.to_owned()
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
