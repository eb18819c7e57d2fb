//! Asks the cache about many files at once.

use crate::cache::ProjectCache;
use crate::job::{Job, Task};
use crate::outcome::Analysis;
use crate::workers::Setup;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Threads take this many jobs at a time. For fewer, none is started.
const CHUNK: usize = 64;

/// What the cache has for each of `jobs`. `caches` and `setups` are by [`ProjectId`](crate::ProjectId).
pub(super) fn look_up(
    caches: &[Option<ProjectCache>],
    setups: &[Setup],
    task: Task,
    jobs: &[Job],
) -> Vec<Option<Box<Analysis>>> {
    let mut found = Vec::new();
    found.resize_with(jobs.len(), || None);
    if caches.iter().all(Option::is_none) {
        return found;
    }
    let chunks = Mutex::new(jobs.chunks(CHUNK).zip(found.chunks_mut(CHUNK)));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..cores.min(jobs.len().div_ceil(CHUNK)) {
            // With fewer threads it is only slower.
            let _ =
                thread::Builder::new().spawn_scoped(scope, || fill(caches, setups, task, &chunks));
        }
        fill(caches, setups, task, &chunks);
    });
    found
}

fn fill<'a>(
    caches: &[Option<ProjectCache>],
    setups: &[Setup],
    task: Task,
    chunks: &Mutex<impl Iterator<Item = (&'a [Job], &'a mut [Option<Box<Analysis>>])>>,
) {
    loop {
        let next = chunks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let Some((jobs, found)) = next else { return };
        for (job, found) in jobs.iter().zip(found) {
            if let Some(cache) = &caches[job.project.0] {
                *found = cache.analysis(task, job, setups[job.project.0].index.as_deref());
            }
        }
    }
}
