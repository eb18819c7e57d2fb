//! Matches a node's children: first those that may come in any order, then the others with the runs.

use super::capture::{Capture, Identity, Run, Step, is_one_item, lookup};
use super::matcher::{Matcher, Then};
use crate::pattern::head::Head;
use crate::pattern::tree::{ChildList, Form, Markers, Pattern};
use crate::pattern::variables::VariableSet;
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A pattern's children, to be matched with those of `owner`.
#[derive(Clone, Copy)]
struct List<'a> {
    parent: &'a Pattern,
    /// Those that match in order.
    ordered: &'a [Pattern],
    owner: Node<'a>,
}

/// One attempt to match patterns with nodes in order.
struct Attempt<'a> {
    list: List<'a>,
    nodes: Rc<[Node<'a>]>,
    /// The unordered nodes that no pattern names, and the run that takes them.
    leftovers: Option<(usize, Rc<[Node<'a>]>)>,
    /// The operators of the code, if it is a comparison and the pattern has a run.
    operators: Vec<Operator>,
    /// The number of steps that were made before it.
    since: usize,
    /// For a run and the captures that matter after it, the earliest end from which the rest failed,
    /// as it did from all later ones.
    failed_from: RefCell<FxHashMap<(usize, Vec<Identity>), usize>>,
}

impl<'a> Matcher<'a> {
    pub(super) fn children(
        &mut self,
        pattern: &'a Pattern,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let nodes = pattern.child_list.children_of(node);
        if pattern.kind == Kind::BoolOp {
            return self.some_operands(pattern, node, nodes, then);
        }
        self.some_children(pattern, pattern.ordered(), node, nodes, then)
    }

    /// Matches `nodes` with the unordered children of `parent`, and with `ordered`.
    pub(super) fn some_children(
        &mut self,
        parent: &'a Pattern,
        ordered: &'a [Pattern],
        owner: Node<'a>,
        nodes: Vec<Node<'a>>,
        then: Then<'_, 'a>,
    ) -> bool {
        self.pick(List { parent, ordered, owner }, 0, nodes, then)
    }

    /// Matches operands of `and` or `or`. `$A or None` also matches `a or b or None`, which means
    /// `(a or b) or None`.
    pub(super) fn some_operands(
        &mut self,
        pattern: &'a Pattern,
        chain: Node<'a>,
        operands: Vec<Node<'a>>,
        then: Then<'_, 'a>,
    ) -> bool {
        if operands.len() <= pattern.children.len() || pattern.has_run() {
            return self.some_children(pattern, &pattern.children, chain, operands, then);
        }
        let Form::One(variable) = pattern.children[0].form else { return false };
        let rest = &pattern.children[1..];
        let split = operands.len() - rest.len();
        let run = Run {
            owner: chain,
            list: operands[..split].into(),
            range: 0..split,
            leftovers: None,
            spelled_markers: Markers::default(),
        };
        self.bind(variable, Capture::Operands(run), &mut |this| {
            this.some_children(pattern, rest, chain, operands[split..].to_vec(), then)
        })
    }

    /// Matches several statements, of which `first` is the first.
    pub(super) fn statements(
        &mut self,
        pattern: &'a Pattern,
        first: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let is_in_a_block =
            first.is_statement() || matches!(first.field(), Field::DecoratorList | Field::Handlers);
        let Some(owner) = first.parent().filter(|_| is_in_a_block) else { return false };
        let (block, start) = self.block_of(first, owner);
        let list = List { parent: pattern, ordered: &pattern.children, owner };
        self.sequence(&Attempt::new(list, block, self.steps.len()), 0, start, then)
    }

    /// The block that `node` stands in, and its place there.
    pub(super) fn block_of(&mut self, node: Node<'a>, owner: Node<'a>) -> (Rc<[Node<'a>]>, usize) {
        let block = self.blocks.entry((owner.node_id(), node.field()));
        let block = block.or_insert_with(|| owner.children_in(node.field()).collect());
        (Rc::clone(block), block.partition_point(|other| other.node_id() < node.node_id()))
    }

    /// Finds a node for each unordered pattern from the `nth` on.
    fn pick(
        &mut self,
        list: List<'a>,
        nth: usize,
        nodes: Vec<Node<'a>>,
        then: Then<'_, 'a>,
    ) -> bool {
        if nth == list.parent.unordered {
            return self.in_order(list, nodes, then);
        }
        let wanted = &list.parent.children[nth];
        for (at, &node) in nodes.iter().enumerate() {
            let rest: Then = &mut |this| {
                let others = [&nodes[..at], &nodes[at + 1..]].concat();
                this.pick(list, nth + 1, others, then)
            };
            if node.field() == wanted.field && self.node(wanted, node, rest) {
                return true;
            }
        }
        false
    }

    /// Gives the unordered nodes that are left to the last run that can take them, and matches the others.
    fn in_order(&mut self, list: List<'a>, mut nodes: Vec<Node<'a>>, then: Then<'_, 'a>) -> bool {
        let allowed = &list.parent.allowed;
        let mut unordered: Vec<_> =
            nodes.extract_if(.., |node| allowed.is_unordered(node.field())).collect();
        let taker = list
            .ordered
            .iter()
            .rposition(|it| unordered.iter().any(|&node| takes_leftover(it, node)));
        let mut leftovers = None;
        if let Some(nth) = taker {
            let taken = unordered.extract_if(.., |node| takes_leftover(&list.ordered[nth], *node));
            leftovers = Some((nth, taken.collect()));
        }
        if unordered.iter().any(|node| !allowed.is_optional(node.field())) {
            return false;
        }
        let before = self.steps.len();
        self.steps.extend(unordered.into_iter().map(Step::Skipped));
        let attempt = Attempt { leftovers, ..Attempt::new(list, nodes.into(), self.steps.len()) };
        let is_match = self.sequence(&attempt, 0, 0, then);
        if !is_match {
            self.steps.truncate(before);
        }
        is_match
    }

    /// Matches the patterns from `nth` on with the nodes from `at` on.
    fn sequence(
        &mut self,
        attempt: &Attempt<'a>,
        nth: usize,
        at: usize,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some(pattern) = attempt.list.ordered.get(nth) else {
            if attempt.is_open_ended() {
                return self.with(Step::Last(attempt.nodes[at - 1]), then);
            }
            return at == attempt.nodes.len() && then(self);
        };
        if pattern.is_run() {
            return attempt.is_boundary(at) && self.run(attempt, nth, at, then);
        }
        let Some(&node) = attempt.nodes.get(at) else { return false };
        if !attempt.follows_its_operator(nth, at) {
            return false;
        }
        let rest: Then = &mut |this| this.sequence(attempt, nth + 1, at + 1, then);
        if pattern.field == node.field() || pattern.field == Field::Root {
            return self.node(pattern, node, rest);
        }
        // Beside a run, a plain parameter stands for one beyond a `/` or a `*` that the pattern lacks.
        let is_other_sort = match (pattern.field, node.field()) {
            (Field::Args, Field::Posonlyargs) => !attempt.markers().slash,
            (Field::Args, Field::Kwonlyargs) => !attempt.markers().star,
            (Field::Defaults, Field::KwDefaults) => true,
            _ => false,
        };
        is_other_sort
            && attempt.list.parent.has_run()
            && self.with(Step::Skipped(node), &mut |this| this.node(pattern, node, rest))
    }

    /// Matches the run `nth` with nodes from `start` on, as few as will do.
    fn run(&mut self, attempt: &Attempt<'a>, nth: usize, start: usize, then: Then<'_, 'a>) -> bool {
        let pattern = &attempt.list.ordered[nth];
        let after = &attempt.list.ordered[nth + 1..];
        let needed_after = after.iter().filter(|it| !it.is_run()).count();
        let Some(latest_end) = attempt.nodes.len().checked_sub(needed_after) else { return false };
        let takes_the_rest =
            needed_after == after.len() && (after.is_empty() || !attempt.is_open_ended());
        let earliest_end = if takes_the_rest { latest_end.max(start) } else { start };

        let situation = (nth, self.what_matters_after(attempt, pattern, start));
        let failed_from =
            attempt.failed_from.borrow().get(&situation).copied().unwrap_or(usize::MAX);
        for end in earliest_end..failed_from.min(latest_end + 1) {
            if end > start && !attempt.run_can_take(nth, start, end) {
                break;
            }
            if !attempt.is_boundary(end) {
                continue;
            }
            let capture = Capture::Run(attempt.capture(nth, start, end));
            if self.bind(pattern.variable(), capture, &mut |this| {
                this.sequence(attempt, nth + 1, end, then)
            }) {
                return true;
            }
        }
        // Among operators or clauses, a later start may reach an end that this one could not.
        let has_tried_all_ends =
            !matches!(attempt.list.parent.child_list, ChildList::Comparison | ChildList::Clauses)
                && start < attempt.nodes.len()
                && attempt.run_can_take(nth, start, start + 1);
        if has_tried_all_ends && !takes_the_rest {
            attempt.failed_from.borrow_mut().insert(situation, start.min(failed_from));
        }
        false
    }

    /// All that the rest of a match depends on, apart from where `run` ends.
    fn what_matters_after(
        &self,
        attempt: &Attempt<'a>,
        run: &Pattern,
        start: usize,
    ) -> Vec<Identity> {
        let mut captures =
            self.live_captures(attempt.since, run.later | VariableSet::of(run.variable()));
        let is_looked_at = run.variable().is_some_and(|variable| {
            self.is_live(variable, run.later)
                || lookup(&self.steps, variable).is_some()
                || self.query.constraints.iter().any(|constraint| constraint.variable == variable)
        });
        captures.push((None, if is_looked_at { start } else { 0 }));
        captures
    }
}

impl<'a> Attempt<'a> {
    fn new(list: List<'a>, nodes: Rc<[Node<'a>]>, since: usize) -> Self {
        let mut operators = Vec::new();
        if list.parent.child_list == ChildList::Comparison {
            operators.extend(list.owner.cast().into_iter().flat_map(Compare::ops));
        }
        Self { list, nodes, leftovers: None, operators, since, failed_from: RefCell::default() }
    }

    /// More statements may follow the last pattern.
    fn is_open_ended(&self) -> bool {
        self.list.parent.is_sequence()
    }

    fn markers(&self) -> Markers {
        match self.list.parent.child_list {
            ChildList::Parameters(markers) => markers,
            _ => Markers::default(),
        }
    }

    /// Whether one item ends and the next starts at `at`.
    fn is_boundary(&self, at: usize) -> bool {
        at == 0 || self.nodes.get(at).is_none_or(|&next| !is_one_item(self.nodes[at - 1], next))
    }

    /// In a comparison with a run, whether the same operator stands before pattern `nth` and node `at`.
    fn follows_its_operator(&self, nth: usize, at: usize) -> bool {
        match &self.list.parent.form {
            Form::Node(Head::Operators(wanted)) if !self.operators.is_empty() && at > 0 => {
                wanted[nth - 1] == self.operators[at - 1]
            }
            _ => true,
        }
    }

    /// Whether the run `nth` can take the nodes `start..end`, of which there is at least one.
    fn run_can_take(&self, nth: usize, start: usize, end: usize) -> bool {
        let run = &self.list.ordered[nth];
        let nodes = &self.nodes[start..end];
        match self.list.parent.child_list {
            // At least one of the pattern's operators must be in the code.
            ChildList::Comparison => {
                nodes.len() < self.nodes.len() && self.follows_its_operator(nth, start)
            }
            ChildList::Clauses => {
                run.field == Field::Generators || nodes.iter().all(|it| it.field() == Field::Ifs)
            }
            // The nodes of one field stand together, so the two ends speak for all between.
            _ => {
                self.is_in_reach_of(run, nodes[0])
                    && self.is_in_reach_of(run, nodes[nodes.len() - 1])
            }
        }
    }

    fn is_in_reach_of(&self, run: &Pattern, node: Node) -> bool {
        if let ChildList::Parameters(markers) = self.list.parent.child_list {
            return is_on_same_side(markers, run.field, node);
        }
        run.field == node.field()
            || run.field == Field::Root
            || (run.field == Field::Type && node.field() == Field::Name)
            || self.list.owner.is::<Dict>()
    }

    fn capture(&self, nth: usize, start: usize, end: usize) -> Run<'a> {
        let leftovers = self.leftovers.as_ref().filter(|(taker, _)| *taker == nth);
        Run {
            owner: self.list.owner,
            list: Rc::clone(&self.nodes),
            range: start..end,
            leftovers: leftovers.map(|(_, nodes)| Rc::clone(nodes)),
            spelled_markers: self.markers(),
        }
    }
}

fn takes_leftover(pattern: &Pattern, node: Node) -> bool {
    pattern.is_run()
        && match node.field() {
            Field::Keywords => matches!(pattern.field, Field::Args | Field::Bases),
            field => field == pattern.field,
        }
}

/// Whether a parameter or its default stands on the same side of each of `markers` as the field `side`.
fn is_on_same_side(markers: Markers, side: Field, node: Node) -> bool {
    let field = match node.field() {
        Field::Defaults | Field::KwDefaults => {
            node.previous_sibling().map_or(Field::Args, Node::field)
        }
        field => field,
    };
    let is_after_star = |field| matches!(field, Field::Kwonlyargs | Field::Kwarg);
    let crosses_slash = (side == Field::Posonlyargs) != (field == Field::Posonlyargs);
    let crosses_star = is_after_star(side) != is_after_star(field);
    !((markers.slash && crosses_slash) || (markers.star && crosses_star))
}
