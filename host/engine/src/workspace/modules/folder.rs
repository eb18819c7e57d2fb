//! What one folder holds, as far as imports are concerned.

use std::fs;
use std::path::Path;

/// The subfolders and Python files of a folder, by name, sorted. Hidden ones are left out.
#[derive(Default)]
pub(super) struct Contents {
    pub folders: Vec<String>,
    pub files: Vec<String>,
}

impl Contents {
    pub fn of(folder: &Path) -> Self {
        let mut contents = Self::default();
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let Ok(name) = entry.file_name().into_string() else {
                continue;
            };
            if name.starts_with('.') || name == "__pycache__" {
                continue;
            }
            if module_stem(&name).is_some() {
                contents.files.push(name);
            } else if is_folder(&entry) {
                contents.folders.push(name);
            }
        }
        contents.folders.sort();
        contents.files.sort();
        contents
    }

    /// Whether `import name` would find something here.
    pub fn offers(&self, name: &str) -> bool {
        self.folders.iter().any(|folder| folder == name)
            || self.files.iter().any(|file| module_stem(file) == Some(name))
    }
}

fn is_folder(entry: &fs::DirEntry) -> bool {
    entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir())
}

/// The name of a Python file without its extension.
pub(super) fn module_stem(file_name: &str) -> Option<&str> {
    file_name.strip_suffix(".py").or_else(|| file_name.strip_suffix(".pyi"))
}

/// Whether `folder` is a regular package.
pub(super) fn has_init(folder: &Path) -> bool {
    folder.join("__init__.py").is_file() || folder.join("__init__.pyi").is_file()
}

/// Whether `folder` holds what tools have installed or built, and not the project's own code.
pub(super) fn is_made_by_tools(folder: &Path) -> bool {
    const NAMES: [&str; 6] =
        ["build", "dist", "node_modules", "site-packages", "target", "__pypackages__"];
    if NAMES.iter().any(|name| folder.ends_with(name)) {
        return !has_init(folder);
    }
    folder.join("pyvenv.cfg").exists() || folder.join("conda-meta").exists()
}

/// Whether the standard library of any Python 3 that is still in use has the module `name`.
pub(super) fn is_standard(name: &str) -> bool {
    use ruff_python_stdlib::sys::is_known_standard_library;
    is_known_standard_library(9, name) || is_known_standard_library(14, name)
}
