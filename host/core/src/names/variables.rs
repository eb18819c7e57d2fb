//! The variables of each scope, and the bindings of each variable.

use super::bindings::{Site, sites};
use super::scopes::{Extent, MODULE, Scopes};
use prose_plugin_api::abi::NONE;
use prose_plugin_api::abi::services::{RawBinding, RawVariable};
use prose_plugin_api::{BindingKind, File, Kind, Node, ScopeKind};
use rustc_hash::FxHashMap;

pub(super) struct Variables {
    pub scopes: Scopes,
    /// Sorted by scope, and then by first binding.
    pub all: Vec<RawVariable>,
    /// Sorted by variable, and then by node. Star imports come last.
    pub bindings: Vec<RawBinding>,
    /// A number for each name that is bound anywhere.
    symbols: FxHashMap<Box<str>, u32>,
    /// The variable for each scope and symbol that the scope binds or declares.
    entries: FxHashMap<(u32, u32), u32>,
}

impl Variables {
    pub fn new(file: &File, extent: Extent) -> Self {
        let mut variables = Self {
            scopes: Scopes::new(file, extent),
            all: Vec::new(),
            bindings: Vec::new(),
            symbols: FxHashMap::default(),
            entries: FxHashMap::default(),
        };
        let mut sites = sites(file, &variables.scopes);
        let stars: Vec<_> = sites.extract_if(.., |it| it.kind == BindingKind::StarImport).collect();
        // Outer scopes come first, so a `nonlocal` finds its variable made. Within a scope,
        // declarations come before the bindings that they redirect.
        sites.sort_by_key(|site| (site.scope, site.kind != BindingKind::Declaration));
        variables.entries.reserve(sites.len());

        let mut owners = Vec::new();
        let mut bindings = Vec::with_capacity(sites.len());
        for site in &sites {
            let variable = variables.declare(site, &mut owners);
            bindings.push(site.raw(variable));
        }
        variables.number_in_order(bindings, &owners);
        variables.bindings.extend(stars.iter().map(|site| site.raw(NONE)));
        variables
    }

    /// The variable that `site` binds. A new one is numbered by its place in `owners`, which holds
    /// the scope of each.
    fn declare(&mut self, site: &Site, owners: &mut Vec<u32>) -> u32 {
        let symbol = self.intern(site.scope, site.name);
        let declared = match site.node.parent().map(Node::kind) {
            Some(Kind::Global) => Some(self.own_variable(MODULE, symbol, owners)),
            Some(Kind::Nonlocal) => self.find(site.scope, symbol),
            _ => None,
        };
        match declared {
            Some(variable) => *self.entries.entry((site.scope, symbol)).or_insert(variable),
            None => self.own_variable(site.scope, symbol, owners),
        }
    }

    fn intern(&mut self, scope: u32, name: &str) -> u32 {
        let name = self.scopes.mangle(scope, name);
        if let Some(&symbol) = self.symbols.get(&*name) {
            return symbol;
        }
        let symbol = self.symbols.len() as u32;
        self.symbols.insert(name.into(), symbol);
        symbol
    }

    fn own_variable(&mut self, scope: u32, symbol: u32, owners: &mut Vec<u32>) -> u32 {
        *self.entries.entry((scope, symbol)).or_insert_with(|| {
            owners.push(scope);
            owners.len() as u32 - 1
        })
    }

    /// Numbers the variables anew, by scope and then by first binding, and stores their bindings.
    fn number_in_order(&mut self, mut bindings: Vec<RawBinding>, owners: &[u32]) {
        let mut first_nodes = vec![NONE; owners.len()];
        for binding in &bindings {
            let first = &mut first_nodes[binding.variable as usize];
            *first = binding.node.min(*first);
        }
        bindings.sort_by_key(|binding| {
            let variable = binding.variable as usize;
            (owners[variable], first_nodes[variable], binding.node)
        });

        let mut new_numbers = vec![NONE; owners.len()];
        for group in bindings.chunk_by(|a, b| a.variable == b.variable) {
            let old_number = group[0].variable as usize;
            let variable = self.all.len() as u32;
            let start = self.bindings.len() as u32;
            self.bindings.extend(group.iter().map(|&binding| RawBinding { variable, ..binding }));
            let end = self.bindings.len() as u32;
            self.all.push(RawVariable { scope: owners[old_number], start, end });
            new_numbers[old_number] = variable;
        }
        for variable in self.entries.values_mut() {
            *variable = new_numbers[*variable as usize];
        }
    }

    /// The number of `name` as `scope` reads it, if anything binds that name.
    pub fn symbol(&self, scope: u32, name: &str) -> Option<u32> {
        self.symbols.get(&*self.scopes.mangle(scope, name)).copied()
    }

    /// The variable that `symbol` stands for in `scope`.
    pub fn find(&self, scope: u32, symbol: u32) -> Option<u32> {
        // A class's names are seen only from its own body, and from annotation scopes right in it.
        let mut sees_class = true;
        for scope in self.scopes.outward(scope) {
            let kind = self.scopes.kind(scope);
            if (sees_class || kind != ScopeKind::Class)
                && let Some(&variable) = self.entries.get(&(scope, symbol))
            {
                return Some(variable);
            }
            sees_class &= kind == ScopeKind::Annotation;
        }
        None
    }

    pub fn scope_of(&self, variable: u32) -> u32 {
        self.all[variable as usize].scope
    }

    /// The star imports, each with its position among the bindings.
    pub fn stars(&self) -> impl Iterator<Item = (u32, &RawBinding)> {
        let first = self.all.last().map_or(0, |last| last.end);
        (first..).zip(&self.bindings[first as usize..])
    }

    pub fn is_deletion(&self, binding: u32) -> bool {
        self.bindings[binding as usize].kind == BindingKind::Deletion as u32
    }
}
