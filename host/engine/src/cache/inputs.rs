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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cache::folder::CacheFolder;
    use crate::scratch::Scratch;
    use std::time::{Duration, SystemTime};

    /// For a run that starts after every file of the test is written.
    fn contents(cache: &Scratch) -> Contents {
        Contents::new(&CacheFolder::at(cache), b"", SystemTime::now() + Duration::from_secs(60))
    }

    fn inputs(path: &str) -> OutsideInputs {
        OutsideInputs { paths: vec![path.to_owned()], are_unknown: false }
    }

    /// Whether a snapshot of `input` still holds after `written` is written.
    fn survives(input: &str, written: &str) -> bool {
        let cache = Scratch::new("");
        let project = tempfile::tempdir().unwrap();
        let root = Root::new(project.path(), project.path());
        fs::create_dir(root.folder().join("data")).unwrap();
        fs::write(root.folder().join("data/a"), "old").unwrap();

        let snapshot = Snapshot::take(&inputs(input), &root, &contents(&cache)).unwrap();
        fs::write(root.folder().join(written), "newer").unwrap();
        snapshot.holds(&root, &contents(&cache))
    }

    #[test]
    fn a_file_counts_by_its_content_and_a_folder_by_its_names() {
        for (input, written, expected) in [
            ("data/a", "data/a", false),
            ("data/a", "data/b", true),
            ("data/b", "data/b", false),
            ("data/b", "data/a", true),
            ("data", "data/b", false),
            ("data", "data/a", true),
            ("data", "data/__pycache__", true),
        ] {
            assert_eq!(survives(input, written), expected, "{input} after writing {written}");
        }
    }

    #[test]
    fn a_relative_input_holds_only_in_the_same_working_folder() {
        let cache = Scratch::new("");
        let project = tempfile::tempdir().unwrap();
        let top = Root::new(project.path(), project.path());
        let below = Root::new(project.path(), &project.path().join("app"));
        let snapshot = Snapshot::take(&inputs("schema.json"), &top, &contents(&cache)).unwrap();
        assert!(snapshot.holds(&top, &contents(&cache)));
        assert!(!snapshot.holds(&below, &contents(&cache)));
    }

    #[test]
    fn nothing_is_cached_if_an_input_changed_during_the_run() {
        let cache = Scratch::new("");
        let started = SystemTime::now() - Duration::from_secs(60);
        let contents = Contents::new(&CacheFolder::at(&cache), b"", started);
        let project = tempfile::tempdir().unwrap();
        let root = Root::new(project.path(), project.path());
        fs::write(root.folder().join("written"), "new").unwrap();
        for input in ["written", "deleted"] {
            assert!(Snapshot::take(&inputs(input), &root, &contents).is_none(), "{input}");
        }
    }
}
