//! One project's index: gives workers their facts, and tells whether a record still holds.

use super::finder::{Finder, Importer, Module};
use super::ledger::{Ledger, Record, Row};
use super::summaries::{Cores, Encoded, Summaries, digest, lock};
use crate::files::without_dots;
use crate::workspace::Configuration;
use prose_core::index::{Edge, Fact, FactId, Location, Namespace, Part};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// A project's modules as they are during one run. It reads nothing until it is asked, and each
/// thing only once, so make a new one to see changes.
pub struct ProjectIndex {
    /// No other index of this process has the same.
    serial: u64,
    configuration: Arc<Configuration>,
    summaries: Arc<Summaries>,
    finder: Mutex<Finder>,
    book: Mutex<Book>,
}

/// The ledger, with what this run has learnt about it.
struct Book {
    ledger: Ledger,
    /// How many rows it had at the start.
    old_rows: usize,
    /// One for each row.
    states: Vec<State>,
    /// The id of each row. It is filled when a worker first asks for a fact.
    ids: HashMap<Row, FactId>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unchecked,
    Holds,
    Stale,
}

/// The modules as the files of one import root see them. Workers keep their facts under it.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct View {
    index: u64,
    root: u32,
}

/// A [`Fact`] on its way to a worker.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct EncodedFact {
    id: FactId,
    location: Option<Location>,
    names: Option<Vec<u8>>,
    imports: Option<Vec<Edge>>,
}

impl EncodedFact {
    pub fn decode(self) -> (FactId, Fact) {
        let names = self.names.and_then(|bytes| postcard::from_bytes::<Namespace>(&bytes).ok());
        (
            self.id,
            Fact { location: self.location, names: names.map(Arc::new), imports: self.imports },
        )
    }
}

/// One part of one module, as it is now.
#[derive(Default)]
struct Derived {
    location: Option<Location>,
    /// For [`Part::Names`].
    summary: Option<Encoded>,
    imports: Option<Vec<Edge>>,
}

impl Derived {
    fn digest(&self) -> u64 {
        let names = self.summary.as_ref().and_then(Encoded::names).map(|(_, digest)| digest);
        digest(&postcard::to_stdvec(&(self.location, names, &self.imports)).unwrap_or_default())
    }
}

impl ProjectIndex {
    /// `ledger` is that of the records that [`holds`](Self::holds) will be asked about.
    pub fn new(
        configuration: Arc<Configuration>,
        summaries: Arc<Summaries>,
        ledger: Ledger,
    ) -> Self {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let old_rows = ledger.rows.len();
        let states = vec![State::Unchecked; old_rows];
        Self {
            serial: SERIAL.fetch_add(1, Relaxed),
            finder: Mutex::new(Finder::new(Arc::clone(&configuration), summaries.buffer_paths())),
            book: Mutex::new(Book { ledger, old_rows, states, ids: HashMap::new() }),
            configuration,
            summaries,
        }
    }

    /// The ledger for the old records and for those of this run.
    pub fn ledger(&self) -> Ledger {
        lock(&self.book).ledger.clone()
    }

    pub fn ledger_grew(&self) -> bool {
        let book = lock(&self.book);
        book.ledger.rows.len() > book.old_rows
    }

    /// Whether every answer that `record` stands for would still be the same.
    pub fn holds(&self, record: &Record) -> bool {
        if record.is_empty() {
            return true;
        }
        let Some(unchecked) = lock(&self.book).unchecked_rows(record) else { return false };
        // The rows after a stale one may be of modules that no answer leads to any longer.
        for (id, row) in unchecked {
            let importer = self.importer(row.root);
            let now =
                importer.map(|importer| self.derive(&importer, row.part, &row.module).digest());
            let holds = now == Some(row.digest);
            lock(&self.book).states[id] = if holds { State::Holds } else { State::Stale };
            if !holds {
                return false;
            }
        }
        true
    }

    /// See [`Summaries::keep`]. The path counts from the working folder.
    pub(crate) fn keep(&self, path: &Path, content: &[u8]) {
        self.summaries.keep(&self.configuration.root.absolute(path), content);
    }

