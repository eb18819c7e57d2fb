//! Reads a source file, and never more of it than the limit.

use prose_core::Source;
use std::io::{self, Read};
use std::path::Path;

/// Reads the file at `path`, which was `size` bytes long when it was found.
pub fn file(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    bounded(std::fs::File::open(path)?, size)
}

pub fn stdin() -> io::Result<Vec<u8>> {
    bounded(io::stdin().lock(), 0)
}

fn bounded(from: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let limit = Source::MAX_SIZE as u64;
    let mut bytes = Vec::new();
    if size <= limit {
        bytes.reserve_exact(size as usize);
        from.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Err(io::Error::other(format!(
            "the file is larger than {} MiB: exclude it",
            limit >> 20
        )));
    }
    Ok(bytes)
}
