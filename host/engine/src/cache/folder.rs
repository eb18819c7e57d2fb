//! The cache's folder: where it is, which files in it are ours, and how large it may grow.

use crate::files::Digest;
use etcetera::BaseStrategy;
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs};

/// What has not been used for this long is dropped.
pub(super) const LONGEST_UNUSED: Duration = Duration::from_secs(30 * 24 * 60 * 60);
const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 2048;

/// The user may name a folder that holds other things too, so ours are in one below it.
const SUBFOLDER: &str = "results";
const EXTENSION: &str = ".prose-cache";
const UNFINISHED_PREFIX: &str = "unfinished-";

/// A file of the cache that could not be removed.
#[derive(Debug, thiserror::Error)]
#[error("cannot remove {}: {cause}", path.display())]
pub struct CleanError {
    path: PathBuf,
    cause: io::Error,
}

/// Where the cache is kept. The folder is made when the first file is written.
#[derive(Clone, Debug)]
pub struct CacheFolder(PathBuf);

struct CacheFile {
    path: PathBuf,
    size: u64,
    written: SystemTime,
}

impl CacheFolder {
    /// `PROSE_CACHE_DIR`, or else the user's cache folder. There is none for a user with no home.
    pub fn find() -> Option<Self> {
        if let Some(named) = env::var_os("PROSE_CACHE_DIR").filter(|named| !named.is_empty()) {
            return Some(Self::at(named.as_ref()));
        }
        let users = etcetera::choose_base_strategy().ok()?.cache_dir();
        // A relative one would lie in the project, which could bring forged results.
        users.is_absolute().then(|| Self::at(&users.join("prose")))
    }

    /// As [`CacheFolder::find`], unless `PROSE_NO_CACHE` switches the cache off.
    pub fn find_if_wanted() -> Option<Self> {
        let switch = env::var("PROSE_NO_CACHE").unwrap_or_default().to_ascii_lowercase();
        let is_wanted = ["", "0", "false", "no", "off"].contains(&switch.as_str());
        if is_wanted { Self::find() } else { None }
    }

    pub(super) fn at(folder: &Path) -> Self {
        Self(folder.join(SUBFOLDER))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Removes the files that prose has written there, and returns how many they were.
    pub fn clean(&self) -> Result<usize, CleanError> {
        let files = match self.list() {
            Ok(files) => files,
            Err(error) if is_absent(&error) => return Ok(0),
            Err(cause) => return Err(CleanError { path: self.0.clone(), cause }),
        };
        for file in &files {
            match fs::remove_file(&file.path) {
                Err(cause) if !is_absent(&cause) => {
                    return Err(CleanError { path: file.path.clone(), cause });
                }
                _ => {}
            }
        }
        // This fails if anyone else keeps files there, and then the folder is to stay.
        let _ = fs::remove_dir(&self.0);
        Ok(files.len())
    }

    pub(super) fn read(&self, name: Digest) -> Option<Vec<u8>> {
        let path = self.file(name);
        // Reading a pipe might never end.
        let metadata = fs::metadata(&path).ok()?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return None;
        }
        fs::read(path).ok()
    }

    /// Another run sees either the old file or the whole new one.
    pub(super) fn write(&self, name: Digest, bytes: &[u8]) -> io::Result<()> {
        let mut folder = fs::DirBuilder::new();
        // The cache holds lines of the user's code.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        folder.recursive(true).create(&self.0)?;

        let mut names = tempfile::Builder::new();
        let mut file = names.prefix(UNFINISHED_PREFIX).suffix(EXTENSION).tempfile_in(&self.0)?;
        file.write_all(bytes)?;
        file.into_temp_path().persist(self.file(name))?;
        Ok(())
    }

    /// Removes the files that are too old, and then the oldest until the rest fit.
    pub(super) fn trim(&self) {
        self.trim_to(MOST_BYTES, MOST_FILES);
    }

    fn trim_to(&self, most_bytes: u64, most_files: usize) {
        let mut files = self.list().unwrap_or_default();
        files.sort_by_key(|file| std::cmp::Reverse(file.written));
        let mut bytes = 0;
        for (index, file) in files.iter().enumerate() {
            bytes += file.size;
            let is_old = file.written.elapsed().is_ok_and(|age| age > LONGEST_UNUSED);
            if is_old || bytes > most_bytes || index >= most_files {
                let _ = fs::remove_file(&file.path);
            }
        }
    }

    fn file(&self, name: Digest) -> PathBuf {
        self.0.join(format!("{name}{EXTENSION}"))
    }

    fn list(&self) -> io::Result<Vec<CacheFile>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.0)? {
            let entry = entry?;
            if is_our_name(&entry.file_name())
                && let Ok(metadata) = entry.metadata()
                && metadata.is_file()
            {
                let written = metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH);
                files.push(CacheFile { path: entry.path(), size: metadata.len(), written });
            }
        }
        Ok(files)
    }
}

fn is_our_name(name: &OsStr) -> bool {
    let Some(stem) = name.to_str().and_then(|name| name.strip_suffix(EXTENSION)) else {
        return false;
    };
    let is_digest = stem.len() == 2 * Digest::LENGTH && stem.bytes().all(|b| b.is_ascii_hexdigit());
    is_digest || stem.starts_with(UNFINISHED_PREFIX)
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    const DAY: Duration = Duration::from_secs(24 * 60 * 60);

    /// A cache with a file of ten bytes for each age, in days.
    fn filled(tree: &Scratch, ages: &[u8]) -> CacheFolder {
        let folder = CacheFolder::at(tree);
        for &age in ages {
            let name = Digest::of(&[age]);
            folder.write(name, &[0; 10]).unwrap();
            let file = fs::File::options().write(true).open(folder.file(name)).unwrap();
            file.set_modified(SystemTime::now() - DAY * u32::from(age)).unwrap();
        }
        folder
    }

    fn ages_left(folder: &CacheFolder) -> Vec<u8> {
        (0..50).filter(|&age| folder.read(Digest::of(&[age])).is_some()).collect()
    }

    #[test]
    fn trimming_drops_what_is_old_and_then_the_oldest() {
        let tree = Scratch::new("");
        let folder = filled(&tree, &[3, 1, 29, 31, 2]);
        folder.trim();
        assert_eq!(ages_left(&folder), [1, 2, 3, 29]);
        folder.trim_to(30, 100);
        assert_eq!(ages_left(&folder), [1, 2, 3]);
        folder.trim_to(100, 2);
        assert_eq!(ages_left(&folder), [1, 2]);
    }

    #[test]
    fn a_file_larger_than_the_whole_cache_is_not_read() {
        let tree = Scratch::new("");
        let folder = filled(&tree, &[1, 2]);
        let file = fs::File::options().write(true).open(folder.file(Digest::of(&[1]))).unwrap();
        file.set_len(MOST_BYTES + 1).unwrap();
        assert_eq!(ages_left(&folder), [2]);
    }

    #[test]
    fn cleaning_leaves_other_files() {
        let others = ["notes.txt", "results/notes.txt", "results/mine.prose-cache"];
        let tree = Scratch::new(&others.join(" "));
        let folder = filled(&tree, &[1, 2]);
        tree.write("results/unfinished-abc.prose-cache", "");
        assert_eq!(folder.clean().unwrap(), 3);
        assert!(ages_left(&folder).is_empty());
        assert!(others.iter().all(|name| tree.join(name).exists()));
    }
}
