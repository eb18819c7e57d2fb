//! From a file to the name that Python imports it by, and back.
//!
//! A name depends only on what is on disk, never on which files a run was given. It is decided by
//! the `src` setting, then by packaging metadata, then by the layout and the folder's own imports.

mod folder;
mod layout;
mod metadata;
mod place;
mod roots;
mod sample;
mod setuptools;
mod src_folders;
#[cfg(test)]
mod tests;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::files::without_dots;
use layout::Layout;
use place::Place;
use roots::Roots;
use src_folders::SrcFolders;

/// Names the modules of a workspace. It remembers each folder, so make a new one to see changes.
pub struct ModuleNamer {
    top: PathBuf,
    src: SrcFolders,
    layout: Layout,
    roots: OnceLock<Roots>,
}

impl ModuleNamer {
    /// `root` is the configuration's folder or the project's top. The entries of `src` are folders
    /// or globs, absolute or counted from `root`.
    pub fn new(root: &Path, src: &[String]) -> Self {
        let top = without_dots(&std::path::absolute(root).unwrap_or_else(|_| root.into()));
        let src = SrcFolders::expand(&top, src);
        let layout = Layout::new(&top);
        Self { top, src, layout, roots: OnceLock::new() }
    }

    /// A message for each entry of `src` that names no folder.
    pub fn warnings(&self) -> Vec<String> {
        self.src.warnings().to_vec()
    }

    /// The folders that the entries of `src` name.
    pub fn src_folders(&self) -> &[PathBuf] {
        self.src.folders()
    }

    /// The dotted name of the file at `absolute_path`, which need not exist.
    pub fn name(&self, absolute_path: &Path) -> Option<String> {
        let package = self.package(absolute_path.parent()?);
        Some(module_name(&package, absolute_path.file_name()?))
    }

    /// The dotted name of a folder. It is empty for an import root.
    pub(super) fn package(&self, absolute_folder: &Path) -> String {
        self.place(absolute_folder).package
    }

    /// The folder that the name of `file` counts from.
    pub fn import_root(&self, file: &Path) -> PathBuf {
        self.place(file.parent().unwrap_or(file)).root.to_path_buf()
    }

    /// Where the workspace may hold `module`, for an import in the file `importer`, best first.
    ///
    /// Each is a path without an extension, and need not exist. The importer's own root comes
    /// first, and the workspace is searched for other roots only if more is asked for.
    pub fn locations(&self, module: &str, importer: &Path) -> impl Iterator<Item = PathBuf> {
        let own = self.place(importer.parent().unwrap_or(importer)).location_of(module);
        let already_given = own.clone();
        let others = std::iter::once_with(move || self.roots().locations(module)).flatten();
        own.into_iter().chain(others.filter(move |other| Some(other) != already_given.as_ref()))
    }

    /// The workspace's file for `module`, or else the folder of a namespace package of that name.
    pub fn find(&self, module: &str, importer: &Path) -> Option<PathBuf> {
        let mut namespace = None;
        for location in self.locations(module, importer) {
            for extension in ["py", "pyi"] {
                let package = location.join("__init__").with_extension(extension);
                if package.is_file() {
                    return Some(package);
                }
                let file = location.with_added_extension(extension);
                if file.is_file() {
                    return Some(file);
                }
            }
            if namespace.is_none() && location.is_dir() {
                namespace = Some(location);
            }
        }
        namespace
    }

    /// Whether a file or folder of the workspace has the name `module`. `near` is any of its files.
    pub fn has(&self, module: &str, near: &Path) -> bool {
        self.locations(module, near).any(|location| {
            let files = ["py", "pyi"].map(|extension| location.with_added_extension(extension));
            let mut found: Vec<_> = files.into_iter().filter(|file| file.is_file()).collect();
            if location.is_dir() {
                found.push(location.join("__init__.py"));
            }
            // The path may lead through a folder that is another import root.
            found.iter().any(|file| self.name(file).as_deref() == Some(module))
        })
    }

    fn roots(&self) -> &Roots {
        self.roots.get_or_init(|| Roots::discover(&self.top, &self.src, &self.layout))
    }

    fn place(&self, folder: &Path) -> Place {
        let folder = without_dots(folder);
        match self.src.split(&folder) {
            Some((root, below)) => Place::below(&root, &below),
            None => self.layout.place(&folder),
        }
    }
}

/// The dotted name of a file in the folder whose own is `package`.
pub(super) fn module_name(package: &str, file_name: &OsStr) -> String {
    let stem = Path::new(file_name).file_stem().unwrap_or_default().to_string_lossy();
    if package.is_empty() {
        stem.into_owned()
    } else if stem == "__init__" {
        package.to_owned()
    } else {
        [package, ".", &stem].concat()
    }
}
