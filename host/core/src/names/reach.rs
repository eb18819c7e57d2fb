//! The bindings that may have set a name by the time a node runs, and the nodes that read a variable.

use super::builtins::is_builtin;
use super::flow::{ANY_TIME, Flow, UNBOUND};
use super::numbers::{after, node_at, number};
use super::scopes::{Extent, MODULE};
use super::variables::Variables;
use prose_plugin_api::abi::services::{RawNames, reach};
use prose_plugin_api::nodes::Name;
use prose_plugin_api::{Context, Field, File, Kind, Node, ScopeKind};
use std::sync::OnceLock;

/// A time after every node.
const THE_END: u32 = ANY_TIME - 1;

/// The scopes and variables of one file.
pub(crate) struct Names {
    variables: Variables,
    flow: OnceLock<Flow>,
    /// For each variable, the nodes that read it.
    references: OnceLock<Vec<Vec<u32>>>,
}

/// What a variable may hold when a node runs.
struct State {
    since: u32,
    may_be_deleted: bool,
}

/// The bindings of a top-level name that may still hold once the module has run.
pub(crate) struct LastBindings {
    /// The number of the first node whose star import could still have set the name.
    pub since: u32,
    /// Sorted.
    nodes: Vec<u32>,
}

impl LastBindings {
    pub fn includes(&self, binding: Node) -> bool {
        self.nodes.binary_search(&number(binding)).is_ok()
    }
}

impl Names {
    pub fn new(file: &File) -> Self {
        Self::of(file, Extent::Whole)
    }

    /// Enough for a summary: it may know nothing of the nodes within a function.
    pub fn outline(file: &File) -> Self {
        Self::of(file, Extent::Outline)
    }

    fn of(file: &File, extent: Extent) -> Self {
        let variables = Variables::new(file, extent);
        Self { variables, flow: OnceLock::new(), references: OnceLock::new() }
    }

