//! One baseline during a run: it hides the findings that it knows, and may be brought up to date.

use super::document::{self, Entry};
use super::fingerprint::Fingerprint;
use super::pairing::pair;
use crate::files::{Root, working_folder, write};
use crate::text::count;
use prose_core::{Finding, Registry, RuleId};
use std::collections::{BTreeMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    /// Drops what is no longer found, and adds what is new.
    Write,
    /// Only drops.
    Prune,
}

/// Why a baseline cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("baseline {}: {cause}", path.display())]
pub struct BaselineError {
    path: PathBuf,
    cause: String,
}

pub struct Baseline {
    path: PathBuf,
    root: Root,
    files: BTreeMap<String, Vec<Entry>>,
    update: Option<Update>,
    /// The file as it was read, if there was one.
    old_bytes: Option<Vec<u8>>,
    old_length: usize,
}

impl Baseline {
    pub fn open(path: &Path, update: Option<Update>) -> Result<Self, BaselineError> {
        Self::read(path, update).map_err(|cause| BaselineError { path: path.to_owned(), cause })
    }

    fn read(path: &Path, update: Option<Update>) -> Result<Self, String> {
        let old_bytes = match std::fs::read(path) {
            Ok(bytes) => Some(bytes),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.to_string()),
            Err(_) if update == Some(Update::Write) => None,
            Err(_) => {
                return Err("no such file\nCreate it with `prose check --write-baseline`".into());
            }
        };
        let entries = match &old_bytes {
            Some(bytes) => document::parse(bytes)?,
            None => Vec::new(),
        };
        let old_length = entries.len();
        let mut files: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
        for entry in entries {
            files.entry(entry.file.clone()).or_default().push(entry);
        }
        let here = working_folder().map_err(|error| error.to_string())?;
        let root = Root::new(path.parent().unwrap_or(path), &here);
        Ok(Self { path: path.to_owned(), root, files, update, old_bytes, old_length })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Takes the known findings out of `findings`, and returns how many there were.
    ///
    /// There is one fingerprint for each lint finding. The `unfinished` rules keep their entries.
    pub fn sift(
        &mut self,
        path: &Path,
        findings: &mut Vec<Finding>,
        fingerprints: Vec<Fingerprint>,
        registry: &Registry,
        unfinished: &[RuleId],
    ) -> usize {
        let file = self.root.relative(path);
        let lint: Vec<usize> =
            (0..findings.len()).filter(|&at| registry[findings[at].rule].is_lint()).collect();
        let mut found = Vec::new();
        for (&at, Fingerprint { code, above, below }) in lint.iter().zip(fingerprints) {
            let rule = registry[findings[at].rule].slug().to_owned();
            found.push(Entry { file: file.clone(), rule, code, above, below });
        }
        let partners = pair(&found, self.files.get(&file).map_or(&[], Vec::as_slice));
        if self.update.is_some() {
            self.record(file, found, &partners, registry, unfinished);
        }

        let mut is_known = vec![false; findings.len()];
        for (&at, partner) in lint.iter().zip(&partners) {
            is_known[at] = partner.is_some() || self.update == Some(Update::Write);
        }
        let mut known = 0;
        for (finding, is_known) in std::mem::take(findings).into_iter().zip(is_known) {
            if is_known {
                known += 1;
            } else {
                findings.push(finding);
            }
        }
        known
    }

    /// Brings the entries of one file up to date.
    fn record(
        &mut self,
        file: String,
        found: Vec<Entry>,
        partners: &[Option<usize>],
        registry: &Registry,
        unfinished: &[RuleId],
    ) {
        let still_found: HashSet<usize> = partners.iter().flatten().copied().collect();
        let mut entries = Vec::new();
        for (index, entry) in self.files.remove(&file).into_iter().flatten().enumerate() {
            if still_found.contains(&index) || !ran(&entry.rule, registry, unfinished) {
                entries.push(entry);
            }
        }
        if self.update == Some(Update::Write) {
            for (entry, partner) in found.into_iter().zip(partners) {
                if partner.is_none() {
                    entries.push(entry);
                }
            }
        }
        if !entries.is_empty() {
            self.files.insert(file, entries);
        }
    }

    /// Writes the file if it was to be updated, after a run over `paths`, and says what changed.
    pub fn save(
        mut self,
        paths: &[PathBuf],
        registries: &[&Registry],
    ) -> Result<Option<String>, write::WriteError> {
        if self.update.is_none() {
            return Ok(None);
        }
        self.forget_deleted_files(paths, registries);
        let entries: Vec<_> = self.files.into_values().flatten().collect();
        let now = count(entries.len(), "finding");
        let text = document::write(entries);
        match &self.old_bytes {
            Some(old) if old == text.as_bytes() => {}
            Some(old) => write::replace(&self.path, old, text.as_bytes())?,
            None => write::create_or_replace(&self.path, text.as_bytes())?,
        }
        Ok(Some(format!("{} now records {now} (it had {})", self.path.display(), self.old_length)))
    }

    fn forget_deleted_files(&mut self, paths: &[PathBuf], registries: &[&Registry]) {
        let walked: Vec<_> = paths.iter().map(|path| self.root.relative(path)).collect();
        for (file, entries) in &mut self.files {
            let was_walked = walked
                .iter()
                .any(|folder| Path::new(file).starts_with(folder) || folder.ends_with(".."));
            if was_walked && matches!(self.root.folder().join(file).try_exists(), Ok(false)) {
                entries.retain(|entry| !registries.iter().any(|one| ran(&entry.rule, one, &[])));
            }
        }
    }
}

fn ran(slug: &str, registry: &Registry, unfinished: &[RuleId]) -> bool {
    registry.find(slug).is_some_and(|id| registry[id].enabled && !unfinished.contains(&id))
}
