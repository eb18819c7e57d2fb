//! The baseline: lint findings that are known, and not reported again.

mod fingerprint;

pub use fingerprint::{Fingerprint, fingerprints};

use crate::files::{Root, working_folder, write};
use crate::text::count;
use prose_core::{Finding, Registry, RuleId};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    Write,
    Prune,
}

/// One known finding. Two copies of an offence are two entries.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    /// From the baseline's own folder.
    file: String,
    rule: String,
    /// A digest of the offending code. It alone decides whether a finding is known.
    code: String,
    /// Digests of the lines of code above and below it, which only tell copies apart.
    above: String,
    below: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "version")]
    _version: u64,
    entries: Vec<Entry>,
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
    /// The file as it was read, and the number of entries in it.
    original: Option<(Vec<u8>, usize)>,
}

impl Baseline {
    pub fn open(path: &Path, update: Option<Update>) -> Result<Self, BaselineError> {
        let fail = |cause: String| BaselineError { path: path.to_owned(), cause };
        let (entries, original) = match std::fs::read(path) {
            Ok(bytes) => {
                let entries = parse(&bytes).map_err(fail)?;
                let length = entries.len();
                (entries, Some((bytes, length)))
            }
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                return Err(fail(error.to_string()));
            }
            Err(_) if update == Some(Update::Write) => (Vec::new(), None),
            Err(_) => {
                return Err(fail(
                    "no such file\nCreate it with `prose check --write-baseline`".into(),
                ));
            }
        };
        let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
        entries
            .into_iter()
            .for_each(|entry| files.entry(entry.file.clone()).or_default().push(entry));
        let here = working_folder().map_err(|error| fail(error.to_string()))?;
        let root = Root::new(path.parent().unwrap_or(path), &here);
        Ok(Self { path: path.to_owned(), root, files, update, original })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Takes the known findings out of `findings`, and returns how many there were.
    pub fn sift(
        &mut self,
        path: &Path,
        findings: &mut Vec<Finding>,
        fingerprints: Vec<Fingerprint>,
        registry: &Registry,
        missing: &[RuleId],
    ) -> usize {
        let file = self.root.relative(path);
        let recorded = self.files.remove(&file).unwrap_or_default();
        let is_lint = |finding: &Finding| registry[finding.rule].is_lint();
        let entry = |(finding, Fingerprint { code, above, below }): (&Finding, _)| {
            let rule = registry[finding.rule].slug().to_owned();
            Entry { file: file.clone(), rule, code, above, below }
        };
        let lint = findings.iter().filter(|finding| is_lint(finding));
        let found: Vec<_> = lint.zip(fingerprints).map(entry).collect();
        let partners = pair(&found, &recorded);

        let mut kept: Vec<_> = (recorded.iter())
            .map(|entry| self.update.is_none() || !ran(&entry.rule, registry, missing))
            .collect();
        partners.iter().flatten().for_each(|&index| kept[index] = true);
        let mut entries: Vec<_> = recorded
            .into_iter()
            .zip(kept)
            .filter_map(|(entry, kept)| kept.then_some(entry))
            .collect();
        let writes = self.update == Some(Update::Write);
        if writes {
            entries.extend(
                found
                    .into_iter()
                    .zip(&partners)
                    .filter_map(|(entry, old)| old.is_none().then_some(entry)),
            );
        }
        if !entries.is_empty() {
            self.files.insert(file, entries);
        }
        let (before, mut partners) = (findings.len(), partners.iter());
        findings.retain(|finding| {
            !is_lint(finding) || (partners.next().is_none_or(Option::is_none) && !writes)
        });
        before - findings.len()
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
        let walked: Vec<_> = paths.iter().map(|path| self.root.relative(path)).collect();
        for (file, entries) in &mut self.files {
            let holds =
                |folder: &String| Path::new(file).starts_with(folder) || folder.ends_with("..");
            if walked.iter().any(holds)
                && matches!(self.root.folder().join(file).try_exists(), Ok(false))
            {
                entries.retain(|entry| !registries.iter().any(|one| ran(&entry.rule, one, &[])));
            }
        }
        let mut entries: Vec<_> = self.files.into_values().flatten().collect();
        entries.sort_unstable();
        // One entry a line, so that branches which mend different findings merge.
        let rows: Vec<_> = entries
            .iter()
            .map(|entry| format!("\n    {}", serde_json::to_string(entry).unwrap_or_default()))
            .collect();
        let text =
            format!("{{\n  \"version\": {VERSION},\n  \"entries\": [{}\n  ]\n}}\n", rows.join(","));
        match &self.original {
            Some((old, _)) if old == text.as_bytes() => {}
            Some((old, _)) => write::replace(&self.path, old, text.as_bytes())?,
            None => write::create_or_replace(&self.path, text.as_bytes())?,
        }
        let before = self.original.map_or(0, |(_, length)| length);
        let (name, now) = (self.path.display(), count(entries.len(), "finding"));
        Ok(Some(format!("{name} now records {now} (it had {before})")))
    }
}

fn parse(bytes: &[u8]) -> Result<Vec<Entry>, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let damaged = |error: &dyn std::fmt::Display| {
        format!(
            "the file is damaged: {error}\nRestore it, or delete it and run `prose check --write-baseline`"
        )
    };
    match serde_json::from_slice::<Versioned>(bytes).map_err(|error| damaged(&error))?.version {
        VERSION => {
            Ok(serde_json::from_slice::<Document>(bytes).map_err(|error| damaged(&error))?.entries)
        }
        0 => Err(damaged(&"there is no version 0")),
        newer => Err(format!(
            "it is of version {newer}, and this prose reads up to {VERSION}\nUpgrade prose"
        )),
    }
}

fn ran(slug: &str, registry: &Registry, missing: &[RuleId]) -> bool {
    registry.find(slug).is_some_and(|id| registry[id].enabled && !missing.contains(&id))
}

/// For each entry found, the recorded one that stands for it. Of copies, those in the same place pair first.
fn pair(found: &[Entry], recorded: &[Entry]) -> Vec<Option<usize>> {
    let (mut partners, mut taken) = (vec![None; found.len()], vec![false; recorded.len()]);
    for sides in [(true, true), (true, false), (false, true), (false, false)] {
        let mut free: HashMap<_, Vec<_>> = HashMap::new();
        for index in (0..recorded.len()).filter(|&index| !taken[index]) {
            free.entry(recorded[index].key(sides)).or_default().push(index);
        }
        for (entry, partner) in
            found.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none())
        {
            *partner = free.get_mut(&entry.key(sides)).and_then(Vec::pop);
            partner.inspect(|&index| taken[index] = true);
        }
    }
    partners
}

impl Entry {
    /// What two entries must share, with or without the line above and the line below.
    fn key(&self, (above, below): (bool, bool)) -> [Option<&String>; 4] {
        let (rule, code) = (Some(&self.rule), Some(&self.code));
        [rule, code, above.then_some(&self.above), below.then_some(&self.below)]
    }
}
