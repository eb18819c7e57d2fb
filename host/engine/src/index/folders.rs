//! The modules in each folder. One listing answers every question about a folder, misses too.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

/// The forms in which a folder holds one name.
#[derive(Clone, Copy, Default)]
pub(super) struct Forms {
    pub is_folder: bool,
    pub has_source: bool,
    pub has_stub: bool,
    pub is_compiled: bool,
}

type Listing = HashMap<Box<str>, Forms>;

pub(super) struct Folders {
    listings: HashMap<PathBuf, Listing>,
    /// Files that count whether or not they are on disk.
    unsaved: Vec<PathBuf>,
}

impl Folders {
    pub fn new(unsaved: Vec<PathBuf>) -> Self {
        Self { listings: HashMap::new(), unsaved }
    }

    /// The forms in which `folder` holds `name`. As in Python, the case of its letters counts.
    pub fn forms(&mut self, folder: &Path, name: &str) -> Forms {
        if let Some(listing) = self.listings.get(folder) {
            return listing.get(name).copied().unwrap_or_default();
        }
        let listing = self.list(folder);
        let forms = listing.get(name).copied().unwrap_or_default();
        self.listings.insert(folder.to_owned(), listing);
        forms
    }

    fn list(&self, folder: &Path) -> Listing {
        let mut listing = Listing::new();
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let Ok(mut kind) = entry.file_type() else { continue };
            if kind.is_symlink() {
                let Ok(target) = fs::metadata(entry.path()) else { continue };
                kind = target.file_type();
            }
            // Opening a named pipe would wait for ever.
            if kind.is_dir() || kind.is_file() {
                add(&mut listing, &entry.file_name(), kind.is_dir());
            }
        }
        for file in &self.unsaved {
            let Ok(below) = file.strip_prefix(folder) else { continue };
            let mut parts = below.iter();
            if let Some(name) = parts.next() {
                add(&mut listing, name, parts.next().is_some());
            }
        }
        listing
    }
}

fn add(listing: &mut Listing, name: &OsStr, is_folder: bool) {
    let Some(name) = name.to_str() else { return };
    if is_folder {
        listing.entry(name.into()).or_default().is_folder = true;
        return;
    }
    match name.split_once('.') {
        Some((stem, "py")) => listing.entry(stem.into()).or_default().has_source = true,
        Some((stem, "pyi")) => listing.entry(stem.into()).or_default().has_stub = true,
        Some((stem, _)) if name.ends_with(".so") || name.ends_with(".pyd") => {
            listing.entry(stem.into()).or_default().is_compiled = true;
        }
        _ => {}
    }
}
