//! A folder that the walk is to list, with its path in each form that is needed.

use super::ignores::Ignores;
use super::scopes::Scope;
use std::cell::OnceCell;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) struct Folder {
    /// As the user would write it: empty for the working folder.
    pub shown: PathBuf,
    /// Absolute, through no link.
    pub real: PathBuf,
    /// Absolute, through links where the project has them: Python names a module by its link.
    pub absolute: PathBuf,
    /// From the project's root. It is empty, or ends in `/`.
    pub from_root: String,
    /// Its dotted name, once a file in it has needed that.
    pub package: OnceCell<String>,
    pub ignores: Ignores,
    pub scope: Arc<Scope>,
    pub is_named: bool,
}

impl Folder {
    pub fn new(shown: PathBuf, real: PathBuf, scope: Arc<Scope>, ignores: Ignores) -> Self {
        let root = &scope.configuration.root;
        let absolute = root.absolute_folder(&shown);
        let mut from_root = root.way_to(&absolute);
        if !from_root.is_empty() {
            from_root.push('/');
        }
        Self {
            shown,
            real,
            absolute,
            from_root,
            package: OnceCell::new(),
            ignores,
            scope,
            is_named: false,
        }
    }

    pub fn path_from_root(&self, name: &OsStr) -> String {
        // With room for the `/` of a folder.
        let mut path = String::with_capacity(self.from_root.len() + name.len() + 1);
        path.push_str(&self.from_root);
        path.push_str(&name.to_string_lossy());
        path
    }

    pub fn child(&self, name: &OsStr) -> Self {
        let shown = join(&self.shown, name);
        let real = join(&self.real, name);
        let scope = Arc::clone(&self.scope);
        // From above the root, the way down may lead into it.
        if self.from_root.ends_with("../") {
            return Self::new(shown, real, scope, self.ignores.clone());
        }
        Self {
            shown,
            real,
            absolute: join(&self.absolute, name),
            from_root: self.path_from_root(name) + "/",
            package: OnceCell::new(),
            ignores: self.ignores.clone(),
            scope,
            is_named: false,
        }
    }

    pub fn is_excluded(&self) -> bool {
        self.scope.configuration.excludes(self.from_root.trim_end_matches('/'))
    }
}

/// As `Path::join`, with one allocation in place of two.
pub(super) fn join(folder: &Path, name: &OsStr) -> PathBuf {
    let mut path = PathBuf::with_capacity(folder.as_os_str().len() + 1 + name.len());
    path.push(folder);
    path.push(name);
    path
}
