//! Works out which Python a pyenv shim would start.

use std::path::{Component, Path, PathBuf};

use super::variables::Variables;
use crate::workspace::peek;

pub(super) const VERSION_FILE: &str = ".python-version";

/// The folder of pyenv, if `folder` holds its shims.
pub(super) fn root_of_shims(folder: &Path) -> Option<&Path> {
    folder.parent().filter(|root| folder.ends_with("shims") && root.join("versions").is_dir())
}

/// The folders of the selected versions, in order. There are none if `system` comes first.
pub(super) fn prefixes(root: &Path, project: Option<&Path>, variables: &Variables) -> Vec<PathBuf> {
    let names = selected_versions(root, project, variables);
    let before_system = names.iter().take_while(|name| *name != "system");
    before_system.filter_map(|name| installed(&root.join("versions"), name)).collect()
}

fn selected_versions(root: &Path, project: Option<&Path>, variables: &Variables) -> Vec<String> {
    if let Some(names) = variables.get("PYENV_VERSION") {
        return names.to_string_lossy().split(':').map(String::from).collect();
    }
    let mut folders = project.into_iter().flat_map(Path::ancestors);
    let local = folders.find_map(|folder| peek::text(&folder.join(VERSION_FILE)));
    let text = local.or_else(|| peek::text(&root.join("version"))).unwrap_or_default();
    let names = text.lines().filter_map(|line| line.split_whitespace().next());
    names.filter(|name| !name.starts_with('#')).map(String::from).collect()
}

/// The folder of the version `name`. A name such as `3.12` means the latest `3.12.x`.
fn installed(versions: &Path, name: &str) -> Option<PathBuf> {
    // A version file in a checkout must not lead out of pyenv's folder.
    let stays_inside = Path::new(name).components().all(|c| matches!(c, Component::Normal(_)));
    if name.is_empty() || !stays_inside {
        return None;
    }
    let exact = versions.join(name);
    if exact.is_dir() {
        return Some(exact);
    }
    let mut matches = Vec::new();
    for folder in peek::listing(versions) {
        if let Some(numbers) = numbers_after(peek::name_of(&folder), name) {
            matches.push((numbers, folder));
        }
    }
    matches.into_iter().max().map(|(_, folder)| folder)
}

/// `[12, 1]`, for the version `3.12.1` and the prefix `3`.
fn numbers_after(version: &str, prefix: &str) -> Option<Vec<u32>> {
    let rest = version.strip_prefix(prefix)?.strip_prefix('.')?;
    rest.split('.').map(|number| number.parse().ok()).collect()
}
