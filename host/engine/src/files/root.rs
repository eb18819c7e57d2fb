//! A folder that paths are counted from.

use super::real::resolve_links;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf};

/// The working folder is gone, or cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("the working folder: {0}")]
pub struct WorkingFolderError(io::Error);

pub fn working_folder() -> Result<PathBuf, WorkingFolderError> {
    std::env::current_dir().map_err(WorkingFolderError)
}

/// A folder, and the working folder. (`PathBuf` cannot be sent to a worker unless it is UTF-8.)
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Root {
    folder: OsString,
    here: OsString,
}

impl Root {
    pub fn new(folder: &Path, here: &Path) -> Self {
        let folder = here.join(folder);
        let folder = resolve_links(&folder).unwrap_or_else(|_| without_dots(&folder));
        Self { folder: folder.into(), here: here.into() }
    }

    /// It is absolute, and leads through no link.
    pub fn folder(&self) -> &Path {
        self.folder.as_ref()
    }

    pub fn working_folder(&self) -> &Path {
        self.here.as_ref()
    }

    /// A path from this folder, as a user in the working folder would write it.
    pub fn join(&self, path: &str) -> PathBuf {
        let path = self.folder().join(path);
        path.strip_prefix(&self.here).unwrap_or(&path).to_owned()
    }

    /// A file's path from the working folder, made absolute. It starts with this folder if it lies in it.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        let path = without_dots(&self.working_folder().join(path));
        if path.starts_with(self.folder()) {
            return path;
        }
        match path.parent().zip(path.file_name()) {
            Some((parent, name)) => self.absolute_folder(parent).join(name),
            None => path,
        }
    }

    /// As [`Root::absolute`], for a folder.
    pub fn absolute_folder(&self, folder: &Path) -> PathBuf {
        let folder = without_dots(&self.working_folder().join(folder));
        if folder.starts_with(self.folder()) {
            return folder;
        }
        // The way there may lead through a link.
        resolve_links(&folder).unwrap_or(folder)
    }

    /// A file's path from the working folder, as seen from this one, with `/` between its parts.
    pub fn relative(&self, path: &Path) -> String {
        self.way_to(&self.absolute(path))
    }

    /// An absolute path as seen from this folder, with `/` between its parts.
    pub fn way_to(&self, path: &Path) -> String {
        let pairs = self.folder().components().zip(path.components());
        let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
        let mut parts = Vec::new();
        for _ in self.folder().components().skip(shared) {
            parts.push("..".into());
        }
        for part in path.components().skip(shared) {
            parts.push(part.as_os_str().to_string_lossy());
        }
        parts.join("/")
    }
}

/// `path` without `.` and `..`. Links stay, since Python names a module by its link.
pub(crate) fn without_dots(path: &Path) -> PathBuf {
    let mut result = PathBuf::with_capacity(path.as_os_str().len());
    for part in path.components() {
        if part == Component::ParentDir {
            result.pop();
        } else {
            result.push(part);
        }
    }
    result
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn seen_from_app(here: &str, path: &str) -> String {
        Root::new("/no/app".as_ref(), here.as_ref()).relative(path.as_ref())
    }

    #[test]
    fn paths_read_the_same_from_any_working_folder() {
        assert_eq!(seen_from_app("/no/app/src", "./a.py"), "src/a.py");
        assert_eq!(seen_from_app("/no/lib", "../app/src/a.py"), "src/a.py");
        assert_eq!(seen_from_app("/no/app", "/no/lib/b.py"), "../lib/b.py");
    }
}
