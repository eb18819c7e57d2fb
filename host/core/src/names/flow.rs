//! The order in which bindings run, so that one that is sure to run hides those before it.
//!
//! Time is counted in node numbers. A variable's whole state is one time, its *since*: that of the
//! earliest binding that may still hold. Where branches meet, the earliest of theirs wins.

use super::bindings::{binder, home};
use super::branches::{Step, plan};
use super::numbers::{after, node_at, number};
use super::scopes::Scopes;
use super::variables::Variables;
use prose_plugin_api::{BindingKind, Field, File, Kind, Node, ScopeKind};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The *since* of a variable that may not be bound yet.
pub(super) const UNBOUND: u32 = 0;
/// The time of a binding that other code makes, through `global` or `nonlocal`.
pub(super) const ANY_TIME: u32 = u32::MAX;

pub(super) struct Flow {
    /// The bindings that set or delete each variable, in order.
    events: ByVariable<Event>,
    /// The changes of each variable's *since*, in order.
    changes: ByVariable<Change>,
}

/// A list for each variable. A file has thousands of them, so they share one allocation.
struct ByVariable<T> {
    items: Vec<T>,
    /// Where each variable's items start, and last where all end.
    starts: Vec<u32>,
}

impl<T: Copy + Default> ByVariable<T> {
    /// Each variable's items stay in the order that they have in `pairs`.
    fn new(variable_count: usize, pairs: &[(usize, T)]) -> Self {
        let mut starts = vec![0u32; variable_count + 1];
        for &(variable, _) in pairs {
            starts[variable + 1] += 1;
        }
        for variable in 0..variable_count {
            starts[variable + 1] += starts[variable];
        }
        let mut next = starts.clone();
        let mut items = vec![T::default(); pairs.len()];
        for &(variable, item) in pairs {
            items[next[variable] as usize] = item;
            next[variable] += 1;
        }
        Self { items, starts }
    }

    fn of(&self, variable: u32) -> &[T] {
        let start = self.starts[variable as usize] as usize;
        let end = self.starts[variable as usize + 1] as usize;
        &self.items[start..end]
    }
}

/// A binding, at the time that it runs.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event {
    pub time: u32,
    pub binding: u32,
}

#[derive(Clone, Copy, Default)]
struct Change {
    time: u32,
    since: u32,
}

impl Flow {
    pub fn new(file: &File, variables: &Variables) -> Self {
        let mut events = Vec::with_capacity(variables.bindings.len());
        let mut pending = Vec::with_capacity(variables.bindings.len());
        for (index, binding) in (0..).zip(&variables.bindings) {
            let kind = BindingKind::from_number(binding.kind);
            if matches!(
                kind,
                BindingKind::Annotation | BindingKind::Declaration | BindingKind::StarImport
            ) {
                continue;
            }
            let node = node_at(file, binding.node);
            let end = completed_by(node, kind);
            let scope = variables.scope_of(binding.variable);
            let is_ordered = home(&variables.scopes, node, kind) == scope
                && variables.scopes.kind(scope) != ScopeKind::Comprehension;
            let time = if is_ordered { after(end) } else { ANY_TIME };
            let variable = binding.variable as usize;
            events.push((variable, Event { time, binding: index }));
            if is_ordered && (kind != BindingKind::Walrus || always_runs(end)) {
                let lasts = kind != BindingKind::Exception;
                pending.push(Pending { finish: finish(end), variable, lasts });
            }
        }
        // They are nearly in order already, which this sort is quick at.
        events.sort();
        pending.sort_unstable_by_key(|binding| Reverse(binding.finish));

        let count = variables.all.len();
        let mut walk = Walk { current: vec![UNBOUND; count], pending, ..Walk::default() };
        walk.run(*file.root(), &variables.scopes);
        Self {
            events: ByVariable::new(count, &events),
            changes: ByVariable::new(count, &walk.changes),
        }
    }

    pub fn events(&self, variable: u32) -> &[Event] {
        self.events.of(variable)
    }

    pub fn since(&self, variable: u32, time: u32) -> u32 {
        let changes = self.changes.of(variable);
        let past = &changes[..changes.partition_point(|change| change.time <= time)];
        past.last().map_or(UNBOUND, |change| change.since)
    }
}

/// The node that must have run for a binding to hold: `x = f(x)` reads before it binds.
fn completed_by(node: Node, kind: BindingKind) -> Node {
    use BindingKind::{Assignment, Augmented, Class, Function, Loop, TypeAlias, Walrus, With};
    let end = match kind {
        Loop => binder(node).and_then(|binder| binder.child(Field::Iter)),
        Assignment | Augmented | Walrus | With | TypeAlias => binder(node),
        Function | Class => node.parent(),
        _ => None,
    };
    end.unwrap_or(node)
}

