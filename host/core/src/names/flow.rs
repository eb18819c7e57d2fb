//! The order in which bindings run, so that one that is sure to run hides those before it.
//!
//! Time is counted in node numbers. A variable's whole state is one time, its *since*: that of the
//! earliest binding that may still hold. Where branches meet, the earliest of theirs wins.

use super::bindings::{binder, home};
use super::{Names, after, node_at, number};
use prose_plugin_api::nodes::Call;
use prose_plugin_api::{BindingKind as B, Field, File, Kind, Node, ScopeKind};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The *since* of a variable that may not be bound yet.
pub(super) const UNBOUND: u32 = 0;
/// The time of a binding that other code makes, through `global` or `nonlocal`.
pub(super) const ANY_TIME: u32 = u32::MAX;

pub(super) struct Flow {
    /// For each variable, the times and indices of the bindings that set or delete it, in order.
    pub times: Vec<Vec<(u32, u32)>>,
    /// For each variable, each time that its *since* changes, with the new one.
    changes: Vec<Vec<(u32, u32)>>,
}

impl Flow {
    pub fn new(file: &File, names: &Names) -> Self {
        let mut times = vec![Vec::new(); names.variables.len()];
        let mut pending = Vec::new();
        for (index, binding) in (0..).zip(&names.bindings) {
            let (kind, node) = (B::from_number(binding.kind), node_at(file, binding.node));
            if matches!(kind, B::Annotation | B::Declaration | B::StarImport) {
                continue;
            }
            let (variable, end) = (binding.variable as usize, completed_by(node, kind));
            let scope = names.variables[variable].scope;
            let is_ordered = home(&names.scopes, node, kind) == scope
                && names.scopes.kind(scope) != ScopeKind::Comprehension;
            times[variable].push((if is_ordered { after(end) } else { ANY_TIME }, index));
            if is_ordered && (kind != B::Walrus || always_runs(end)) {
                pending.push((finish(end), variable, kind));
            }
        }
        times.iter_mut().for_each(|times| times.sort_unstable());
        pending.sort_unstable_by_key(|&(finish, ..)| Reverse(finish));
        let changes = vec![Vec::new(); times.len()];
        let mut walk = Walk { changes, pending, log: Vec::new(), forks: Vec::new() };
        walk.run(*file.root());
        Self { times, changes: walk.changes }
    }

    pub fn since(&self, variable: u32, time: u32) -> u32 {
        let changes = &self.changes[variable as usize];
        let past = &changes[..changes.partition_point(|&(at, _)| at <= time)];
        past.last().map_or(UNBOUND, |&(_, since)| since)
    }
}

/// The node that must have run for a binding to hold: `x = f(x)` reads before it binds.
fn completed_by(node: Node, kind: B) -> Node {
    let end = match kind {
        B::Loop => binder(node).and_then(|binder| binder.child(Field::Iter)),
        B::Assignment | B::Augmented | B::Walrus | B::With | B::TypeAlias => binder(node),
        B::Function | B::Class => node.parent(),
        _ => None,
    };
    end.unwrap_or(node)
}

/// Sorts nodes by when they finish. Of two that end together, the inner is first.
type Finish = (u32, Reverse<u32>);

fn finish(node: Node) -> Finish {
    (after(node), Reverse(number(node)))
}

/// Whether an expression runs whenever its statement does.
fn always_runs(expression: Node) -> bool {
    let mut inner = expression;
    expression.ancestors().take_while(|node| !node.is_statement()).all(|outer| {
        let inner = std::mem::replace(&mut inner, outer);
        match outer.kind() {
            Kind::BoolOp => number(inner) == number(outer) + 1,
            Kind::IfExp => inner.field() == Field::Test,
            Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp => false,
            _ => true,
        }
    })
}