    /// The view of the file at `path`, which counts from the working folder and may be empty.
    pub(crate) fn view(&self, path: &Path) -> View {
        let path = if path.as_os_str().is_empty() { Path::new(ANY_FILE) } else { path };
        let project = &self.configuration.root;
        let root =
            project.way_to(&self.configuration.modules().import_root(&project.absolute(path)));
        let roots = &mut lock(&self.book).ledger.roots;
        let position = roots.iter().rposition(|known| *known == root).unwrap_or_else(|| {
            roots.push(root);
            roots.len() - 1
        });
        View { index: self.serial, root: position as u32 }
    }

    /// One part of each of `modules`, in order.
    pub(crate) fn fetch(
        &self,
        view: View,
        part: Part,
        modules: &[String],
        cores: Cores,
    ) -> Vec<EncodedFact> {
        let Some(importer) = self.importer(view.root) else { return Vec::new() };
        if part != Part::Presence {
            let files = modules.iter().filter_map(|module| self.find(&importer, module)?.file);
            let unread: Vec<_> = files.filter(|file| !self.summaries.has(file)).collect();
            self.summaries.prepare(&unread, cores);
        }
        let mut rows = Vec::with_capacity(modules.len());
        let mut facts = Vec::with_capacity(modules.len());
        for module in modules {
            let derived = self.derive(&importer, part, module);
            rows.push(Row {
                root: view.root,
                module: module.as_str().into(),
                part,
                digest: derived.digest(),
            });
            let names =
                derived.summary.as_ref().and_then(Encoded::names).map(|(bytes, _)| bytes.to_vec());
            facts.push(EncodedFact {
                id: 0,
                location: derived.location,
                names,
                imports: derived.imports,
            });
        }
        // Numbered together, they make one run in a record.
        let mut book = lock(&self.book);
        for (fact, row) in facts.iter_mut().zip(rows) {
            fact.id = book.id_of(row);
        }
        facts
    }

    fn importer(&self, root: u32) -> Option<Importer> {
        let book = lock(&self.book);
        let folder = self.configuration.root.folder().join(book.ledger.roots.get(root as usize)?);
        Some(Importer { root, file: without_dots(&folder).join(ANY_FILE) })
    }

    fn find(&self, importer: &Importer, module: &str) -> Option<Module> {
        lock(&self.finder).find(importer, module)
    }

    fn derive(&self, importer: &Importer, part: Part, name: &str) -> Derived {
        let Some(module) = self.find(importer, name) else { return Derived::default() };
        let location = module.location;
        let mut derived = Derived { location: Some(location), ..Derived::default() };
        if part == Part::Presence || location.is_compiled {
            return derived;
        }
        let summary = match &module.file {
            Some(file) => self.summaries.get(file),
            None => Some(Encoded::of_empty_module()),
        };
        if part == Part::Names {
            derived.summary = summary;
        } else if let Some(imports) = summary.and_then(|summary| summary.imports()) {
            let edges = imports.edges(name, location, &mut |names| {
                let mut finder = lock(&self.finder);
                names.iter().map(|name| Some(finder.find(importer, name)?.location)).collect()
            });
            derived.imports =
                Some(if part == Part::Imports { Edge::distinct(edges) } else { edges });
        }
        derived
    }
}

/// Stands for a file whose folder alone matters.
const ANY_FILE: &str = "_.py";

impl Book {
    /// The rows of `record` that have not been looked at, or `None` if it is known not to hold.
    fn unchecked_rows(&self, record: &Record) -> Option<Vec<(usize, Row)>> {
        let mut unchecked = Vec::new();
        for run in record.runs() {
            let states = self.states.get(run.clone())?;
            // With no early exit, this common case compiles to a few vector instructions.
            if states.iter().fold(true, |all, &state| all & (state == State::Holds)) {
                continue;
            }
            for (id, state) in run.zip(states) {
                match state {
                    State::Holds => {}
                    State::Stale => return None,
                    State::Unchecked => unchecked.push((id, self.ledger.rows[id].clone())),
                }
            }
        }
        Some(unchecked)
    }

    /// The id of a row that holds. It is added if it is new.
    fn id_of(&mut self, row: Row) -> FactId {
        if self.ids.is_empty() {
            self.ids.extend(self.ledger.rows.iter().cloned().zip(0..));
        }
        if let Some(&id) = self.ids.get(&row) {
            self.states[id as usize] = State::Holds;
            return id;
        }
        let id = self.ledger.rows.len() as FactId;
        self.ids.insert(row.clone(), id);
        self.ledger.rows.push(row);
        self.states.push(State::Holds);
        id
    }
}
