//! Turns the name of a plugin, from the command line or the configuration, into something to load.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::{fs, io};

use prose_python::{Launch, Source};
use sha2::{Digest, Sha256};

use super::cargo::{self, BuildError};
use super::home::Home;
use super::installed::{self, Installed, NotInstalled};
use super::python::{self, PythonError};

/// What a name stands for. Paths are absolute.
#[derive(Clone, Debug, PartialEq)]
pub enum Located {
    Style,
    Patterns(PathBuf),
    Library(PathBuf),
    Python(Box<Launch>),
}

/// Why a name gives nothing to load.
#[derive(Debug, thiserror::Error)]
#[error("plugin `{name}`: {cause}")]
pub struct LocateError {
    name: String,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(
        "cannot read {0}: {1}\n  name a library (.{DLL_EXTENSION}), a crate's folder, a .toml file \
         of patterns, a .py file of rules, an installed plugin, `flake8:NAME` or `style`"
    )]
    Unreadable(PathBuf, io::Error),
    #[error(
        "{0} is neither a file nor a folder with a Cargo.toml\n  name the plugin's crate, its \
         library, or its .toml or .py file"
    )]
    NoPlugin(PathBuf),
    #[error("there is no plugin at {0}, and {1}")]
    NotInstalled(PathBuf, NotInstalled),
    #[error(transparent)]
    Build(#[from] BuildError),
    #[error(transparent)]
    Python(#[from] PythonError),
    #[error("`sha256` must be 64 hexadecimal digits, as `sha256sum` prints them")]
    BadPin,
    #[error(
        "its sha256 is not the pinned one, so it was not loaded\n  pinned: {pinned}\n  found:  \
         {found}\n  restore the file or, if you trust the new one, update `sha256`"
    )]
    WrongPin { pinned: String, found: String },
}

/// What a name stands for, as far as can be told without building or searching.
enum Named {
    Ready(Located),
    Crate(PathBuf),
    Python(Source),
    Installed,
}

/// Finds the plugin `name`, whose path is relative to `base`, and builds it if it is a stale crate.
pub fn locate(name: &str, base: &Path, home: &Home) -> Result<Located, LocateError> {
    find(name, base, home).map_err(|cause| LocateError { name: name.into(), cause })
}

fn find(name: &str, base: &Path, home: &Home) -> Result<Located, Cause> {
    let named = classify(name, base)?;
    // An isolated checkout cannot stand in for an installed plugin with a path of the same name.
    let prefers_installed = home.is_isolated && name != "style" && is_package_name(name);
    if prefers_installed && let Ok(found) = find_installed(name, home) {
        return from_wheel(found, home);
    }
    match named {
        Named::Ready(located) => Ok(located),
        Named::Crate(folder) => Ok(Located::Library(cargo::library(&folder)?)),
        Named::Python(source) => Ok(Located::Python(Box::new(python::launch(source, home)?))),
        Named::Installed => match find_installed(name, home) {
            Ok(found) => from_wheel(found, home),
            Err(error) => Err(Cause::NotInstalled(absolute(base, name)?, error)),
        },
    }
}

fn find_installed(name: &str, home: &Home) -> Result<Installed, NotInstalled> {
    installed::find(name, &home.environment().plugin_folders())
}

fn from_wheel(found: Installed, home: &Home) -> Result<Located, Cause> {
    match found {
        Installed::Library(library) => Ok(Located::Library(library)),
        Installed::Python(source) => Ok(Located::Python(Box::new(python::launch(source, home)?))),
    }
}

/// Whether using the plugin `name` could build or run its code.
pub fn needs_trust(name: &str, base: &Path) -> bool {
    match classify(name, base) {
        Ok(Named::Ready(Located::Style | Located::Patterns(_))) => false,
        Ok(_) => true,
        // What is missing now may be there by the time it is located.
        Err(_) => !is_patterns(Path::new(name)) || name.starts_with("flake8:"),
    }
}

/// The files and folders that decide what `name` stands for, as far as is known before a build.
pub fn inputs(name: &str, base: &Path) -> Vec<PathBuf> {
    let (path, manifest) = (base.join(name), "Cargo.toml");
    match classify(name, base) {
        Ok(Named::Ready(Located::Style)) => Vec::new(),
        Ok(Named::Ready(_)) => vec![path],
        Ok(Named::Crate(folder)) => {
            let walk = ignore::WalkBuilder::new(folder.join("src")).git_ignore(false).build();
            let files = walk.flatten().map(ignore::DirEntry::into_path);
            files.chain([folder.join(manifest)]).collect()
        }
        Ok(Named::Python(source)) => {
            let mut paths = environment_inputs(base);
            paths.extend(python::file_of(&source).map(Path::to_owned));
            paths
        }
        Ok(Named::Installed) => {
            let mut paths = environment_inputs(base);
            paths.push(path.join(manifest));
            paths
        }
        Err(Cause::Unreadable(missing, _)) => vec![missing.join(manifest), missing],
        Err(_) => vec![path.join(manifest), path],
    }
}

