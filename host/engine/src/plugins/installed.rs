//! Finds a plugin that was installed from a wheel, without running Python.
//!
//! A wheel is a plugin if it has an entry point in the group `prose.plugins`:
//!
//! ```toml
//! [project.entry-points."prose.plugins"]
//! acme = "acme_rules"
//! ```
//!
//! The key is the plugin's name; the distribution's name finds it too, if it has only one. The value
//! is the package in which maturin puts the library, which is looked up in the wheel's `RECORD`.
//! No library of any other distribution is ever returned. With no library, it is a module of rules.

use crate::workspace::environment::Environment;
use crate::workspace::peek;
use prose_python::Source;
use std::path::{Path, PathBuf};

const GROUP: &str = "prose.plugins";

/// The code of an installed plugin.
#[derive(Debug, PartialEq)]
pub(super) enum Installed {
    Library(PathBuf),
    Python(Source),
}

/// Why no installed plugin has a name.
#[derive(Debug, thiserror::Error)]
pub(super) enum NotInstalled {
    #[error(
        "it is not installed in {}\n  install its wheel in the project's environment, or give its \
         path",
        places(.0)
    )]
    Absent(Vec<PathBuf>),
    #[error(
        "the installed package {0} is not one plugin\n  a plugin's wheel names it in an entry \
         point of the group `{GROUP}`"
    )]
    Ordinary(PathBuf),
    #[error("the installed package {0} has no library for this system in `{1}`\n  reinstall it")]
    NoLibrary(PathBuf, String),
}

fn places(folders: &[PathBuf]) -> String {
    if folders.is_empty() {
        return "a Python environment: none is active, in a .venv folder or on PATH".into();
    }
    let lines = folders.iter().map(|folder| format!("\n    {}", folder.display()));
    format!("any of:{}", lines.collect::<String>())
}

/// One line of the group in a distribution's `entry_points.txt`.
struct EntryPoint {
    name: String,
    package: String,
}

/// The first plugin called `name` in `environment`.
pub(super) fn find(name: &str, environment: &Environment) -> Result<Installed, NotInstalled> {
    let name = normalise(name);
    let folders = environment.plugin_folders();
    let mut ordinary = None;
    for info in folders.iter().flat_map(|folder| peek::listing(folder)) {
        let Some(distribution) = distribution_of(&info) else {
            continue;
        };
        let is_named = normalise(distribution) == name;
        let plugins = entry_points(&info);
        if let Some(plugin) = plugins.iter().find(|plugin| plugin.name == name) {
            return plugin_in(&info, plugin, environment);
        }
        if is_named && let [only] = plugins.as_slice() {
            return plugin_in(&info, only, environment);
        }
        if is_named && ordinary.is_none() {
            ordinary = Some(info);
        }
    }
    match ordinary {
        Some(info) => Err(NotInstalled::Ordinary(info)),
        None => Err(NotInstalled::Absent(folders)),
    }
}

/// `acme_rules`, for the folder `acme_rules-1.0.dist-info` or `acme_rules.egg-info`.
fn distribution_of(info: &Path) -> Option<&str> {
    let folder = peek::name_of(info);
    if let Some(name_and_version) = folder.strip_suffix(".dist-info") {
        return name_and_version.rsplit_once('-').map(|(name, _)| name);
    }
    folder.strip_suffix(".egg-info")?.split('-').next()
}

fn entry_points(info: &Path) -> Vec<EntryPoint> {
    let text = peek::text(&info.join("entry_points.txt")).unwrap_or_default();
    let mut plugins = Vec::new();
    let mut is_in_group = false;
    for line in text.lines().map(str::trim) {
        if let Some(header) = line.strip_prefix('[') {
            is_in_group = header.strip_suffix(']') == Some(GROUP);
        } else if is_in_group && let Some((name, package)) = line.split_once('=') {
            plugins
                .push(EntryPoint { name: normalise(name.trim()), package: package.trim().into() });
        }
    }
    plugins
}

/// A plugin of the distribution `info`: the library in its package, or else its module.
fn plugin_in(
    info: &Path,
    plugin: &EntryPoint,
    environment: &Environment,
) -> Result<Installed, NotInstalled> {
    let site = info.parent().unwrap_or(info);
    let files = recorded_files(info, &plugin.package);
    if let Some(library) = files.iter().find(|file| is_library(file)) {
        let library = site.join(library);
        if !library.is_file() {
            return Err(NotInstalled::NoLibrary(info.into(), plugin.package.clone()));
        }
        return Ok(Installed::Library(library));
    }
    if files.is_empty()
        && let Some(library) = editable_library(&plugin.package, environment)
    {
        return Ok(Installed::Library(library));
    }
    Ok(Installed::Python(Source::Installed {
        name: plugin.name.clone(),
        module: plugin.package.clone(),
        site: site.into(),
    }))
}

