//! The files and folders that plugins have said that their results depend on.

use super::contents::Contents;
use crate::files::{Digest, FileState, Root};
use prose_core::OutsideInputs;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

/// What the inputs of one run were like.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Snapshot {
    /// From the project's root, if a plugin has named an input by a relative path.
    working_folder: Option<String>,
    /// A path within the project counts from its root, so that a checkout elsewhere has the same.
    inputs: Vec<(String, Condition)>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Condition {
    Missing,
    /// With this content.
    File(Digest),
    /// With these names in it.
    Folder(Digest),
}

impl Snapshot {
    /// There is none if the results must not be cached, or if an input is not as the plugin saw it.
    pub fn take(inputs: &OutsideInputs, root: &Root, contents: &Contents) -> Option<Self> {
        if inputs.are_unknown {
            return None;
        }
        let mut snapshot = Self::default();
        for stated in inputs.paths.iter().collect::<BTreeSet<_>>() {
            let path = root.working_folder().join(stated);
            let condition = condition(&path, contents)?;
            if changed_during_run(&path, contents) {
                return None;
            }
            let path = path.strip_prefix(root.folder()).unwrap_or(&path);
            snapshot.inputs.push((path.to_str()?.to_owned(), condition));
        }
        if inputs.paths.iter().any(|path| Path::new(path).is_relative()) {
            snapshot.working_folder = Some(root.way_to(root.working_folder()));
        }
        Some(snapshot)
    }

    /// Whether every input is still as it was.
    pub fn holds(&self, root: &Root, contents: &Contents) -> bool {
        if let Some(then) = &self.working_folder
            && *then != root.way_to(root.working_folder())
        {
            return false;
        }
        self.inputs.iter().all(|(path, then)| {
            condition(&root.folder().join(path), contents).is_some_and(|now| now == *then)
        })
    }
}

/// The digest of a regular file that is no source file of the run, such as a plugin's library.
pub(super) fn digest_of_file(path: &Path, contents: &Contents) -> Option<Digest> {
    match condition(path, contents)? {
        Condition::File(digest) => Some(digest),
        _ => None,
    }
}

/// There is none for what cannot be read, or may give other bytes each time, such as a device.
fn condition(path: &Path, contents: &Contents) -> Option<Condition> {
    let metadata = match fs::metadata(path) {
        Ok(metadata) => metadata,
        Err(error) => {
            let kind = error.kind();
            let is_missing = matches!(kind, io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
            return is_missing.then_some(Condition::Missing);
        }
    };
    if metadata.is_dir() {
        return digest_of_names(path).ok().map(Condition::Folder);
    }
    if !metadata.is_file() {
        return None;
    }
    // The files of `/proc` and the like claim to be empty, and keep their times as they change.
    if metadata.len() == 0 {
        return Digest::of_file(path).ok().map(Condition::File);
    }
    let name = path.as_os_str().as_encoded_bytes();
    contents.digest(name, path, FileState::of(&metadata)).map(Condition::File)
}

fn digest_of_names(folder: &Path) -> io::Result<Digest> {
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        names.insert(entry?.file_name());
    }
    // Python makes this beside any module that it imports, and a fresh checkout has none.
    names.retain(|name| name != "__pycache__");
    let names: Vec<_> = names.iter().map(|name| name.as_encoded_bytes()).collect();
    Ok(Digest::of_parts(&names))
}

fn changed_during_run(path: &Path, contents: &Contents) -> bool {
    // If it was deleted, then its folder has changed.
    let nearest = path.ancestors().find_map(|above| fs::metadata(above).ok());
    nearest.is_none_or(|metadata| contents.changed_during_run(FileState::of(&metadata)))
}