/// Sorts nodes by when they finish. Of two that end together, the inner is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Finish {
    time: u32,
    start: Reverse<u32>,
}

fn finish(node: Node) -> Finish {
    Finish { time: after(node), start: Reverse(number(node)) }
}

/// Whether an expression runs whenever its statement does.
fn always_runs(expression: Node) -> bool {
    let mut inner = expression;
    for outer in expression.ancestors().take_while(|node| !node.is_statement()) {
        let runs = match outer.kind() {
            Kind::BoolOp => number(inner) == number(outer) + 1,
            Kind::IfExp => inner.field() == Field::Test,
            Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp => false,
            _ => true,
        };
        if !runs {
            return false;
        }
        inner = outer;
    }
    true
}

/// A binding that the walk has yet to make.
struct Pending {
    finish: Finish,
    variable: usize,
    /// It outlasts its branch, as the name of an `except` clause does not.
    lasts: bool,
}

/// What it takes to undo one change.
struct Undo {
    variable: usize,
    since_before: u32,
    lasts: bool,
}

struct Fork {
    log_length: usize,
    /// For each branch that reaches the join, the *since* of each variable that it is sure to bind.
    outcomes: Vec<FxHashMap<usize, u32>>,
}

#[derive(Default)]
struct Walk {
    /// The *since* of each variable.
    current: Vec<u32>,
    /// Each change so far, with its variable.
    changes: Vec<(usize, Change)>,
    /// Last first.
    pending: Vec<Pending>,
    log: Vec<Undo>,
    forks: Vec<Fork>,
}

impl Walk {
    fn run(&mut self, root: Node, scopes: &Scopes) {
        let mut steps = vec![Step::Enter(root)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(node) if !scopes.includes(node) => {}
                Step::Enter(node) => {
                    self.bind_through(Finish { time: number(node), start: Reverse(0) });
                    let planned = steps.len();
                    plan(node, &mut steps);
                    steps.push(Step::Finish(node));
                    steps[planned..].reverse();
                }
                Step::Finish(node) => self.bind_through(finish(node)),
                Step::Fork => {
                    self.forks.push(Fork { log_length: self.log.len(), outcomes: Vec::new() });
                }
                Step::Rewind { time, reaches_join } => self.rewind(time, reaches_join),
                Step::Resume(time) => self.resume(time),
                Step::Join(time) => self.join(time),
            }
        }
    }

    fn bind_through(&mut self, limit: Finish) {
        while let Some(binding) = self.pending.pop_if(|next| next.finish <= limit) {
            let time = binding.finish.time;
            self.set(binding.variable, Change { time, since: time }, binding.lasts);
        }
    }

    fn record(&mut self, variable: usize, change: Change) {
        self.current[variable] = change.since;
        self.changes.push((variable, change));
    }

    fn set(&mut self, variable: usize, change: Change, lasts: bool) {
        self.log.push(Undo { variable, since_before: self.current[variable], lasts });
        self.record(variable, change);
    }

    fn rewind(&mut self, time: u32, reaches_join: bool) {
        let Some(mut fork) = self.forks.pop() else { return };
        let mut outcome = FxHashMap::default();
        for undo in self.log.split_off(fork.log_length).into_iter().rev() {
            if undo.lasts {
                outcome.entry(undo.variable).or_insert(self.current[undo.variable]);
            } else {
                outcome.remove(&undo.variable);
            }
            self.record(undo.variable, Change { time, since: undo.since_before });
        }
        if reaches_join {
            fork.outcomes.push(outcome);
        }
        self.forks.push(fork);
    }

    fn resume(&mut self, time: u32) {
        let Some(fork) = self.forks.last_mut() else { return };
        for (variable, since) in fork.outcomes.remove(0) {
            self.set(variable, Change { time, since }, true);
        }
    }

    fn join(&mut self, time: u32) {
        let Some(Fork { outcomes, .. }) = self.forks.pop() else { return };
        let Some(first) = outcomes.first() else { return };
        for &variable in first.keys() {
            // `None` is the least, so a branch that leaves the variable alone leaves it as it was.
            let earliest = outcomes.iter().map(|outcome| outcome.get(&variable)).min().flatten();
            if let Some(&since) = earliest {
                self.set(variable, Change { time, since }, true);
            }
        }
    }
}