enum Step<'a> {
    Enter(Node<'a>),
    /// Makes the bindings that are complete once this node is.
    Finish(Node<'a>),
    Fork,
    /// Ends a branch at a time and undoes it. Its outcome counts if it runs on past its end.
    Rewind(u32, bool),
    /// Takes up the first branch again, for the `else` of a `try`.
    Resume(u32),
    Join(u32),
}

struct Fork {
    log_length: usize,
    /// For each branch that runs on, the *since* of each variable that it is sure to bind.
    outcomes: Vec<FxHashMap<usize, u32>>,
}

struct Walk {
    changes: Vec<Vec<(u32, u32)>>,
    /// The bindings still to make, last first.
    pending: Vec<(Finish, usize, B)>,
    /// Each change, with the *since* before it and whether it outlasts its branch.
    log: Vec<(usize, u32, bool)>,
    forks: Vec<Fork>,
}

impl Walk {
    fn run(&mut self, root: Node) {
        let mut steps = vec![Step::Enter(root)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(node) => {
                    self.bind_through((number(node), Reverse(0)));
                    let planned = steps.len();
                    plan(node, &mut steps);
                    steps.push(Step::Finish(node));
                    steps[planned..].reverse();
                }
                Step::Finish(node) => self.bind_through(finish(node)),
                Step::Fork => {
                    self.forks.push(Fork { log_length: self.log.len(), outcomes: vec![] })
                }
                Step::Rewind(time, runs_on) => self.rewind(time, runs_on),
                Step::Resume(time) => {
                    let first = self.forks.last_mut().map(|fork| fork.outcomes.remove(0));
                    for (variable, since) in first.into_iter().flatten() {
                        self.set(variable, time, since, true);
                    }
                }
                Step::Join(time) => {
                    let outcomes = self.forks.pop().map(|fork| fork.outcomes).unwrap_or_default();
                    for &variable in outcomes.first().into_iter().flat_map(FxHashMap::keys) {
                        let each = outcomes.iter().map(|outcome| outcome.get(&variable));
                        if let Some(&since) = each.min().flatten() {
                            self.set(variable, time, since, true);
                        }
                    }
                }
            }
        }
    }

    fn bind_through(&mut self, limit: Finish) {
        while let Some(((time, _), variable, kind)) = self.pending.pop_if(|next| next.0 <= limit) {
            self.set(variable, time, time, kind != B::Exception);
        }
    }

    fn current(&self, variable: usize) -> u32 {
        self.changes[variable].last().map_or(UNBOUND, |&(_, since)| since)
    }

    fn set(&mut self, variable: usize, time: u32, since: u32, lasts: bool) {
        self.log.push((variable, self.current(variable), lasts));
        self.changes[variable].push((time, since));
    }

    fn rewind(&mut self, time: u32, runs_on: bool) {
        let Some(mut fork) = self.forks.pop() else { return };
        let mut outcome = FxHashMap::default();
        for (variable, before, lasts) in self.log.split_off(fork.log_length).into_iter().rev() {
            if lasts {
                outcome.entry(variable).or_insert(self.current(variable));
            } else {
                outcome.remove(&variable);
            }
            self.changes[variable].push((time, before));
        }
        fork.outcomes.extend(runs_on.then_some(outcome));
        self.forks.push(fork);
    }
}

/// Adds the steps for what `node` holds, in order.
fn plan<'a>(node: Node<'a>, steps: &mut Vec<Step<'a>>) {
    // Adds the statements of a block as one branch, if there are any.
    let branch = |steps: &mut Vec<_>, field, counts: bool| {
        let last = node.children_in(field).inspect(|&it| steps.push(Step::Enter(it))).last();
        steps.extend(last.map(|last| Step::Rewind(after(last), counts && runs_on(last))));
        last
    };
    let clauses = |steps: &mut Vec<_>, field| {
        for clause in node.children_in(field) {
            let runs_on = clause.children().last().is_none_or(runs_on);
            steps.extend([Step::Enter(clause), Step::Rewind(after(clause), runs_on)]);
        }
    };
    let skipped = Step::Rewind(after(node), true);
    match node.kind() {
        Kind::If => {
            steps.extend(node.child(Field::Test).map(Step::Finish));
            steps.push(Step::Fork);
            branch(steps, Field::Body, true);
            if branch(steps, Field::Orelse, true).is_none() {
                steps.push(skipped);
            }
        }
        Kind::For | Kind::AsyncFor | Kind::While => {
            steps.extend(node.child(Field::Test).map(Step::Finish));
            steps.push(Step::Fork);
            branch(steps, Field::Body, false);
            branch(steps, Field::Orelse, false);
        }
        Kind::With | Kind::AsyncWith if node.children_in(Field::Items).any(is_suppress) => {
            steps.extend(node.children_in(Field::Items).map(Step::Finish));
            steps.push(Step::Fork);
            branch(steps, Field::Body, false);
        }
        Kind::Try | Kind::TryStar => {
            steps.push(Step::Fork);
            let completes = branch(steps, Field::Body, true).is_some_and(runs_on);
            clauses(steps, Field::Handlers);
            let orelse = node.child(Field::Orelse).filter(|_| completes);
            steps.extend(orelse.map(|first| Step::Resume(number(first))));
            branch(steps, Field::Orelse, completes);
            branch(steps, Field::Finalbody, false);
        }
        Kind::Match => {
            steps.extend(node.child(Field::Subject).map(Step::Finish));
            steps.push(Step::Fork);
            clauses(steps, Field::Cases);
            if !node.children_in(Field::Cases).any(matches_anything) {
                steps.push(skipped);
            }
        }
        _ => return steps.extend(node.children().filter(|it| it.is_statement()).map(Step::Enter)),
    }
    steps.push(Step::Join(after(node)));
}

/// Whether the code after a block that ends in `last` may run next.
fn runs_on(last: Node) -> bool {
    !matches!(last.kind(), Kind::Return | Kind::Raise | Kind::Break | Kind::Continue)
}

/// `contextlib.suppress` is the one context manager whose purpose is to cut its block short.
fn is_suppress(item: Node) -> bool {
    let call = item.child(Field::ContextExpr).and_then(Node::cast::<Call>);
    call.is_some_and(|call| call.func().last_segments().any(|name| name == "suppress"))
}

fn matches_anything(case: Node) -> bool {
    let is_wild = |it: Node| it.kind() == Kind::MatchAs && it.child(Field::Pattern).is_none();
    case.child(Field::Guard).is_none() && case.child(Field::Pattern).is_some_and(is_wild)
}
