//! The folders of the `src` setting, which may be globs and may be reached through links.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use globset::Glob;

use crate::files::resolve_links;
use crate::files::without_dots;
use crate::workspace::peek;

/// The configured import roots.
pub(super) struct SrcFolders {
    /// In the order of the setting.
    folders: Vec<PathBuf>,
    /// Those that lead through a link, with the links resolved.
    targets: Vec<PathBuf>,
    warnings: Vec<String>,
    real_paths: Mutex<HashMap<PathBuf, Option<PathBuf>>>,
}

impl SrcFolders {
    pub fn expand(root: &Path, entries: &[String]) -> Self {
        let mut folders = Vec::new();
        let mut warnings = Vec::new();
        for entry in entries {
            let pattern = without_dots(&root.join(entry));
            match matching_folders(&pattern) {
                Ok(found) if found.is_empty() => warnings.push(format!(
                    "`src` names `{entry}`, and there is no folder {}; correct or remove the entry",
                    pattern.display()
                )),
                Ok(found) => folders.extend(found),
                Err(error) => warnings.push(format!(
                    "`src` names `{entry}`, which is neither a folder nor a valid glob: {}",
                    error.kind()
                )),
            }
        }
        let mut targets: Vec<_> = folders.iter().flat_map(resolve_links).collect();
        targets.retain(|target| !folders.contains(target));
        Self { folders, targets, warnings, real_paths: Mutex::default() }
    }

    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The deepest configured root that holds `folder`, and the way from it down to `folder`.
    pub fn split(&self, folder: &Path) -> Option<(PathBuf, PathBuf)> {
        if self.folders.is_empty() {
            return None;
        }
        if let Some(found) = self.split_as_written(folder) {
            return Some(found);
        }
        // Resolve as few links as will do, since a link below the root keeps its own name.
        let mut ancestors: Vec<_> = folder.ancestors().collect();
        ancestors.reverse();
        for ancestor in ancestors {
            let real = self.real_path(ancestor)?;
            if real == ancestor {
                continue;
            }
            let below = folder.strip_prefix(ancestor).ok()?;
            if let Some(found) = self.split_as_written(&real.join(below)) {
                return Some(found);
            }
        }
        None
    }

    fn split_as_written(&self, folder: &Path) -> Option<(PathBuf, PathBuf)> {
        let holding = self.folders.iter().chain(&self.targets).filter(|r| folder.starts_with(r));
        let root = holding.max_by_key(|root| root.as_os_str().len())?;
        Some((root.clone(), folder.strip_prefix(root).ok()?.to_owned()))
    }

    fn real_path(&self, folder: &Path) -> Option<PathBuf> {
        let mut known = self.real_paths.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(folder.to_owned()).or_insert_with(|| resolve_links(folder).ok()).clone()
    }
}

/// The folders that an absolute `pattern` matches. A folder of exactly that name is no pattern.
fn matching_folders(pattern: &Path) -> Result<Vec<PathBuf>, globset::Error> {
    let Some(start) = pattern.ancestors().find(|ancestor| ancestor.is_dir()) else {
        return Ok(Vec::new());
    };
    let mut folders = vec![start.to_owned()];
    for part in pattern.iter().skip(start.iter().count()) {
        let part = part.to_string_lossy();
        let mut matches = Vec::new();
        for folder in &folders {
            if part == "**" {
                add_with_descendants(folder, &mut matches);
            } else {
                matches.extend(matching_children(folder, &part)?);
            }
        }
        folders = matches;
    }
    Ok(folders)
}

fn matching_children(folder: &Path, part: &str) -> Result<Vec<PathBuf>, globset::Error> {
    if !part.contains(['*', '?', '[', '{']) {
        let child = folder.join(part);
        return Ok(if child.is_dir() { vec![child] } else { Vec::new() });
    }
    let glob = Glob::new(part)?.compile_matcher();
    let mut children = peek::listing(folder);
    children.retain(|child| {
        let name = peek::name_of(child);
        let is_hidden = name.starts_with('.') && !part.starts_with('.');
        !is_hidden && glob.is_match(name) && child.is_dir()
    });
    Ok(children)
}

fn add_with_descendants(folder: &Path, folders: &mut Vec<PathBuf>) {
    folders.push(folder.to_owned());
    for child in peek::listing(folder) {
        let name = peek::name_of(&child);
        if name.starts_with('.') || name == "node_modules" {
            continue;
        }
        // Links are not followed, since they may go round in a circle.
        if child.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
            add_with_descendants(&child, folders);
        }
    }
}
