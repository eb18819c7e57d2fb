//! Matches a node's children: first those that may come in any order, then the others with the runs.

use super::capture::{Capture, Run, Step, is_one_item, lookup};
use super::matcher::{Key, Matcher, Then};
use crate::compile::{Form, Pattern, VariableSet};
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A pattern's children, to be matched with those of `owner`.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub pattern: &'a Pattern,
    pub ordered: &'a [Pattern],
    pub owner: Node<'a>,
}

/// One attempt to match patterns with nodes in order.
struct Attempt<'a> {
    patterns: &'a [Pattern],
    owner: Node<'a>,
    nodes: Rc<[Node<'a>]>,
    /// The unordered nodes that no pattern names, and the run that takes them.
    leftovers: Option<(usize, Rc<[Node<'a>]>)>,
    /// More statements may follow the last pattern.
    is_open_ended: bool,
    /// The steps that were made before it.
    since: usize,
    /// For a run, the earliest end from which the rest failed, as it did from all later ones.
    failed_from: RefCell<FxHashMap<(usize, Key), usize>>,
}

impl<'a> Matcher<'a> {
    pub fn children(&mut self, pattern: &'a Pattern, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        self.pick(
            List { pattern, ordered: pattern.ordered(), owner: node },
            0,
            node.children().collect(),
            then,
        )
    }

    /// Matches several statements, of which `first` is the first.
    pub fn statements(
        &mut self,
        pattern: &'a Pattern,
        first: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let patterns = &pattern.children[..];
        let limit = if patterns.iter().any(Pattern::is_run) { usize::MAX } else { patterns.len() };
        let siblings = std::iter::successors(Some(first), |node| node.next_sibling());
        let nodes = siblings.take_while(|node| node.field() == first.field()).take(limit).collect();
        let attempt = Attempt {
            is_open_ended: true,
            ..Attempt::new(patterns, first.parent().unwrap_or(first), nodes, self)
        };
        self.sequence(&attempt, 0, 0, then)
    }

    pub fn pick(
        &mut self,
        list: List<'a>,
        nth: usize,
        nodes: Vec<Node<'a>>,
        then: Then<'_, 'a>,
    ) -> bool {
        if nth == list.pattern.unordered {
            return self.in_order(list, nodes, then);
        }
        let wanted = &list.pattern.children[nth];
        (0..nodes.len()).filter(|&at| nodes[at].field() == wanted.field).any(|at| {
            self.node(wanted, nodes[at], &mut |this| {
                this.pick(list, nth + 1, [&nodes[..at], &nodes[at + 1..]].concat(), then)
            })
        })
    }

    fn in_order(&mut self, list: List<'a>, mut nodes: Vec<Node<'a>>, then: Then<'_, 'a>) -> bool {
        let (patterns, freedom) = (list.ordered, list.pattern.freedom);
        let mut unordered: Vec<_> =
            nodes.extract_if(.., |node| freedom.is_unordered(node.field())).collect();
        let takes = |run: &Pattern, node: &Node| {
            run.is_run()
                && match node.field() {
                    Field::Keywords => matches!(run.field, Field::Args | Field::Bases),
                    field => field == run.field,
                }
        };
        let taker = patterns.iter().rposition(|run| unordered.iter().any(|node| takes(run, node)));
        let leftovers = taker.map(|nth| {
            (nth, unordered.extract_if(.., |node| takes(&patterns[nth], node)).collect())
        });
        if unordered.iter().any(|node| !freedom.open.contains(&node.field())) {
            return false;
        }
        let before = self.steps.len();
        self.steps.extend(unordered.into_iter().map(Step::Skipped));
        let attempt =
            Attempt { leftovers, ..Attempt::new(patterns, list.owner, nodes.into(), self) };
        let found = self.sequence(&attempt, 0, 0, then);
        if !found {
            self.steps.truncate(before);
        }
        found
    }

    /// Matches the patterns from `nth` on with the nodes from `at` on.
    fn sequence(
        &mut self,
        attempt: &Attempt<'a>,
        nth: usize,
        at: usize,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some(pattern) = attempt.patterns.get(nth) else {
            return match attempt.is_open_ended {
                true => self.with(Step::Last(attempt.nodes[at - 1]), then),
                false => at == attempt.nodes.len() && then(self),
            };
        };
        if pattern.is_run() {
            return attempt.is_boundary(at) && self.run(attempt, nth, at, then);
        }
        let Some(&node) = attempt.nodes.get(at) else { return false };
        let rest: Then = &mut |this| this.sequence(attempt, nth + 1, at + 1, then);
        match (pattern.field, node.field()) {
            (wanted, field) if wanted == field || wanted == Field::Root => {
                self.node(pattern, node, rest)
            }
            // Beside a run, a plain parameter stands for one on either side of a `/` or a `*`.
            (Field::Args, Field::Posonlyargs | Field::Kwonlyargs)
            | (Field::Defaults, Field::KwDefaults) => {
                attempt.patterns.iter().any(Pattern::is_run)
                    && self.with(Step::Skipped(node), &mut |this| this.node(pattern, node, rest))
            }
            _ => false,
        }
    }

    fn run(&mut self, attempt: &Attempt<'a>, nth: usize, start: usize, then: Then<'_, 'a>) -> bool {
        let (pattern, after) = (&attempt.patterns[nth], &attempt.patterns[nth + 1..]);
        let Form::Run(variable) = pattern.form else { return false };
        let Some(latest) =
            attempt.nodes.len().checked_sub(after.iter().filter(|p| !p.is_run()).count())
        else {
            return false;
        };
        let is_last =
            !after.iter().any(Pattern::is_run) && (after.is_empty() || !attempt.is_open_ended);
        // What follows a run whose capture nothing looks at depends only on where the run ends.
        let is_blind = variable.is_none_or(|variable| {
            !self.is_live(variable, pattern.later)
                && lookup(&self.steps, variable).is_none()
                && self.rule.constraints.iter().all(|constraint| constraint.variable != variable)
        });
        let later = pattern.later | VariableSet::of(variable);
        let mut key = self.key(attempt.since, later);
        key.push((None, if is_blind { 0 } else { start }));
        let key = (nth, key);
        let known = attempt.failed_from.borrow().get(&key).copied().unwrap_or(usize::MAX);
        let leftovers = attempt.leftovers.as_ref().filter(|(taker, _)| *taker == nth);
        let can_start = attempt.nodes.get(start).is_some_and(|&node| takes(pattern, node));
        let earliest = if is_last { latest.max(start) } else { start };
        for end in earliest..known.min(latest + 1) {
            // The nodes of one field stand together, so the two ends speak for all between.
            if end > start && !(can_start && takes(pattern, attempt.nodes[end - 1])) {
                break;
            }
            if !attempt.is_boundary(end) {
                continue;
            }
            let (list, leftovers) =
                (attempt.nodes.clone(), leftovers.map(|(_, nodes)| nodes.clone()));
            let capture =
                Capture::Run(Run { owner: attempt.owner, list, range: start..end, leftovers });
            if self.bind(variable, capture, &mut |this| this.sequence(attempt, nth + 1, end, then))
            {
                return true;
            }
        }
        if !is_last && can_start {
            attempt.failed_from.borrow_mut().insert(key, start.min(known));
        }
        false
    }
}

impl<'a> Attempt<'a> {
    fn new(
        patterns: &'a [Pattern],
        owner: Node<'a>,
        nodes: Rc<[Node<'a>]>,
        matcher: &Matcher,
    ) -> Self {
        let (since, failed_from) = (matcher.steps.len(), RefCell::default());
        Self { patterns, owner, nodes, leftovers: None, is_open_ended: false, since, failed_from }
    }

    fn is_boundary(&self, at: usize) -> bool {
        at == 0 || self.nodes.get(at).is_none_or(|&next| !is_one_item(self.nodes[at - 1], next))
    }
}

fn takes(run: &Pattern, node: Node) -> bool {
    run.field == node.field()
        || run.field == Field::Root
        || node.parent().is_some_and(|parent| parent.is::<Dict>() || parent.is::<Arguments>())
}
