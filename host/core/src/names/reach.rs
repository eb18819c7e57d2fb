//! The bindings that may have set a name by the time a node runs.

use super::flow::{ANY_TIME, Flow, UNBOUND};
use super::scopes::MODULE;
use super::{Names, after, is_builtin, node_at, number};
use prose_plugin_api::abi::services::reach;
use prose_plugin_api::{BindingKind, Field, File, Kind, Node, ScopeKind};

/// A time after every node.
const THE_END: u32 = ANY_TIME - 1;

impl Names {
    /// Gives `each` those bindings, and returns bits of [`reach`].
    pub fn reach(&self, file: &File, node: u32, name: &str, each: &mut dyn FnMut(u32)) -> u32 {
        if node as usize >= self.scopes.of_node.len() {
            return reach::UNBOUND;
        }
        let node = node_at(file, node);
        let (mut unbound, mut found) = (true, false);
        // The time from which the module's namespace may still hold what was put there.
        let mut open_since = Some(UNBOUND);
        let variables = self.candidates(node, name);
        let mut give = |binding| {
            found = true;
            each(binding);
        };
        for variable in variables.into_iter().flatten() {
            let scope = self.variables[variable as usize].scope;
            let (since, deleted) = self.visit(node, variable, &mut give);
            unbound = deleted || since == UNBOUND && self.is_ordered(scope);
            open_since = match self.scopes.kind(scope) {
                ScopeKind::Module | ScopeKind::Class if deleted => Some(UNBOUND),
                // A function is taken to run once the module has.
                ScopeKind::Module if self.is_deferred(node, MODULE) => {
                    Some(since.max(self.flow(file).since(variable, THE_END)))
                }
                ScopeKind::Module => Some(since),
                ScopeKind::Class => unbound.then_some(UNBOUND),
                _ => None,
            };
        }
        if let Some(since) = open_since {
            let first = self.variables.last().map_or(0, |last| last.end);
            for (index, star) in (first..).zip(&self.bindings[first as usize..]) {
                if star.node >= since && star.node < self.horizon(node, MODULE, since) {
                    give(index);
                }
            }
        }
        let builtin = open_since == Some(UNBOUND) && is_builtin(name);
        if !found
            && !builtin
            && let [Some(variable), _] = variables
        {
            // Code that works must run later than it stands, as a postponed annotation does.
            let all = self.flow(file).times[variable as usize].iter().map(|&(_, index)| index);
            all.filter(|&index| !self.is_deletion(index)).for_each(each);
        }
        (if unbound { reach::UNBOUND } else { 0 }) | (if builtin { reach::BUILTIN } else { 0 })
    }

    /// The variable that `name` stands for at `node`, and the global one that a class body reads
    /// in its place while it is unbound.
    pub(super) fn candidates(&self, node: Node, name: &str) -> [Option<u32>; 2] {
        let scope = self.scopes.of(node);
        let Some(symbol) = self.symbol(scope, name) else { return [None; 2] };
        let first = self.find(scope, symbol);
        let falls_through = |variable: u32| {
            self.scopes.kind(self.variables[variable as usize].scope) == ScopeKind::Class && {
                let (since, deleted) = self.visit(node, variable, &mut drop);
                deleted || since == UNBOUND
            }
        };
        [first, self.find(MODULE, symbol).filter(|_| first.is_some_and(falls_through))]
    }

    fn flow(&self, file: &File) -> &Flow {
        self.flow.get_or_init(|| Flow::new(file, self))
    }

    /// Gives `each` the bindings of one variable. Returns its *since*, and whether it may be deleted.
    fn visit(&self, node: Node, variable: u32, each: &mut dyn FnMut(u32)) -> (u32, bool) {
        let flow = self.flow(node.file());
        let (since, times) = (flow.since(variable, number(node)), &flow.times[variable as usize]);
        let before = |limit: u32| times.partition_point(|&(time, _)| time < limit);
        let (mut end, ordered) = (before(number(node) + 1), before(ANY_TIME));
        if end < ordered {
            end = before(self.horizon(node, self.variables[variable as usize].scope, since) + 1);
        }
        let mut deleted = false;
        for &(_, binding) in times[before(since).min(end)..end].iter().chain(&times[ordered..]) {
            if self.is_deletion(binding) { deleted = true } else { each(binding) }
        }
        (since, deleted)
    }

    /// The latest time in `scope` whose bindings `node` may see, given a sure one at `since`.
    fn horizon(&self, node: Node, scope: u32, since: u32) -> u32 {
        if self.is_deferred(node, scope) {
            return THE_END;
        }
        let start = since.max(self.scopes.all[scope as usize].node);
        let (mut horizon, mut inner) = (number(node), node);
        for outer in node.ancestors().take_while(|&outer| number(outer) >= start) {
            let comes_round = match outer.kind() {
                Kind::For | Kind::AsyncFor => inner.field() == Field::Body,
                Kind::While => inner.field() != Field::Orelse,
                Kind::IfExp => inner.field() == Field::Body,
                Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp => true,
                _ => false,
            };
            // What a statement binds once this part of it is done shares that time.
            let end = after(outer) - u32::from(outer.is_expression());
            horizon = if comes_round { end.max(horizon) } else { horizon };
            inner = outer;
        }
        horizon
    }

    /// Whether `node` is in a function within `scope`, and so may run at any later time.
    fn is_deferred(&self, node: Node, scope: u32) -> bool {
        let mut between = self.scopes.outward(self.scopes.of(node)).take_while(|&it| it != scope);
        between.any(|it| matches!(self.scopes.kind(it), ScopeKind::Function | ScopeKind::Lambda))
    }

    /// A comprehension's element stands before the clauses that run first.
    fn is_ordered(&self, scope: u32) -> bool {
        self.scopes.kind(scope) != ScopeKind::Comprehension
    }

    fn is_deletion(&self, binding: u32) -> bool {
        self.bindings[binding as usize].kind == BindingKind::Deletion as u32
    }
}
