//! Turns the name of a plugin, from the command line or the configuration, into something to load.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::{fs, io};

use prose_python::{Launch, Source};

use super::cargo::{self, BuildError};
use super::home::Home;
use super::installed::{self, Installed, NotInstalled};
use super::python::{self, PythonError};
use crate::workspace::{CONFIG_FILES, peek};

/// What a name stands for. Paths are absolute.
#[derive(Clone, Debug, PartialEq)]
pub enum Located {
    Style,
    Patterns(PathBuf),
    /// The files of patterns in a folder.
    Folder(Vec<PathBuf>),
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
         of patterns or a folder of them, a .py file of rules, an installed plugin, `flake8:NAME` or `style`"
    )]
    Unreadable(PathBuf, io::Error),
    #[error(
        "{0} is neither a file nor a folder with a Cargo.toml or .toml files of rules\n  a \
         folder loads no other code: name a library or a .py file by its own path"
    )]
    NoPlugin(PathBuf),
    #[error("there is no plugin at {0}, and {1}")]
    NotInstalled(PathBuf, NotInstalled),
    #[error(transparent)]
    Build(#[from] BuildError),
    #[error(transparent)]
    Python(#[from] PythonError),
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
    if may_be_installed(name, &named, home) {
        match installed::find(name, home.environment()) {
            Ok(found) => return from_wheel(found, home),
            Err(error) => {
                let is_broken = matches!(error, NotInstalled::NoLibrary(..));
                if is_broken || matches!(named, Named::Installed) {
                    return Err(Cause::NotInstalled(absolute(base, name)?, error));
                }
            }
        }
    }
    match named {
        Named::Ready(located) => Ok(located),
        Named::Crate(folder) => Ok(Located::Library(cargo::library(&folder)?)),
        Named::Python(source) => Ok(Located::Python(Box::new(python::launch(source, home)?))),
        Named::Installed => Err(Cause::NoPlugin(absolute(base, name)?)),
    }
}

/// Whether an installed plugin called `name` would be meant, if there were one.
fn may_be_installed(name: &str, named: &Named, home: &Home) -> bool {
    match named {
        Named::Ready(Located::Style) => false,
        Named::Installed => true,
        Named::Ready(Located::Folder(_)) => is_package_name(name),
        // An isolated checkout cannot stand in for an installed plugin with a path of that name.
        _ => home.is_isolated && is_package_name(name),
    }
}

fn from_wheel(found: Installed, home: &Home) -> Result<Located, Cause> {
    match found {
        Installed::Library(library) => Ok(Located::Library(library)),
        Installed::Python(source) => Ok(Located::Python(Box::new(python::launch(source, home)?))),
    }
}

/// Whether using the plugin `name` could build or run its code.
pub fn needs_trust(name: &str, base: &Path, home: &Home) -> bool {
    match classify(name, base) {
        Ok(Named::Ready(Located::Style | Located::Patterns(_))) => false,
        Ok(Named::Ready(Located::Folder(_))) => {
            is_package_name(name) && installed::find(name, home.environment()).is_ok()
        }
        Ok(_) => true,
        // What is missing now may be there by the time it is located.
        Err(_) => !is_patterns(Path::new(name)) || name.starts_with("flake8:"),
    }
}

/// The files and folders that decide what `name` stands for, as far as is known before a build.
pub fn inputs(name: &str, base: &Path) -> Vec<PathBuf> {
    let path = base.join(name);
    let manifest = path.join("Cargo.toml");
    match classify(name, base) {
        Ok(Named::Ready(Located::Style)) => Vec::new(),
        Ok(Named::Ready(Located::Folder(mut paths))) => {
            paths.push(path);
            if is_package_name(name) {
                paths.extend(environment_inputs(base));
            }
            paths
        }
        Ok(Named::Ready(_)) => vec![path],
        Ok(Named::Crate(folder)) => cargo::inputs(&folder),
        Ok(Named::Python(source)) => {
            let mut paths = environment_inputs(base);
            paths.extend(python::likely_inputs(&source));
            paths
        }
        Ok(Named::Installed) => {
            let mut paths = environment_inputs(base);
            paths.extend([manifest, path]);
            paths
        }
        Err(Cause::Unreadable(missing, _)) => vec![missing.join("Cargo.toml"), missing],
        Err(_) => vec![manifest, path],
    }
}

fn environment_inputs(base: &Path) -> Vec<PathBuf> {
    let home = Home::at(base.to_owned());
    let mut paths = home.environment().plugin_folders();
    paths.extend_from_slice(home.environment().inputs());
    paths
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
    let metadata = match fs::metadata(&path) {
        Ok(metadata) => metadata,
        Err(_) if is_package_name(name) => return Ok(Named::Installed),
        Err(error) => return Err(Cause::Unreadable(path, error)),
    };
    if metadata.is_file() {
        return Ok(classify_file(path));
    }
    if name.is_empty() {
        return Err(Cause::NoPlugin(path));
    }
    if path.join("Cargo.toml").is_file() {
        return Ok(Named::Crate(path));
    }
    let files = rule_files(&path);
    if !files.is_empty() {
        Ok(Named::Ready(Located::Folder(files)))
    } else if is_package_name(name) {
        Ok(Named::Installed)
    } else {
        Err(Cause::NoPlugin(path))
    }
}

fn classify_file(path: PathBuf) -> Named {
    if is_patterns(&path) {
        Named::Ready(Located::Patterns(path))
    } else if python::is_python_file(&path) {
        Named::Python(Source::File(path))
    } else if path.ends_with("Cargo.toml") {
        Named::Crate(path.with_file_name(""))
    } else {
        Named::Ready(Located::Library(path))
    }
}

/// The files of pattern rules directly in `folder`, sorted.
fn rule_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = peek::listing(folder);
    files.retain(|file| {
        let name = peek::name_of(file);
        // A link that leads nowhere is kept, so that it is reported.
        is_patterns(file)
            && !name.starts_with('.')
            && !CONFIG_FILES.contains(&name)
            && !file.is_dir()
    });
    files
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
        let home = Home::at(tree.to_path_buf());
        let located = |name| locate(name, &tree, &home).unwrap();
        assert_eq!(located("style"), Located::Style);
        assert_eq!(located("./rules.toml"), Located::Patterns(tree.join("rules.toml")));
        assert_eq!(located("libx.so"), Located::Library(tree.join("libx.so")));
        for name in ["libx.so", "./style", "style/Cargo.toml", "acme", "later.py", "flake8:x"] {
            assert!(needs_trust(name, &tree, &home), "{name}");
        }
        for name in ["style", "rules.toml", "later.toml"] {
            assert!(!needs_trust(name, &tree, &home), "{name}");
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
    fn a_folder_gives_its_rule_files_and_never_code() {
        let tree = Scratch::new(
            "lint/b.toml lint/a.toml lint/c.py lint/libd.so lint/.e.toml lint/pyproject.toml \
             lint/deep.toml/f.toml",
        );
        let home = Home::at(tree.to_path_buf());
        let files = ["a.toml", "b.toml"].map(|name| tree.join("lint").join(name));
        for name in ["lint", "./lint"] {
            assert_eq!(locate(name, &tree, &home).unwrap(), Located::Folder(files.to_vec()));
            assert!(!needs_trust(name, &tree, &home));
        }
    }

    #[test]
    fn an_installed_plugin_wins_over_a_bare_folder_name_and_needs_trust() {
        let site = ".venv/lib/python3.12/site-packages";
        let tree = Scratch::new(&format!("org/lint/a.toml {site}/lint/liblint.so"));
        tree.write(&format!("{site}/lint-1.dist-info/RECORD"), "lint/liblint.so,,");
        let base = tree.join("org");
        let home = Home::at(tree.to_path_buf());
        assert!(matches!(locate("lint", &base, &home), Ok(Located::Folder(_))));

        let entry_points = "[prose.plugins]\nlint = lint";
        tree.write(&format!("{site}/lint-1.dist-info/entry_points.txt"), entry_points);
        assert!(matches!(locate("lint", &base, &home), Ok(Located::Library(_))));
        assert!(needs_trust("lint", &base, &home));
        assert!(matches!(locate("./lint", &base, &home), Ok(Located::Folder(_))));
    }
}
