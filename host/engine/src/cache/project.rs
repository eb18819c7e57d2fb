//! What the cache knows of one project: its rules, and the outcomes of its files.

use super::contents::Contents;
use super::folder::CacheFolder;
use super::inputs::Snapshot;
use super::ledger::StoredLedger;
use super::settings;
use super::shard::Key;
use super::summaries::StoredSummaries;
use super::table::Table;
use crate::files::Digest;
use crate::index::{Ledger, ProjectIndex, SummaryCache};
use crate::job::{Input, Job, Task};
use crate::outcome::{Analysis, Outcome};
use crate::project::Project;
use prose_core::{OutsideInputs, Registry, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// What the rules and each outcome start with: what they rest on, beside their key.
///
/// Both are named by their content, so runs side by side cannot mix them up.
#[derive(Serialize, Deserialize)]
struct Grounds {
    /// The [`Snapshot`] of the plugins' inputs, which must still hold.
    snapshot: Digest,
    /// The ledger that the record of consulted modules refers to.
    ledger: Option<Digest>,
}

pub(crate) struct ProjectCache {
    folder: CacheFolder,
    project: Arc<Project>,
    settings: Digest,
    table: Table,
    /// Of the project's own files.
    sources: Arc<Contents>,
    /// Of the host, the plugins and their inputs.
    tools: Contents,
    summaries: Arc<StoredSummaries>,
    /// The ids of the ledger that the project's index was given.
    ledger_ids: Vec<Digest>,
    /// Whether each snapshot that was asked about still holds.
    verdicts: Mutex<HashMap<Digest, bool>>,
    /// Whether an earlier run had these settings. If none had, looking for outcomes is useless.
    is_warm: bool,
    /// The values of this run, whose snapshot is known only at its end.
    unsaved: Vec<(Key, Vec<u8>)>,
}

impl ProjectCache {
    /// `started` is a time before any file of the run was looked at.
    pub fn open(folder: &CacheFolder, project: &Arc<Project>, started: SystemTime) -> Option<Self> {
        let tools = Contents::new(folder, b"tools", started);
        let settings = settings::digest(project, &tools)?;
        let table = Table::new(folder, settings);
        let checkout = project.root.folder().as_os_str().as_encoded_bytes();
        let sources = Arc::new(Contents::new(folder, checkout, started));
        let summaries =
            StoredSummaries::new(folder, settings, project.root.folder(), Arc::clone(&sources));
        Some(Self {
            folder: folder.clone(),
            project: Arc::clone(project),
            settings,
            is_warm: table.get(rules_key()).is_some(),
            table,
            sources,
            summaries: Arc::new(summaries),
            ledger_ids: Vec::new(),
            tools,
            verdicts: Mutex::default(),
            unsaved: Vec::new(),
        })
    }

    /// The rules and the warnings that loading the plugins would give.
    pub fn rules(&self) -> Option<(Registry, Vec<String>)> {
        let (_, rules) = self.get(rules_key())?;
        Some(rules)
    }

    pub fn store_rules(&mut self, registry: &Registry, warnings: &[String]) {
        self.put(rules_key(), &(registry, warnings));
    }

    pub fn summaries(&self) -> Arc<dyn SummaryCache> {
        self.summaries.clone()
    }

    /// The ledger that the project's index must start with.
    pub fn load_ledger(&mut self) -> Ledger {
        let stored = StoredLedger::decode(self.table.get(ledger_key()));
        self.ledger_ids = stored.ids;
        stored.ledger
    }

    /// What doing `task` for `job` would give.
    pub fn analysis(
        &self,
        task: Task,
        job: &Job,
        index: Option<&ProjectIndex>,
    ) -> Option<Box<Analysis>> {
        let Input::Disk(state) = job.input else { return None };
        if !self.is_warm || state.size > Source::MAX_SIZE as u64 {
            return None;
        }
        let content = self.sources.digest(job.place.path.as_bytes(), job.path(), state)?;
        let (grounds, analysis) = self.get::<Box<Analysis>>(outcome_key(task, job, content)?)?;
        if analysis.consulted.is_empty() {
            return Some(analysis);
        }
        let is_of_our_ledger = self.ledger_ids.contains(&grounds.ledger?);
        (is_of_our_ledger && index?.holds(&analysis.consulted)).then_some(analysis)
    }

    /// Keeps an outcome in which nothing failed and nothing is to be written.
    pub fn store(&mut self, task: Task, job: &Job, outcome: &Outcome) {
        let (Input::Disk(state), Outcome::Unchanged(analysis)) = (&job.input, outcome) else {
            return;
        };
        let Some(content) = analysis.content else { return };
        if let Some(key) = outcome_key(task, job, content)
            && analysis.report().failures.is_empty()
        {
            self.sources.remember(job.place.path.as_bytes(), *state, content);
            self.put(key, analysis);
        }
    }

    /// Writes what this run has learnt. `inputs` are all that the plugins have named in it.
    pub fn save(self, inputs: &OutsideInputs, index: Option<&ProjectIndex>) {
        if !self.unsaved.is_empty() {
            self.move_unsaved_to_table(inputs, index);
        }
        let have_grown =
            [self.table.save(), self.summaries.save(), self.sources.save(), self.tools.save()];
        if have_grown.contains(&true) {
            self.folder.trim();
        }
    }

    fn move_unsaved_to_table(
        &self,
        inputs: &OutsideInputs,
        index: Option<&ProjectIndex>,
    ) -> Option<()> {
        let snapshot = Snapshot::take(inputs, &self.project.root, &self.tools)?;
        // A library that was built again during the run may have made some of the outcomes.
        if settings::digest(&self.project, &self.tools) != Some(self.settings) {
            return None;
        }
        let snapshot = postcard::to_stdvec(&snapshot).ok()?;
        let id = Digest::of(&snapshot);
        if self.table.get(snapshot_key(id)).is_none() {
            self.table.insert(snapshot_key(id), snapshot);
        }
        let mut ledger = self.ledger_ids.last().copied();
        if let Some(index) = index.filter(|index| index.ledger_grew()) {
            let grown = StoredLedger::grown(self.ledger_ids.clone(), index.ledger())?;
            ledger = grown.ids.last().copied();
            self.table.insert(ledger_key(), postcard::to_stdvec(&grown).ok()?);
        }
        let grounds = postcard::to_stdvec(&Grounds { snapshot: id, ledger }).ok()?;
        for (key, value) in &self.unsaved {
            self.table.insert(*key, [&grounds[..], value].concat());
        }
        Some(())
    }

    fn put(&mut self, key: Key, value: &impl Serialize) {
        if let Ok(bytes) = postcard::to_stdvec(value) {
            self.unsaved.push((key, bytes));
        }
    }

    fn get<T: DeserializeOwned>(&self, key: Key) -> Option<(Grounds, T)> {
        let (grounds, value) = postcard::take_from_bytes::<Grounds>(self.table.get(key)?).ok()?;
        if !self.snapshot_holds(grounds.snapshot) {
            return None;
        }
        Some((grounds, postcard::from_bytes(value).ok()?))
    }

    fn snapshot_holds(&self, id: Digest) -> bool {
        let mut verdicts = self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        *verdicts.entry(id).or_insert_with(|| {
            let stored = self.table.get(snapshot_key(id));
            let snapshot = stored.and_then(|bytes| postcard::from_bytes::<Snapshot>(bytes).ok());
            snapshot.is_some_and(|snapshot| snapshot.holds(&self.project.root, &self.tools))
        })
    }
}

fn rules_key() -> Key {
    let name = Digest::of(b"rules");
    Key { subject: name, version: name }
}

fn ledger_key() -> Key {
    let name = Digest::of(b"ledger");
    Key { subject: name, version: name }
}

fn snapshot_key(id: Digest) -> Key {
    Key { subject: id, version: id }
}

/// There is none for a task that is not cached.
fn outcome_key(task: Task, job: &Job, content: Digest) -> Option<Key> {
    let task: &[u8] = match task {
        Task::Check => b"check",
        Task::Format => b"format",
        _ => return None,
    };
    Some(Key {
        subject: Digest::of_parts(&[task, job.place.path.as_bytes()]),
        version: Digest::of_parts(&[&content.0, job.place.module.as_bytes()]),
    })
}
