//! The folder that a configuration file's paths count from.

use serde::{Deserialize, Serialize};
use std::path::Path;

/// A folder, as seen from the project's root. The default is the root itself.
///
/// It holds no absolute path, so a project gives the same one wherever it is checked out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Base {
    /// The names that lead down to the root, from the deepest folder that holds both.
    to_root: Vec<String>,
    /// The names that lead from there down to this folder.
    to_folder: Vec<String>,
}

impl Base {
    /// `folder` as seen from `root`. Both are absolute, and have no `..` in them.
    pub fn new(root: &Path, folder: &Path) -> Self {
        let shared = root.iter().zip(folder).take_while(|(ours, theirs)| ours == theirs).count();
        Self { to_root: names_after(root, shared), to_folder: names_after(folder, shared) }
    }

    /// A path that counts from this folder, as seen from the root.
    pub fn join(&self, path: &str) -> String {
        if Path::new(path).is_absolute() {
            return path.to_owned();
        }
        let mut joined = "../".repeat(self.to_root.len());
        for name in &self.to_folder {
            joined.push_str(name);
            joined.push('/');
        }
        joined + path
    }

    pub(super) fn is_root(&self) -> bool {
        self.to_root.is_empty() && self.to_folder.is_empty()
    }

    pub(super) fn is_within_root(&self) -> bool {
        self.to_root.is_empty()
    }

    /// A path that counts from the root, as seen from this folder.
    pub(super) fn view(&self, path: &str) -> String {
        let mut names: Vec<&str> = self.to_root.iter().map(String::as_str).collect();
        for name in path.split('/') {
            if name == ".." && names.last().is_some_and(|&last| last != "..") {
                names.pop();
            } else {
                names.push(name);
            }
        }
        let pairs = names.iter().zip(&self.to_folder);
        let shared = pairs.take_while(|(name, own)| *name == own).count();
        "../".repeat(self.to_folder.len() - shared) + &names[shared..].join("/")
    }
}

fn names_after(path: &Path, skipped: usize) -> Vec<String> {
    path.iter().skip(skipped).map(|name| name.to_string_lossy().into_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn base(root: &str, folder: &str) -> Base {
        Base::new(root.as_ref(), folder.as_ref())
    }

    #[test]
    fn a_path_is_seen_from_a_folder_below_above_or_beside_the_root() {
        assert_eq!(base("/r", "/r/libs/a").view("libs/a/x.py"), "x.py");
        assert_eq!(base("/r", "/r/libs/a").view("libs/b/x.py"), "../b/x.py");
        assert_eq!(base("/r/app", "/r").view("gen/x.py"), "app/gen/x.py");
        assert_eq!(base("/r/app", "/r/org").view("x.py"), "../app/x.py");
        assert_eq!(base("/r/app", "/r/org").view("../org/x.py"), "x.py");
    }

    #[test]
    fn a_stated_path_is_seen_from_the_root() {
        assert_eq!(base("/r/app", "/r/org").join("rules.toml"), "../org/rules.toml");
        assert_eq!(base("/r", "/r").join("rules.toml"), "rules.toml");
    }
}
