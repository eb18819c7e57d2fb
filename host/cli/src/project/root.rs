//! A folder that paths are counted from.

use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

/// A folder, and the working folder. (`PathBuf` cannot be sent to a worker unless it is UTF-8.)
#[derive(Clone, Serialize, Deserialize)]
pub struct Root {
    folder: OsString,
    here: OsString,
}

impl Root {
    pub fn new(folder: &Path, here: &Path) -> Self {
        let folder = here.join(folder);
        let folder = folder.canonicalize().unwrap_or_else(|_| normal(&folder));
        Self { folder: folder.into(), here: here.into() }
    }

    pub fn folder(&self) -> &Path {
        self.folder.as_ref()
    }

    /// A path from this folder, as a user in the working folder would write it.
    pub fn join(&self, path: &str) -> PathBuf {
        let path = self.folder().join(path);
        path.strip_prefix(&self.here).map_or_else(|_| path.clone(), Into::into)
    }

    /// A path from the working folder, made absolute. It starts with this folder if it lies in it.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        let mut path = normal(&Path::new(&self.here).join(path));
        // The way there may lead through a link.
        if !path.starts_with(self.folder())
            && let Some((parent, name)) = path.parent().zip(path.file_name())
            && let Ok(parent) = parent.canonicalize()
        {
            path = parent.join(name);
        }
        path
    }

    /// A path from the working folder, as seen from this one, with `/` between its parts.
    pub fn relative(&self, path: &Path) -> String {
        let path = self.absolute(path);
        let (ours, theirs) = (self.folder().components(), path.components());
        let shared = ours.clone().zip(theirs.clone()).take_while(|(a, b)| a == b).count();
        let down = theirs.skip(shared).map(|part| part.as_os_str().to_string_lossy());
        ours.skip(shared).map(|_| "..".into()).chain(down).collect::<Vec<_>>().join("/")
    }
}

/// Without `.` and `..`.
fn normal(path: &Path) -> PathBuf {
    let mut result = PathBuf::with_capacity(path.as_os_str().len());
    for part in path.components() {
        match part {
            Component::ParentDir => drop(result.pop()),
            part => result.push(part),
        }
    }
    result
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn paths_read_the_same_from_any_working_folder() {
        let seen = |here: &str, path: &str| {
            Root::new("/no/app".as_ref(), here.as_ref()).relative(path.as_ref())
        };
        assert_eq!(seen("/no/app/src", "./a.py"), "src/a.py");
        assert_eq!(seen("/no/lib", "../app/src/a.py"), "src/a.py");
        assert_eq!(seen("/no/app", "/no/lib/b.py"), "../lib/b.py");
    }
}