fn environment_inputs(base: &Path) -> Vec<PathBuf> {
    let home = Home::at(base.to_owned());
    let mut paths = home.environment().plugin_folders();
    paths.extend_from_slice(home.environment().inputs());
    paths
}

/// Checks the file at `path` against its pinned digest.
pub fn verify(path: &Path, sha256: &str) -> Result<(), LocateError> {
    let check = || {
        if sha256.len() != 64 || !sha256.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(Cause::BadPin);
        }
        let bytes = fs::read(path).map_err(|error| Cause::Unreadable(path.into(), error))?;
        match hex_digest(&bytes) {
            found if found.eq_ignore_ascii_case(sha256) => Ok(()),
            found => Err(Cause::WrongPin { pinned: sha256.into(), found }),
        }
    };
    check().map_err(|cause| LocateError { name: path.display().to_string(), cause })
}

pub(super) fn hex_digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn classify(name: &str, base: &Path) -> Result<Named, Cause> {
    if name == "style" {
        return Ok(Named::Ready(Located::Style));
    }
    if let Some(source) = python::flake8_plugin(name, &absolute(base, ".")?) {
        let source = source?;
        if let Some(file) = python::file_of(&source) {
            fs::metadata(file).map_err(|error| Cause::Unreadable(file.into(), error))?;
        }
        return Ok(Named::Python(source));
    }
    let path = absolute(base, name)?;
    match fs::metadata(&path) {
        Ok(found) if found.is_file() => Ok(if is_patterns(&path) {
            Named::Ready(Located::Patterns(path))
        } else if python::is_python_file(&path) {
            Named::Python(Source::File(path))
        } else if path.ends_with("Cargo.toml") {
            Named::Crate(path.with_file_name(""))
        } else {
            Named::Ready(Located::Library(path))
        }),
        Ok(_) if !name.is_empty() && path.join("Cargo.toml").is_file() => Ok(Named::Crate(path)),
        _ if is_package_name(name) => Ok(Named::Installed),
        Ok(_) => Err(Cause::NoPlugin(path)),
        Err(error) => Err(Cause::Unreadable(path, error)),
    }
}

fn absolute(base: &Path, name: &str) -> Result<PathBuf, Cause> {
    let path = Path::new(".").join(base).join(name);
    std::path::absolute(&path).map_err(|error| Cause::Unreadable(path, error))
}

fn is_patterns(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
        && !path.ends_with("Cargo.toml")
}

fn is_package_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        && ![".toml", ".py", ".so", ".dylib", ".dll"].iter().any(|end| name.ends_with(end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    #[test]
    fn a_name_is_told_by_what_it_points_at() {
        let tree = Scratch::new("rules.toml libx.so style/Cargo.toml");
        let located = |name| locate(name, &tree, &Home::at(tree.to_path_buf())).unwrap();
        assert_eq!(located("style"), Located::Style);
        assert_eq!(located("./rules.toml"), Located::Patterns(tree.join("rules.toml")));
        assert_eq!(located("libx.so"), Located::Library(tree.join("libx.so")));
        for name in ["libx.so", "./style", "style/Cargo.toml", "acme", "later.py", "flake8:x"] {
            assert!(needs_trust(name, &tree), "{name}");
        }
        for name in ["style", "rules.toml", "later.toml"] {
            assert!(!needs_trust(name, &tree), "{name}");
        }
    }

    #[test]
    fn a_failure_names_the_plugin_and_the_place() {
        let tree = Scratch::new("lint/a.py");
        for (name, expected) in [
            ("gone.so", "cannot read"),
            ("./lint", "nor a folder with a Cargo.toml"),
            ("no-such-plugin", "is not installed"),
        ] {
            let error = locate(name, &tree, &Home::at(tree.to_path_buf())).unwrap_err().to_string();
            assert!(error.starts_with(&format!("plugin `{name}`")), "{error}");
            assert!(error.contains(expected) && error.contains(tree.to_str().unwrap()), "{error}");
        }
    }

    #[test]
    fn a_pin_must_match() {
        let empty = "E3B0C44298FC1C149AFBF4C8996FB92427AE41E4649B934CA495991B7852B855";
        let tree = Scratch::new("libx.so");
        let verified = |pin| verify(&tree.join("libx.so"), pin).map_err(|error| error.cause);
        assert!(verified(empty).is_ok());
        assert!(matches!(verified(""), Err(Cause::BadPin)));
        tree.write("libx.so", "other");
        assert!(matches!(verified(empty), Err(Cause::WrongPin { .. })));
    }
}
