//! Finds all import roots of a workspace, to look up a module that another root holds.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use super::folder::{self, Contents};
use super::layout::Layout;
use super::place::{Kind, Place, location_in};
use super::src_folders::SrcFolders;

/// How many levels below the top an import root is looked for.
const DEEPEST: usize = 8;

/// What the workspace can import, by top-level name.
#[derive(Default)]
pub(super) struct Roots {
    by_name: HashMap<String, Vec<Entry>>,
}

/// A package or module, and its path without an extension.
#[derive(PartialEq)]
struct Entry {
    name: String,
    location: PathBuf,
}

impl Roots {
    /// Configured roots come first, then those of distributions, then the rest.
    pub fn discover(top: &Path, src: &SrcFolders, layout: &Layout) -> Self {
        let mut roots = Self::default();
        for folder in src.folders() {
            roots.add_root(folder);
        }
        let mut guessed = Vec::new();
        let mut waiting = VecDeque::from([(top.to_owned(), 0)]);
        while let Some((folder, depth)) = waiting.pop_front() {
            if src.split(&folder).is_some() {
                continue;
            }
            let place = layout.place(&folder);
            roots.add_declared(&folder, &place);
            if place.package.is_empty() {
                if folder == top || is_shared(&folder, &place) {
                    roots.add_root(&folder);
                } else {
                    guessed.push(folder.clone());
                }
            }
            if place.kind == Kind::Certain || depth == DEEPEST {
                continue;
            }
            for name in Contents::of(&folder).folders {
                let inner = folder.join(name);
                if !inner.is_symlink() && !folder::is_made_by_tools(&inner) {
                    waiting.push_back((inner, depth + 1));
                }
            }
        }
        // Their single files are left out: one script's `requests.py` is not what others import.
        for root in guessed {
            roots.add_packages(&root, &Contents::of(&root));
        }
        roots
    }

    /// The paths, without an extension, at which the roots may hold `module`.
    pub fn locations(&self, module: &str) -> Vec<PathBuf> {
        let entries = self.by_name.get(top_level(module)).map(Vec::as_slice).unwrap_or_default();
        entries.iter().filter_map(|e| location_in(&e.location, &e.name, module)).collect()
    }

    fn add_declared(&mut self, folder: &Path, place: &Place) {
        let Some(distribution) = place.distribution.as_ref().filter(|d| d.folder == folder) else {
            return;
        };
        for (declared, package) in &distribution.declared {
            if package.is_empty() {
                self.add_root(declared);
            } else {
                self.add(package, declared.clone());
            }
        }
    }

    fn add_root(&mut self, root: &Path) {
        let contents = Contents::of(root);
        self.add_packages(root, &contents);
        for name in contents.files.iter().filter_map(|file| folder::module_stem(file)) {
            self.add(name, root.join(name));
        }
    }

    fn add_packages(&mut self, root: &Path, contents: &Contents) {
        for name in &contents.folders {
            self.add(name, root.join(name));
        }
    }

    fn add(&mut self, name: &str, location: PathBuf) {
        // Only the importer's own root comes before the standard library on `sys.path`.
        if folder::is_standard(top_level(name)) {
            return;
        }
        let entry = Entry { name: name.to_owned(), location };
        let entries = self.by_name.entry(top_level(name).to_owned()).or_default();
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
}

/// Whether the root `folder` is one that gets installed, so that other roots can import from it.
fn is_shared(folder: &Path, place: &Place) -> bool {
    folder.ends_with("src") || place.distribution.as_ref().is_some_and(|d| d.folder == folder)
}

fn top_level(module: &str) -> &str {
    module.split('.').next().unwrap_or(module)
}