/// The files of `package` that the wheel has installed, as paths from their site.
fn recorded_files(info: &Path, package: &str) -> Vec<PathBuf> {
    let record = peek::text(&info.join("RECORD")).unwrap_or_default();
    let folder = package.replace('.', "/");
    let files = record.lines().filter_map(|line| line.split(',').next()).map(PathBuf::from);
    files.filter(|file| file.starts_with(&folder)).collect()
}

/// An editable install records none of its package's files, and leaves them in the source tree.
fn editable_library(package: &str, environment: &Environment) -> Option<PathBuf> {
    let folder = environment.locations(package).into_iter().find(|folder| folder.is_dir())?;
    let mut files = peek::listing(&folder);
    // Beside Python code, maturin gives the library a subpackage of its own.
    files.extend(files.clone().iter().flat_map(|inner| peek::listing(inner)));
    // An extension module has a tag in its name, as in `fast.abi3.so`.
    files.into_iter().find(|file| is_library(file) && peek::name_of(file).matches('.').count() == 1)
}

fn is_library(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["so", "dylib", "dll", "pyd"].iter().any(|known| extension == *known)
}

/// A name as Python's packaging compares it.
fn normalise(name: &str) -> String {
    let words: Vec<_> = name.split(['-', '_', '.']).filter(|word| !word.is_empty()).collect();
    words.join("-").to_ascii_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;
    use std::fs;

    const SITE: &str = ".venv/lib/python3.12/site-packages";

    fn project() -> Scratch {
        let tree = Scratch::new("");
        for (path, text) in [
            ("acme_rules/libacme.so", ""),
            (
                "acme_rules-1.0.dist-info/RECORD",
                "acme_rules.libs/libz.so,,\nacme_rules/libacme.so,,",
            ),
            (
                "acme_rules-1.0.dist-info/entry_points.txt",
                "[prose.plugins]\r\nacme = acme_rules\r\n[console_scripts]\r\ntool = acme_rules",
            ),
            ("fast/fast.so", ""),
            ("fast-2.0.dist-info/RECORD", "fast/fast.so,,"),
        ] {
            tree.write(&format!("{SITE}/{path}"), text);
        }
        tree
    }

    #[test]
    fn a_plugin_is_found_by_its_name_or_its_distribution_from_a_folder_below() {
        let tree = project();
        let environment = Environment::of_project(&tree.join("app/deep"));
        let expected = tree.join(SITE).join("acme_rules/libacme.so").canonicalize().unwrap();
        for name in ["acme", "Acme-Rules"] {
            assert_eq!(find(name, &environment).unwrap(), Installed::Library(expected.clone()));
        }
    }

    #[test]
    fn only_a_folder_with_packages_counts_as_the_projects_environment() {
        let tree = project();
        fs::rename(tree.join(".venv"), tree.join("venv")).unwrap();
        tree.write("app/venv/__init__.py", "");
        assert!(find("acme", &Environment::of_project(&tree.join("app"))).is_ok());
    }

    #[test]
    fn an_editable_install_has_its_library_in_the_source_tree() {
        let tree = project();
        fs::rename(tree.join(SITE).join("acme_rules"), tree.join("acme_rules")).unwrap();
        tree.write("acme_rules/fast.abi3.so", "");
        tree.write(&format!("{SITE}/acme_rules-1.0.dist-info/RECORD"), "acme_rules.pth,,");
        tree.write(&format!("{SITE}/acme_rules.pth"), tree.to_str().unwrap());
        let expected = tree.join("acme_rules/libacme.so").canonicalize().unwrap();
        let found = find("acme", &Environment::of_project(&tree)).unwrap();
        assert_eq!(found, Installed::Library(expected));
    }

    #[test]
    fn nothing_else_that_is_installed_is_a_plugin() {
        let tree = project();
        let environment = Environment::of_project(&tree);
        assert!(matches!(find("fast", &environment), Err(NotInstalled::Ordinary(_))));
        assert!(find("tool", &environment).unwrap_err().to_string().contains(SITE));
        fs::remove_file(tree.join(SITE).join("acme_rules/libacme.so")).unwrap();
        assert!(matches!(find("acme", &environment), Err(NotInstalled::NoLibrary(..))));
    }
}