    pub fn raw(&self) -> RawNames<'_> {
        RawNames {
            node_scopes: self.variables.scopes.of_node.as_slice().into(),
            scopes: self.variables.scopes.all.as_slice().into(),
            variables: self.variables.all.as_slice().into(),
            bindings: self.variables.bindings.as_slice().into(),
        }
    }

    /// The variable that `name` stands for in `scope`.
    pub fn lookup(&self, scope: u32, name: &str) -> Option<u32> {
        self.variables.find(scope, self.variables.symbol(scope, name)?)
    }

    /// The nodes that read `variable`.
    pub fn references(&self, file: &File, variable: u32) -> &[u32] {
        let all = self.references.get_or_init(|| self.find_references(file));
        all.get(variable as usize).map_or(&[], Vec::as_slice)
    }

    fn find_references(&self, file: &File) -> Vec<Vec<u32>> {
        let mut references = vec![Vec::new(); self.variables.all.len()];
        for name in file.nodes::<Name>() {
            let is_read = name.ctx() == Some(Context::Load)
                || name.parent().is_some_and(|parent| parent.kind() == Kind::AugAssign);
            if !is_read {
                continue;
            }
            for variable in self.candidates(*name, name.id()).into_iter().flatten() {
                references[variable as usize].push(number(*name));
            }
        }
        references
    }

    pub fn last_bindings(&self, file: &File, name: &str) -> LastBindings {
        let Some(variable) = self.lookup(MODULE, name) else {
            return LastBindings { since: UNBOUND, nodes: Vec::new() };
        };
        let flow = self.flow(file);
        let since = flow.since(variable, THE_END);
        let mut nodes = Vec::new();
        for event in flow.events(variable).iter().filter(|event| event.time >= since) {
            nodes.push(self.variables.bindings[event.binding as usize].node);
        }
        nodes.sort_unstable();
        LastBindings { since, nodes }
    }

    /// Gives `each` the bindings that may have set `name` by the time `node` runs, and returns bits
    /// of [`reach`].
    pub fn reach(&self, file: &File, node: u32, name: &str, each: &mut dyn FnMut(u32)) -> u32 {
        if node as usize >= self.variables.scopes.of_node.len() {
            return reach::UNBOUND;
        }
        let node = node_at(file, node);
        let mut found_any = false;
        let mut give = |binding| {
            found_any = true;
            each(binding);
        };

        let mut may_be_unbound = true;
        // The time from which the module's namespace may still hold what was put there.
        let mut open_since = Some(UNBOUND);
        let candidates = self.candidates(node, name);
        for variable in candidates.into_iter().flatten() {
            let kind = self.scope_kind(variable);
            let state = self.visit(node, variable, &mut give);
            // A comprehension's element stands before the clauses that run first.
            let is_ordered = kind != ScopeKind::Comprehension;
            may_be_unbound = state.may_be_deleted || (state.since == UNBOUND && is_ordered);
            open_since = match kind {
                ScopeKind::Module | ScopeKind::Class if state.may_be_deleted => Some(UNBOUND),
                // A function is taken to run once the module has.
                ScopeKind::Module if self.is_deferred(node, MODULE) => {
                    Some(state.since.max(self.flow(file).since(variable, THE_END)))
                }
                ScopeKind::Module => Some(state.since),
                ScopeKind::Class if may_be_unbound => Some(UNBOUND),
                _ => None,
            };
        }
        if let Some(since) = open_since {
            for (binding, star) in self.variables.stars() {
                if star.node >= since && star.node < self.horizon(node, MODULE, since) {
                    give(binding);
                }
            }
        }

        let may_be_builtin = open_since == Some(UNBOUND) && is_builtin(name);
        if !found_any
            && !may_be_builtin
            && let [Some(variable), _] = candidates
        {
            // Code that works must run later than it stands, as a postponed annotation does.
            for event in self.flow(file).events(variable) {
                if !self.variables.is_deletion(event.binding) {
                    each(event.binding);
                }
            }
        }

        let mut flags = 0;
        if may_be_unbound {
            flags |= reach::UNBOUND;
        }
        if may_be_builtin {
            flags |= reach::BUILTIN;
        }
        flags
    }

    /// The variable that `name` stands for at `node`, and the global one that a class body reads
    /// in its place while it is unbound.
    fn candidates(&self, node: Node, name: &str) -> [Option<u32>; 2] {
        let scope = self.variables.scopes.of(node);
        let Some(symbol) = self.variables.symbol(scope, name) else { return [None, None] };
        let Some(variable) = self.variables.find(scope, symbol) else { return [None, None] };
        if self.scope_kind(variable) == ScopeKind::Class {
            let state = self.visit(node, variable, &mut |_| ());
            if state.may_be_deleted || state.since == UNBOUND {
                return [Some(variable), self.variables.find(MODULE, symbol)];
            }
        }
        [Some(variable), None]
    }

    fn scope_kind(&self, variable: u32) -> ScopeKind {
        self.variables.scopes.kind(self.variables.scope_of(variable))
    }

    fn flow(&self, file: &File) -> &Flow {
        self.flow.get_or_init(|| Flow::new(file, &self.variables))
    }

    /// Gives `each` the bindings of one variable that may hold when `node` runs.
    fn visit(&self, node: Node, variable: u32, each: &mut dyn FnMut(u32)) -> State {
        let flow = self.flow(node.file());
        let since = flow.since(variable, number(node));
        let events = flow.events(variable);
        let (ordered, unordered) = events.split_at(events.partition_point(|it| it.time < ANY_TIME));

        let mut end = ordered.partition_point(|event| event.time <= number(node));
        if end < ordered.len() {
            let horizon = self.horizon(node, self.variables.scope_of(variable), since);
            end = ordered.partition_point(|event| event.time <= horizon);
        }
        let start = ordered.partition_point(|event| event.time < since).min(end);

        let mut may_be_deleted = false;
        for event in ordered[start..end].iter().chain(unordered) {
            if self.variables.is_deletion(event.binding) {
                may_be_deleted = true;
            } else {
                each(event.binding);
            }
        }
        State { since, may_be_deleted }
    }

    /// The latest time in `scope` whose bindings `node` may see, given a sure one at `since`.
    fn horizon(&self, node: Node, scope: u32, since: u32) -> u32 {
        if self.is_deferred(node, scope) {
            return THE_END;
        }
        let start = since.max(self.variables.scopes.all[scope as usize].node);
        let mut horizon = number(node);
        let mut inner = node;
        for outer in node.ancestors().take_while(|&outer| number(outer) >= start) {
            let may_run_after_later_code = match outer.kind() {
                Kind::For | Kind::AsyncFor | Kind::IfExp => inner.field() == Field::Body,
                Kind::While => inner.field() != Field::Orelse,
                Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp => true,
                _ => false,
            };
            if may_run_after_later_code {
                // What a statement binds once this part of it is done shares that time.
                let end = after(outer) - u32::from(outer.is_expression());
                horizon = horizon.max(end);
            }
            inner = outer;
        }
        horizon
    }

    /// Whether `node` is in a function within `scope`, and so may run at any later time.
    fn is_deferred(&self, node: Node, scope: u32) -> bool {
        let scopes = &self.variables.scopes;
        let mut between = scopes.outward(scopes.of(node)).take_while(|&outer| outer != scope);
        between.any(|outer| matches!(scopes.kind(outer), ScopeKind::Function | ScopeKind::Lambda))
    }
}
