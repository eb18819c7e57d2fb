//! Reads a source file, and never more of it than the limit.

use prose_core::{Source, notebook};
use std::io::{self, Read};
use std::path::Path;

/// A notebook holds its outputs too, and those can be far larger than any code.
const MAX_NOTEBOOK_SIZE: usize = 256 << 20;

/// Reads the file at `path`, which was `size` bytes long when it was found.
pub fn file(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    bounded(std::fs::File::open(path)?, size, limit(path))
}

/// Reads standard input, which stands for the file `name`.
pub fn stdin(name: &Path) -> io::Result<Vec<u8>> {
    bounded(io::stdin().lock(), 0, limit(name))
}

fn limit(path: &Path) -> u64 {
    let limit = if notebook::is_notebook(path) { MAX_NOTEBOOK_SIZE } else { Source::MAX_SIZE };
    limit as u64
}

fn bounded(from: impl Read, size: u64, limit: u64) -> io::Result<Vec<u8>> {
    if size > limit {
        return Err(too_large(limit));
    }
    // The file may have grown since its size was taken.
    let mut bytes = Vec::with_capacity(size as usize);
    from.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(too_large(limit));
    }
    Ok(bytes)
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("the file is larger than {} MiB: exclude it", limit >> 20))
}
