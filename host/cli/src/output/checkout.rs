//! The folder that a CI service counts paths from.

use prose_engine::files::Root;
use std::path::{Path, PathBuf};

/// GitHub's workspace if we run inside it, since a step may run in any folder of the repository.
/// Otherwise the working folder.
pub(super) struct Checkout(Root);

impl Checkout {
    pub fn find() -> Self {
        let here = std::env::current_dir().unwrap_or_default();
        let workspace =
            std::env::var_os("GITHUB_WORKSPACE").map(|at| Root::new(at.as_ref(), &here));
        let around = workspace.filter(|workspace| here.starts_with(workspace.folder()));
        Self(around.unwrap_or_else(|| Root::new(&here, &here)))
    }

    pub fn folder(&self) -> &Path {
        self.0.folder()
    }

    /// A path from the working folder as seen from the checkout, or absolute if it lies outside.
    pub fn locate(&self, path: &Path) -> PathBuf {
        if path.as_os_str().is_empty() {
            return "<stdin>".into();
        }
        let path = self.0.absolute(path);
        path.strip_prefix(self.folder()).unwrap_or(&path).to_owned()
    }
}
