//! The facts that have been fetched so far, and one file's way of reading them.

use super::consulted::Consulted;
use super::imports::Edge;
use super::location::{Location, Origin};
use super::namespace::Namespace;
use super::provider::{Fact, FactId, Part, Provider};
use prose_plugin_api::{File, ImportTiming};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The modules that files may ask about. It fetches each fact once, so make a new one when any
/// module may have changed.
pub struct Index(Mutex<Modules>);

impl Index {
    /// An index of the modules that `provider` finds.
    pub fn new(provider: impl Provider + 'static) -> Self {
        Self(Mutex::new(Modules::new(Some(Box::new(provider)))))
    }

    /// An index in which no module is found.
    pub(super) fn empty() -> Self {
        Self(Mutex::new(Modules::new(None)))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Modules> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A module's number in one [`Index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ModuleId(u32);

impl ModuleId {
    /// The file that asks, in its present text.
    pub const OWN: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An [`Edge`] with its modules numbered.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: ModuleId,
    pub timing: ImportTiming,
    /// The name may be that of a member and not of a module, so it counts only as a goal.
    pub is_guess: bool,
}

pub(super) struct Modules {
    provider: Option<Box<dyn Provider>>,
    ids: FxHashMap<Arc<str>, ModuleId>,
    slots: Vec<Slot>,
}

#[derive(Default)]
struct Slot {
    name: Arc<str>,
    /// One for each [`Part`].
    facts: [Option<(FactId, Fact)>; 4],
    links: Option<Arc<[Link]>>,
}

impl Modules {
    fn new(provider: Option<Box<dyn Provider>>) -> Self {
        let own = Slot::default();
        Self { provider, ids: FxHashMap::default(), slots: vec![own] }
    }

    fn id(&mut self, name: &str) -> ModuleId {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let id = ModuleId(self.slots.len() as u32);
        let name = Arc::<str>::from(name);
        self.ids.insert(Arc::clone(&name), id);
        self.slots.push(Slot { name, ..Slot::default() });
        id
    }

    /// Asks the provider, in one call, for what is not yet known of `modules`.
    fn fetch(&mut self, part: Part, modules: &[ModuleId]) {
        let Some(provider) = &mut self.provider else { return };
        let mut wanted = Vec::new();
        for &id in modules {
            if id != ModuleId::OWN && self.slots[id.index()].facts[part as usize].is_none() {
                wanted.push(id);
            }
        }
        if wanted.is_empty() {
            return;
        }
        wanted.sort_unstable_by_key(|id| id.0);
        wanted.dedup();
        let names: Vec<&str> = wanted.iter().map(|id| &*self.slots[id.index()].name).collect();
        let facts = provider.fetch(part, &names);
        for (id, fact) in wanted.into_iter().zip(facts) {
            self.slots[id.index()].facts[part as usize] = Some(fact);
        }
    }

    fn link(&mut self, edges: &[Edge]) -> Arc<[Link]> {
        let mut links = Vec::with_capacity(edges.len());
        for edge in edges {
            links.push(Link { to: self.id(&edge.module), timing: edge.timing, is_guess: false });
            if let Some(member) = &edge.member {
                let to = self.id(&format!("{}.{member}", edge.module));
                links.push(Link { to, timing: edge.timing, is_guess: true });
            }
        }
        links.into()
    }
}

/// Reads modules for one file, and records each fact that it uses.
pub(super) struct Reader<'a> {
    modules: &'a mut Modules,
    consulted: &'a mut Consulted,
    own_name: Arc<str>,
    own_location: Location,
    /// The number of the file's name, if an import of that name would mean the file.
    own_id: Option<ModuleId>,
    /// The file's own names, once a question has needed them.
    pub own_names: Arc<Namespace>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &File, modules: &'a mut Modules, consulted: &'a mut Consulted) -> Self {
        let name = file.module_name();
        let mut own_location = Location::of_file(file.path(), Origin::Workspace);
        own_location.is_package &= name != "__init__";
        // A notebook or a script with no extension has a name, but cannot be imported by it.
        let is_module = file.path().ends_with(".py") || own_location.is_stub;
        let own_id = (is_module && !name.is_empty()).then(|| modules.id(name));
        let own_name = Arc::from(if name.is_empty() { "__main__" } else { name });
        Self { modules, consulted, own_name, own_location, own_id, own_names: Arc::default() }
    }

    pub fn id(&mut self, name: &str) -> ModuleId {
        let id = self.modules.id(name);
        self.own_or(id)
    }

    /// [`ModuleId::OWN`] if `id` is the number of the file's name, or else `id`.
    pub fn own_or(&self, id: ModuleId) -> ModuleId {
        if self.own_id == Some(id) { ModuleId::OWN } else { id }
    }

    pub fn name(&self, id: ModuleId) -> &Arc<str> {
        if id == ModuleId::OWN { &self.own_name } else { &self.modules.slots[id.index()].name }
    }

    pub fn own_location(&self) -> Location {
        self.own_location
    }

    /// Fetches one part of several modules at once. That does not yet count as using them.
    pub fn prefetch(&mut self, part: Part, modules: &[ModuleId]) {
        self.modules.fetch(part, modules);
    }

    fn fact(&mut self, part: Part, id: ModuleId) -> Option<&Fact> {
        if self.modules.slots[id.index()].facts[part as usize].is_none() {
            self.modules.fetch(part, &[id]);
        }
        let (number, fact) = self.modules.slots[id.index()].facts[part as usize].as_ref()?;
        self.consulted.insert(*number);
        Some(fact)
    }

    pub fn locate(&mut self, id: ModuleId) -> Option<Location> {
        if id == ModuleId::OWN {
            return Some(self.own_location);
        }
        self.fact(Part::Presence, id)?.location
    }

    pub fn locate_all(&mut self, names: &[&str]) -> Vec<Option<Location>> {
        let ids: Vec<ModuleId> = names.iter().map(|name| self.id(name)).collect();
        self.prefetch(Part::Presence, &ids);
        ids.into_iter().map(|id| self.locate(id)).collect()
    }

    /// A module's names, if it can be read.
    pub fn namespace(&mut self, id: ModuleId) -> Option<(Arc<Namespace>, Location)> {
        if id == ModuleId::OWN {
            return Some((Arc::clone(&self.own_names), self.own_location));
        }
        let fact = self.fact(Part::Names, id)?;
        Some((fact.names.clone()?, fact.location?))
    }

    /// The imports of another module with their lines, if it can be read.
    pub fn import_lines(&mut self, id: ModuleId) -> Option<Vec<Edge>> {
        self.fact(Part::ImportLines, id)?.imports.clone()
    }

    /// The modules that another module imports, if it can be read.
    pub fn links(&mut self, id: ModuleId) -> Option<Arc<[Link]>> {
        self.fact(Part::Imports, id)?;
        let slot = &mut self.modules.slots[id.index()];
        // The links take the place of the edges.
        if let Some(edges) = slot.facts[Part::Imports as usize].as_mut()?.1.imports.take() {
            let links = self.modules.link(&edges);
            self.modules.slots[id.index()].links = Some(links);
        }
        self.modules.slots[id.index()].links.clone()
    }

    pub fn link(&mut self, edges: &[Edge]) -> Arc<[Link]> {
        self.modules.link(edges)
    }
}
