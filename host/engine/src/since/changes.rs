//! Compares each file of a run with what the merge base had.

use super::git::{Entry, GitError, Repository};
use super::renames;
use crate::changed_rows::ChangedRows;
use crate::files::{read, resolve_links};
use crate::job::{Input, Job};
use prose_core::encoding;
use prose_core::notebook::{Notebook, is_notebook};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

/// For each job, the rows that have changed since the merge base with `revision`. There are none
/// for a file that is as it was.
pub(crate) fn changed_rows(
    revision: &str,
    jobs: &[Job],
) -> Result<Vec<Option<ChangedRows>>, GitError> {
    let here = std::env::current_dir()?;
    let mut files = Vec::new();
    for (index, job) in jobs.iter().enumerate() {
        let path = here.join(job.path());
        files.push(File { index, job, path: resolve_links(&path).unwrap_or(path) });
    }
    let repository = find_repository(&here, &files)?;
    let commit = repository.merge_base(revision)?;

    let mut changed = vec![Some(ChangedRows::all()); jobs.len()];
    Base::open(repository, &commit)?.compare(files, &mut changed)?;
    Ok(changed)
}

struct File<'a> {
    /// Its place among the jobs.
    index: usize,
    job: &'a Job,
    /// It is absolute, and leads through no link.
    path: PathBuf,
}

/// The repository of the working folder, or if the files lie elsewhere, theirs.
fn find_repository(here: &Path, files: &[File]) -> Result<Repository, GitError> {
    let own = Repository::around(here);
    if let Ok(repository) = &own
        && files.iter().any(|file| file.path.starts_with(&repository.top))
    {
        return own;
    }
    let folder = files.first().and_then(|file| file.path.parent());
    match folder.map(Repository::around) {
        Some(Ok(theirs)) => Ok(theirs),
        _ => own,
    }
}

/// The commit that files are compared with.
struct Base {
    repository: Repository,
    entries: HashMap<PathBuf, Entry>,
    differing: HashSet<PathBuf>,
}

impl Base {
    fn open(repository: Repository, commit: &str) -> Result<Self, GitError> {
        let entries = repository.entries(commit)?;
        let differing = repository.differing_paths(commit)?.into_iter().collect();
        Ok(Self { repository, entries, differing })
    }

    /// Sets `changed` for each of `files` that the commit had, under its name or another.
    fn compare(
        &mut self,
        files: Vec<File>,
        changed: &mut [Option<ChangedRows>],
    ) -> Result<(), GitError> {
        let mut unknown = Vec::new();
        let mut in_submodules: BTreeMap<PathBuf, Vec<File>> = BTreeMap::new();
        for file in files {
            let Ok(path) = file.path.strip_prefix(&self.repository.top) else { continue };
            if let Some(submodule) = path.ancestors().find(|folder| self.is_submodule(folder)) {
                in_submodules.entry(submodule.to_owned()).or_default().push(file);
            } else if !self.entries.contains_key(path) {
                unknown.push(file);
            } else if matches!(file.job.input, Input::Disk(_)) && !self.differing.contains(path) {
                changed[file.index] = None;
            } else if let (Some(old), Some(new)) = (self.old_text(path)?, new_text(file.job)) {
                changed[file.index] = difference(&old, &new);
            }
        }
        for (folder, files) in in_submodules {
            let repository = Repository::around(&self.repository.top.join(&folder))?;
            Self::open(repository, &self.entries[&folder].object)?.compare(files, changed)?;
        }
        self.compare_renamed(&unknown, changed)
    }

    fn compare_renamed(
        &mut self,
        files: &[File],
        changed: &mut [Option<ChangedRows>],
    ) -> Result<(), GitError> {
        let mut deleted = Vec::new();
        for path in self.deleted_paths(files) {
            deleted.extend(self.old_text(&path)?);
        }
        if deleted.is_empty() {
            return Ok(());
        }
        let new: Vec<_> = files.iter().map(|file| new_text(file.job).unwrap_or_default()).collect();
        let origins = renames::pair(&as_slices(&new), &as_slices(&deleted));
        for ((file, new), origin) in files.iter().zip(&new).zip(origins) {
            if let Some(origin) = origin {
                changed[file.index] = difference(&deleted[origin], new);
            }
        }
        Ok(())
    }

    /// The files that are gone, and that are of the same kind as one of `files`.
    fn deleted_paths(&self, files: &[File]) -> Vec<PathBuf> {
        let extensions: HashSet<_> = files.iter().map(|file| file.path.extension()).collect();
        let mut paths = Vec::new();
        for path in &self.differing {
            if extensions.contains(&path.extension())
                && self.entries.get(path).is_some_and(|entry| !entry.is_submodule)
                && !self.repository.top.join(path).is_file()
            {
                paths.push(path.clone());
            }
        }
        paths.sort_unstable();
        paths
    }

    fn is_submodule(&self, path: &Path) -> bool {
        self.entries.get(path).is_some_and(|entry| entry.is_submodule)
    }

    fn old_text(&mut self, path: &Path) -> Result<Option<String>, GitError> {
        let bytes = self.repository.read(&self.entries[path].object)?;
        Ok(decode(path, bytes))
    }
}

fn difference(old: &str, new: &str) -> Option<ChangedRows> {
    (old != new).then(|| ChangedRows::between(old, new))
}

/// There is none for a file that cannot be read. It counts as new, so that the run reports it.
fn new_text(job: &Job) -> Option<String> {
    match &job.input {
        Input::Disk(state) => decode(job.path(), read::file(job.path(), state.size).ok()?),
        Input::Bytes(bytes) => decode(job.path(), bytes.clone()),
        Input::Text(text) => Some(text.clone()),
    }
}

/// The text whose rows findings are counted in.
fn decode(path: &Path, bytes: Vec<u8>) -> Option<String> {
    if is_notebook(path) {
        return Some(Notebook::read(bytes).ok()?.map().text().to_owned());
    }
    encoding::decode(bytes).ok()
}

fn as_slices(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}
