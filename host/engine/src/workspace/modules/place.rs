//! Where a folder stands among the modules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::metadata::Distribution;
use crate::workspace::peek;

/// A folder's dotted name, and how that is known.
#[derive(Clone)]
pub(super) struct Place {
    /// The folder that the name counts from.
    pub root: Arc<Path>,
    /// The name of `root` itself. It is empty unless metadata renames that folder.
    root_package: String,
    /// The folder's dotted name. It is empty for an import root.
    pub package: String,
    pub kind: Kind,
    /// The nearest distribution at or above the folder.
    pub distribution: Option<Arc<Distribution>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Above or beside every project.
    Outside,
    /// An import root, each of whose folders may be a package or another root.
    Root,
    /// Taken for a namespace package, since nothing says otherwise.
    Assumed,
    /// Known to be a package, or a root of nothing but packages.
    Certain,
}

impl Place {
    pub fn new_root(folder: &Path, kind: Kind) -> Self {
        Self {
            root: folder.into(),
            root_package: String::new(),
            package: String::new(),
            kind,
            distribution: None,
        }
    }

    /// The folder at `path` in a configured `root`.
    pub fn below(root: &Path, path: &Path) -> Self {
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
        Self { package: parts.join("."), ..Self::new_root(root, Kind::Certain) }
    }

    /// Where `module` would be, if it counted from the same root as this folder.
    pub fn location_of(&self, module: &str) -> Option<PathBuf> {
        location_in(&self.root, &self.root_package, module)
    }

    /// `folder`, which is in this one, as an import root of its own.
    pub fn inner_root(&self, folder: &Path) -> Self {
        Self { distribution: self.distribution.clone(), ..Self::new_root(folder, Kind::Root) }
    }

    /// `folder`, which is in this one, as a package.
    pub fn inner_package(&self, folder: &Path, kind: Kind) -> Self {
        let mut inner = self.clone();
        inner.kind = kind;
        if !inner.package.is_empty() {
            inner.package.push('.');
        }
        inner.package.push_str(&folder.file_name().unwrap_or_default().to_string_lossy());
        inner
    }

    /// `folder`, which is in this one, under the name that metadata gives it.
    pub fn inner_declared(&self, folder: &Path, package: &str) -> Self {
        let mut inner = self.inner_root(folder);
        inner.kind = Kind::Certain;
        inner.package = package.to_owned();
        match folder.parent() {
            Some(parent) if peek::name_of(folder) == package => inner.root = parent.into(),
            _ => inner.root_package = package.to_owned(),
        }
        inner
    }
}

/// The path of `module`, without an extension, given that `folder` is the package `package`.
pub(super) fn location_in(folder: &Path, package: &str, module: &str) -> Option<PathBuf> {
    let mut parts = module.split('.');
    for expected in package.split_terminator('.') {
        if parts.next() != Some(expected) {
            return None;
        }
    }
    let mut location = folder.to_owned();
    for part in parts {
        if part.is_empty() || part.contains(['/', '\\', ':']) {
            return None;
        }
        location.push(part);
    }
    Some(location)
}
