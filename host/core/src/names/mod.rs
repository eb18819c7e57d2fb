//! Python's scoping: which variable a name stands for, and which bindings may have set it.
//!
//! There are three layers, each built when first asked for: scopes and variables, the order in which
//! bindings run, and references. None recurses, since a tree may be thousands of levels deep.

mod bindings;
mod builtins;
mod flow;
mod reach;
mod scopes;

pub(crate) use builtins::is_builtin;

use bindings::Site;
use flow::Flow;
use prose_plugin_api::abi::NONE;
use prose_plugin_api::abi::services::{RawBinding, RawNames, RawVariable};
use prose_plugin_api::nodes::Name;
use prose_plugin_api::{BindingKind, Context, File, Kind, Node, NodeId, ScopeKind};
use rustc_hash::FxHashMap;
use scopes::{MODULE, Scopes};
use std::sync::OnceLock;

/// The scopes and variables of one file.
pub(crate) struct Names {
    scopes: Scopes,
    /// A number for each name that is bound anywhere.
    symbols: FxHashMap<Box<str>, u32>,
    /// The variable for each scope and symbol that the scope binds or declares.
    entries: FxHashMap<(u32, u32), u32>,
    variables: Vec<RawVariable>,
    bindings: Vec<RawBinding>,
    flow: OnceLock<Flow>,
    references: OnceLock<Vec<Vec<u32>>>,
}

fn number(node: Node) -> u32 {
    node.node_id().number()
}

fn node_at(file: &File, number: u32) -> Node<'_> {
    file.node(NodeId::from_number(number))
}

/// The number after that of the node's last descendant.
fn after(node: Node) -> u32 {
    number(node.descendants().next_back().unwrap_or(node)) + 1
}

impl Names {
    pub fn new(file: &File) -> Self {
        let (symbols, entries, variables, bindings, flow, references) = Default::default();
        let scopes = Scopes::new(file);
        let mut names = Self { scopes, symbols, entries, variables, bindings, flow, references };
        let (stars, mut sites): (Vec<_>, Vec<_>) = (bindings::sites(file, &names.scopes))
            .partition(|site| site.kind == BindingKind::StarImport);
        // Outer scopes come first, so a `nonlocal` finds its variable made. Within a scope,
        // declarations come before the bindings that they redirect.
        sites.sort_by_key(|site| (site.scope, site.kind != BindingKind::Declaration));
        names.entries.reserve(sites.len());
        let mut owners = Vec::new();
        let mut bound: Vec<_> =
            sites.iter().map(|site| site.raw(names.declare(site, &mut owners))).collect();

        // Variables are numbered anew, by scope and then by first binding.
        let mut firsts = vec![NONE; owners.len()];
        for binding in &bound {
            let first = &mut firsts[binding.variable as usize];
            *first = binding.node.min(*first);
        }
        let key = |variable: u32| (owners[variable as usize], firsts[variable as usize]);
        bound.sort_by_key(|binding| (key(binding.variable), binding.node));
        let mut renumbered = vec![NONE; owners.len()];
        for group in bound.chunk_by(|a, b| a.variable == b.variable) {
            let (old, variable) = (group[0].variable as usize, names.variables.len() as u32);
            let start = names.bindings.len() as u32;
            names.bindings.extend(group.iter().map(|&one| RawBinding { variable, ..one }));
            let end = names.bindings.len() as u32;
            names.variables.push(RawVariable { scope: owners[old], start, end });
            renumbered[old] = variable;
        }
        names.entries.values_mut().for_each(|variable| *variable = renumbered[*variable as usize]);
        names.bindings.extend(stars.iter().map(|site| site.raw(NONE)));
        names
    }

    /// The variable that `site` binds. A new one is numbered by its place in `owners`.
    fn declare(&mut self, site: &Site, owners: &mut Vec<u32>) -> u32 {
        let name = self.scopes.mangle(site.scope, site.name);
        let symbol = self.symbols.get(&*name).copied().unwrap_or_else(|| {
            let symbol = self.symbols.len() as u32;
            self.symbols.insert(name.into(), symbol);
            symbol
        });
        let mut own = |entries: &mut FxHashMap<_, _>, scope| {
            *entries.entry((scope, symbol)).or_insert_with(|| {
                owners.push(scope);
                owners.len() as u32 - 1
            })
        };
        let declared = match site.node.parent().map(Node::kind) {
            Some(Kind::Global) => Some(own(&mut self.entries, MODULE)),
            Some(Kind::Nonlocal) => self.find(site.scope, symbol),
            _ => None,
        };
        match declared {
            Some(variable) => *self.entries.entry((site.scope, symbol)).or_insert(variable),
            None => own(&mut self.entries, site.scope),
        }
    }

    pub fn raw(&self) -> RawNames<'_> {
        RawNames {
            node_scopes: self.scopes.of_node.as_slice().into(),
            scopes: self.scopes.all.as_slice().into(),
            variables: self.variables.as_slice().into(),
            bindings: self.bindings.as_slice().into(),
        }
    }

    /// The variable that `name` stands for in `scope`.
    pub fn lookup(&self, scope: u32, name: &str) -> Option<u32> {
        self.find(scope, self.symbol(scope, name)?)
    }

    fn symbol(&self, scope: u32, name: &str) -> Option<u32> {
        self.symbols.get(&*self.scopes.mangle(scope, name)).copied()
    }

    fn find(&self, scope: u32, symbol: u32) -> Option<u32> {
        // A class's names are seen only from its own body, and from annotation scopes right in it.
        let mut sees_class = true;
        self.scopes.outward(scope).find_map(|scope| {
            let kind = self.scopes.kind(scope);
            let is_visible = sees_class || kind != ScopeKind::Class;
            sees_class &= kind == ScopeKind::Annotation;
            is_visible.then(|| self.entries.get(&(scope, symbol)).copied())?
        })
    }

    /// The nodes that read `variable`.
    pub fn references(&self, file: &File, variable: u32) -> &[u32] {
        let all = self.references.get_or_init(|| {
            let mut all = vec![Vec::new(); self.variables.len()];
            let is_read = |name: &Name| {
                name.ctx() == Some(Context::Load)
                    || name.parent().is_some_and(|parent| parent.kind() == Kind::AugAssign)
            };
            for name in file.nodes::<Name>().filter(is_read) {
                for variable in self.candidates(*name, name.id()).into_iter().flatten() {
                    all[variable as usize].push(number(*name));
                }
            }
            all
        });
        all.get(variable as usize).map_or(&[], Vec::as_slice)
    }
}
