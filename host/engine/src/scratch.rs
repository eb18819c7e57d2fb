//! A temporary tree of files, for tests.

use std::fs;
use std::path::Path;

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// A folder with an empty file at each of the space-separated `paths`.
    pub fn new(paths: &str) -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        for path in paths.split_whitespace() {
            tree.write(path, "");
        }
        tree
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

impl std::ops::Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        self.0.path()
    }
}
