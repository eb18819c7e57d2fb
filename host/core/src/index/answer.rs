//! Takes one question about one file, and answers it.

use super::chains::{Marks, Search};
use super::consulted::Consulted;
use super::found::Found;
use super::imports::{Edge, Imports};
use super::modules::{Index, Link, ModuleId, Reader};
use super::namespace::Namespace;
use super::references::{References, Roots, is_spelled, leads_to};
use super::resolve::Resolver;
use super::summary::{Builder, Numbering};
use super::trail::{Taken, Trail};
use crate::names::Names;
use prose_plugin_api::abi::question::{Question, Subject};
use prose_plugin_api::nodes::{ClassDef, Identifier};
use prose_plugin_api::{Definition, Field, File, ModuleImport, Node, NodeId, Route};
use serde::Serialize;
use std::sync::{Arc, Mutex, PoisonError};

const ROUTES_KEPT: usize = 64;

/// One file's use of an index, through all the texts that fixes make of it.
pub struct Inquiry {
    index: Arc<Index>,
    consulted: Mutex<Consulted>,
}

/// What has been worked out about one text of a file.
#[derive(Default)]
pub(crate) struct FileMemo {
    /// The text's names, and where its nodes stand among them.
    names: Option<(Arc<Namespace>, Numbering)>,
    taken: Taken,
    references: Option<References>,
    /// One for each imported alias.
    edges: Option<Arc<[Option<Edge>]>>,
    links: Option<Arc<[Link]>>,
    /// For the last few routes. Those of a file are asked about again and again.
    marks: Vec<(Route, Marks)>,
}

impl Inquiry {
    /// Starts on a file, with nothing consulted yet.
    pub fn new(index: Arc<Index>) -> Arc<Self> {
        Arc::new(Self { index, consulted: Mutex::default() })
    }

    /// For a file that has no other modules around it.
    pub(crate) fn alone() -> Arc<Self> {
        Self::new(Arc::new(Index::empty()))
    }

    /// The facts that its answers so far rest on.
    pub fn consulted(&self) -> Consulted {
        self.consulted.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Answers a question, in JSON. `names` gives the file's scopes, which not every question needs.
    pub(crate) fn answer<'a>(
        &self,
        file: &'a File,
        names: &'a dyn Fn() -> &'a Names,
        memo: &mut FileMemo,
        question: &[u8],
    ) -> Option<Vec<u8>> {
        let question = serde_json::from_slice(question).ok()?;
        let mut modules = self.index.lock();
        let mut consulted = self.consulted.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = Reader::new(file, &mut modules, &mut consulted);
        Asked { file, names, memo, reader }.answer(question)
    }
}

/// All that it takes to answer one question.
struct Asked<'a, 'm> {
    file: &'a File,
    names: &'a dyn Fn() -> &'a Names,
    memo: &'m mut FileMemo,
    reader: Reader<'m>,
}

impl<'a, 'm> Asked<'a, 'm> {
    fn answer(&mut self, question: Question) -> Option<Vec<u8>> {
        match question {
            Question::Definitions { of } => json(self.definitions(&of)),
            Question::ResolvesTo { node, name, surely } => {
                json(self.resolves_to(node, &name, surely))
            }
            Question::References { name, within } => json(self.references(&name, within)?),
            Question::Ancestors { class } => {
                let classes = self.meanings(&class);
                json(self.resolver().ancestors(classes))
            }
            Question::InheritsFrom { class, base } => {
                let classes = self.meanings(&class);
                json(self.resolver().inherits_from(classes, &base))
            }
            Question::Defines { class, member, except } => {
                let classes = self.meanings(&class);
                json(self.resolver().defines(classes, &member, except.as_deref()))
            }
            Question::Imports { module } => json(self.imports_of(&module)),
            Question::OwnImports {} => json(self.own_imports()),
            Question::Chain { from, route } => json(self.chain(&from, route)),
        }
    }

    /// Lets `add` add to the file's own names, which are made on first use.
    fn build<T>(&mut self, add: impl FnOnce(&mut Builder<'a, '_>) -> T) -> T {
        let is_new = self.memo.names.is_none();
        let (namespace, numbering) = self.memo.names.get_or_insert_default();
        // While the reader shares the names, adding to them would copy them.
        self.reader.own_names = Arc::default();
        let mut builder = Builder::new(self.file, Arc::make_mut(namespace), numbering);
        if is_new {
            builder.add_module((self.names)());
        }
        let added = add(&mut builder);
        self.reader.own_names = Arc::clone(namespace);
        added
    }

    fn resolver(&mut self) -> Resolver<'_, 'm> {
        self.build(|_| ());
        Resolver { reader: &mut self.reader, trail: Trail::new(&mut self.memo.taken) }
    }

