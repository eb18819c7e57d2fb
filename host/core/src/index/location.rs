//! Where a module was found, and how one module names another.

use serde::{Deserialize, Serialize};

/// All that answers may depend on about a module's file, apart from its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    /// Whose module it is.
    pub origin: Origin,
    /// It is a folder, and so may have submodules.
    pub is_package: bool,
    /// It is a `.pyi` file.
    pub is_stub: bool,
    /// It is an extension module, with no source.
    pub is_compiled: bool,
}

/// Whose module it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// The project's own.
    Workspace,
    /// That of a package in the Python environment.
    Installed,
    /// Python's.
    StandardLibrary,
}

impl Location {
    /// The location of a source file, from its name.
    pub fn of_file(path: &str, origin: Origin) -> Self {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        Self {
            origin,
            is_package: name.starts_with("__init__."),
            is_stub: name.ends_with(".pyi"),
            is_compiled: false,
        }
    }
}

/// A module as an `import` statement spells it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ModulePath {
    /// The number of leading dots.
    pub level: u32,
    pub name: Box<str>,
}

impl ModulePath {
    /// The full name, for an import in the module `importer`. It is `None` if the dots lead out of
    /// the top package.
    pub fn absolute(&self, importer: &str, location: Location) -> Option<String> {
        if self.level == 0 {
            return Some(self.name.to_string());
        }
        let mut package = importer;
        for _ in u32::from(location.is_package)..self.level {
            package = package.rsplit_once('.')?.0;
        }
        if package.is_empty() {
            None
        } else if self.name.is_empty() {
            Some(package.to_owned())
        } else {
            Some(format!("{package}.{}", self.name))
        }
    }

    /// The name with its dots: `..views`.
    pub fn as_written(&self) -> String {
        ".".repeat(self.level as usize) + &self.name
    }
}

/// Whether `name` is `package` or something in it.
pub(super) fn is_within(name: &str, package: &str) -> bool {
    // The dot is the cheaper test, and most names fail it.
    name.as_bytes().get(package.len()).is_none_or(|&next| next == b'.') && name.starts_with(package)
}
