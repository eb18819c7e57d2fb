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

use prose_python::Source;
use std::fs;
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

fn listing(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The first plugin called `name` in `sites`.
pub(super) fn find(name: &str, sites: &[PathBuf]) -> Result<Installed, NotInstalled> {
    let name = normalise(name);
    let mut ordinary = None;
    for info in sites.iter().flat_map(|site| listing(site)) {
        let folder = info.file_name().unwrap_or_default().to_string_lossy();
        let Some((distribution, _)) =
            folder.strip_suffix(".dist-info").and_then(|f| f.rsplit_once('-'))
        else {
            continue;
        };
        let is_named = normalise(distribution) == name;
        let plugins = entry_points(&info);
        let only = plugins.first().filter(|_| is_named && plugins.len() == 1);
        if let Some((key, package)) = plugins.iter().find(|(key, _)| *key == name).or(only) {
            return plugin_in(&info, key, package);
        }
        if is_named {
            ordinary.get_or_insert(info);
        }
    }
    Err(ordinary.map_or_else(|| NotInstalled::Absent(sites.into()), NotInstalled::Ordinary))
}

/// The name and package of each plugin that a distribution declares.
fn entry_points(info: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(info.join("entry_points.txt")).unwrap_or_default();
    let header = format!("[{GROUP}]");
    let group = text.lines().map(str::trim).skip_while(|line| *line != header).skip(1);
    group
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.split_once('='))
        .map(|(name, package)| (normalise(name.trim()), package.trim().into()))
        .collect()
}

/// The plugin `name` of the distribution `info`: the library in its package, or else its module.
fn plugin_in(info: &Path, name: &str, package: &str) -> Result<Installed, NotInstalled> {
    let site = info.parent().unwrap_or(info);
    match recorded_library(info, package).map(|library| site.join(library)) {
        Some(library) if library.is_file() => Ok(Installed::Library(library)),
        Some(_) => Err(NotInstalled::NoLibrary(info.into(), package.into())),
        None => Ok(Installed::Python(Source::Installed {
            name: name.into(),
            module: package.into(),
            site: site.into(),
        })),
    }
}

fn recorded_library(info: &Path, package: &str) -> Option<PathBuf> {
    let record = fs::read_to_string(info.join("RECORD")).ok()?;
    let folder = package.replace('.', "/");
    let mut files = record.lines().filter_map(|line| line.split(',').next()).map(Path::new);
    let library = files.find(|file| {
        let end = file.extension().unwrap_or_default();
        file.starts_with(&folder) && ["so", "dylib", "dll", "pyd"].iter().any(|e| end == *e)
    });
    library.map(Path::to_owned)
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
    use crate::workspace::environment::Environment;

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
        let sites = Environment::of_project(&tree.join("app/deep")).plugin_folders();
        let expected = tree.join(SITE).join("acme_rules/libacme.so").canonicalize().unwrap();
        for name in ["acme", "Acme-Rules"] {
            assert_eq!(find(name, &sites).unwrap(), Installed::Library(expected.clone()));
        }
    }

    #[test]
    fn only_a_folder_with_packages_counts_as_the_projects_environment() {
        let tree = project();
        fs::rename(tree.join(".venv"), tree.join("venv")).unwrap();
        tree.write("app/venv/__init__.py", "");
        assert!(find("acme", &Environment::of_project(&tree.join("app")).plugin_folders()).is_ok());
    }

    #[test]
    fn nothing_else_that_is_installed_is_a_plugin() {
        let tree = project();
        let sites = [tree.join(SITE)];
        assert!(matches!(find("fast", &sites), Err(NotInstalled::Ordinary(_))));
        assert!(find("tool", &sites).unwrap_err().to_string().contains(SITE));
        fs::remove_file(sites[0].join("acme_rules/libacme.so")).unwrap();
        assert!(matches!(find("acme", &sites), Err(NotInstalled::NoLibrary(..))));
    }
}