    fn node(&self, number: u32) -> Option<Node<'a>> {
        let last = self.file.root().descendants().next_back()?;
        let id = NodeId::from_number(number);
        (id <= last.node_id()).then(|| self.file.node(id))
    }

    fn meanings(&mut self, subject: &Subject) -> Vec<Found> {
        match subject {
            Subject::Name(name) => self.resolver().qualified(name),
            Subject::Node(number) => self.node_meanings(*number).unwrap_or_default(),
        }
    }

    fn node_meanings(&mut self, number: u32) -> Option<Vec<Found>> {
        let mut node = self.node(number)?;
        if node.is::<Identifier>()
            && matches!(node.field(), Field::Name | Field::Asname | Field::Attr)
        {
            node = node.parent()?;
        }
        if let Some(class) = node.cast::<ClassDef>() {
            let position = self.build(|builder| builder.add_class(class));
            return Some(vec![self.resolver().read(ModuleId::OWN)?.class(position)]);
        }
        let reference = self.build(|builder| builder.add_reference(node))?;
        let mut resolver = self.resolver();
        let own = resolver.read(ModuleId::OWN)?;
        Some(resolver.reference(&own, &reference))
    }

    fn definitions(&mut self, subject: &Subject) -> Vec<Definition> {
        let named = self.meanings(subject).into_iter().filter(|found| !found.is_nameless());
        named.map(|found| found.definition).collect()
    }

    fn resolves_to(&mut self, number: u32, name: &str, surely: bool) -> bool {
        let Some(node) = self.node(number) else { return false };
        let is_plain = if surely { node.surely_resolves_to(name) } else { is_spelled(node, name) };
        if is_plain {
            return true;
        }
        let meanings = self.meanings(&Subject::Node(number));
        if meanings.iter().all(Found::is_nameless) {
            return false;
        }
        let goals = self.resolver().qualified(name);
        if surely {
            meanings.iter().all(|found| !found.is_guess && leads_to(found, name, &goals, false))
        } else {
            meanings.iter().any(|found| leads_to(found, name, &goals, false))
        }
    }

    fn references(&mut self, name: &str, within: bool) -> Option<Vec<u32>> {
        let file = self.file;
        if self.memo.references.is_none() {
            let roots = self.build(|builder| Roots::new(file, builder));
            let mut resolver = self.resolver();
            let own = resolver.read(ModuleId::OWN)?;
            self.memo.references = Some(References::new(file, roots, &own, &mut resolver));
        }
        let goals = self.resolver().qualified(name);
        Some(self.memo.references.as_ref()?.to(file, name, &goals, within))
    }

    fn own_edges(&mut self) -> Arc<[Option<Edge>]> {
        let edges = self.memo.edges.get_or_insert_with(|| {
            let location = self.reader.own_location();
            let locate = &mut |names: &[&str]| self.reader.locate_all(names);
            Imports::of(self.file).edge_per_alias(self.file.module_name(), location, locate).into()
        });
        Arc::clone(edges)
    }

    fn own_imports(&mut self) -> Vec<(u32, ModuleImport)> {
        let mut imports = Vec::new();
        for (alias, edge) in self.file.imports().zip(self.own_edges().iter()) {
            if let Some(edge) = edge {
                imports.push((alias.node_id().number(), described(edge)));
            }
        }
        imports
    }

    fn imports_of(&mut self, module: &str) -> Option<Vec<ModuleImport>> {
        let edges = match self.reader.id(module) {
            ModuleId::OWN => self.own_edges().iter().flatten().cloned().collect(),
            id => self.reader.import_lines(id)?,
        };
        let mut imports: Vec<ModuleImport> = edges.iter().map(described).collect();
        imports.dedup();
        Some(imports)
    }

    fn chain(&mut self, from: &str, route: Route) -> Option<Vec<String>> {
        if self.memo.links.is_none() {
            let edges = self.own_edges().iter().flatten().cloned().collect();
            self.memo.links = Some(self.reader.link(&Edge::distinct(edges)));
        }
        if self.memo.marks.len() > ROUTES_KEPT {
            drop(self.memo.marks.remove(0));
        }
        let own_links = self.memo.links.as_ref()?;
        let marks = match self.memo.marks.iter().position(|(known, _)| *known == route) {
            Some(position) => &mut self.memo.marks[position].1,
            None => &mut self.memo.marks.push_mut((route.clone(), Marks::default())).1,
        };
        Search { reader: &mut self.reader, route: &route, marks, own_links }.shortest_chain(from)
    }
}

fn described(edge: &Edge) -> ModuleImport {
    let mut import = ModuleImport::default();
    import.module.clone_from(&edge.module);
    import.line = edge.line as usize;
    import.timing = edge.timing;
    import
}

fn json(answer: impl Serialize) -> Option<Vec<u8>> {
    serde_json::to_vec(&answer).ok()
}
