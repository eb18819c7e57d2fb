//! The ignore files that bear on one folder.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The names of a folder's ignore files. The later one wins.
pub(super) const NAMES: [&str; 2] = [".gitignore", ".ignore"];

/// Ignore files, outermost first. All paths are absolute.
#[derive(Clone, Default)]
pub(super) struct Ignores(Vec<Arc<Gitignore>>);

impl Ignores {
    /// The files in the folders above `folder`, up to its repository's root if it has one.
    pub(super) fn above(folder: &Path) -> Self {
        let mut folders = Vec::new();
        for folder in folder.ancestors() {
            let is_root = folder.join(".git").exists();
            folders.push((folder, is_root));
            if is_root {
                break;
            }
        }
        let mut ignores = Self::default();
        for &(folder, is_root) in folders.iter().skip(1).rev() {
            if is_root {
                ignores.enter_repository(folder);
            }
            NAMES.iter().for_each(|name| ignores.add(folder, name));
        }
        ignores
    }

    /// Starts afresh at the root of a repository.
    pub(super) fn enter_repository(&mut self, root: &Path) {
        self.0.clear();
        self.add(root, ".git/info/exclude");
    }

    /// Adds the patterns of the file `name` in `folder`. Like git, it passes over what is amiss.
    pub(super) fn add(&mut self, folder: &Path, name: &str) {
        let path = folder.join(name);
        let Some(Ok(bytes)) = path.is_file().then(|| fs::read(&path)) else {
            return;
        };
        let mut builder = GitignoreBuilder::new(folder);
        for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines() {
            let _ = builder.add_line(None, line);
        }
        let patterns = builder.build().ok().filter(|patterns| !patterns.is_empty());
        self.0.extend(patterns.map(Arc::new));
    }

    /// Whether the entry `name` of `folder` is ignored.
    pub(super) fn hide(&self, folder: &Path, name: &Path, is_folder: bool) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let path = folder.join(name);
        let mut verdicts = self.0.iter().rev().map(|file| file.matched(&path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }
}
