//! Looks for a pattern in the code that runs before or after a match, for `after` and `before`.

use super::capture::{Step, last_statement, subtree, word_of};
use super::flow::{Direction, Event, Flow, nearest_scope};
use super::matcher::{Matcher, Then};
use crate::pattern::tree::Pattern;
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

/// A point of the graph, as one path has reached it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit {
    point: usize,
    /// The outermost loop around the match that the path has gone round. What lies in that loop
    /// belongs to another round, and is neither earlier nor later.
    repeated: Range<usize>,
}

impl<'a> Matcher<'a> {
    /// Follows every path from `from`, nearest code first, and tries `pattern` on the way.
    ///
    /// A path ends where it binds a name again that the pattern shares with the match.
    pub(super) fn find_in_order(
        &mut self,
        pattern: &'a Pattern,
        from: Node<'a>,
        direction: Direction,
        then: Then<'_, 'a>,
    ) -> bool {
        let scope = nearest_scope(from);
        let flow = Rc::clone(
            self.flows.entry(scope.node_id()).or_insert_with(|| Rc::new(Flow::of(scope))),
        );
        let watched = self.shared_names(pattern);
        // Earlier code has ended before the match starts, and later code starts after it has ended.
        let (own_event, their_event) = match direction {
            Direction::Backward => (Event::Start, Event::End),
            Direction::Forward => (Event::End, Event::Start),
        };
        let starts = flow.points_of(from, own_event).iter();
        let mut queue: VecDeque<_> = starts.map(|&point| Visit { point, repeated: 0..0 }).collect();
        let mut seen = FxHashSet::default();
        while let Some(visit) = queue.pop_front() {
            let point = &flow.points[visit.point];
            let is_in_another_round = visit.repeated.contains(&point.node.start());
            if point.event == their_event
                && !is_in_another_round
                && self.matches_in_order(pattern, point.node, direction, &watched, then)
            {
                return true;
            }
            if point.event == Event::End && point.node != from && rebinds(point.node, &watched) {
                continue;
            }
            for &neighbour in flow.neighbours(visit.point, direction) {
                let next = step_to(neighbour, &visit, &flow, from, direction);
                if seen.insert(next.clone()) {
                    queue.push_back(next);
                }
            }
        }
        false
    }

    /// Matches the pattern so that it ends at `node`, when going backward, or else starts there.
    fn matches_in_order(
        &mut self,
        pattern: &'a Pattern,
        node: Node<'a>,
        direction: Direction,
        watched: &[Node<'a>],
        then: Then<'_, 'a>,
    ) -> bool {
        if !pattern.is_sequence() || direction == Direction::Forward {
            return self
                .root(pattern, node, &mut |this| has_same_variables(node, watched) && then(this));
        }
        let starts = self.possible_starts(pattern, node);
        starts.into_iter().any(|start| {
            self.statements(pattern, start, &mut |this| {
                last_statement(&this.steps) == Some(node) && then(this)
            })
        })
    }

    /// The names, attributes and items in the captures that `pattern` shares with the match so far.
    fn shared_names(&self, pattern: &Pattern) -> Vec<Node<'a>> {
        let variables = pattern.variables();
        let mut names = Vec::new();
        for step in &self.steps {
            if let Step::Bound(variable, capture) = step
                && variables.contains(*variable)
            {
                let nodes = capture.nodes().into_iter().flat_map(subtree);
                names.extend(nodes.filter(|&node| can_be_bound(node)));
            }
        }
        names
    }
}

fn step_to(point: usize, visit: &Visit, flow: &Flow, from: Node, direction: Direction) -> Visit {
    let (source, target) = match direction {
        Direction::Forward => (visit.point, point),
        Direction::Backward => (point, visit.point),
    };
    let mut repeated = visit.repeated.clone();
    if target < source {
        let part = repeated_part(flow.points[target].node);
        if part.contains(&from.start()) && part.len() > repeated.len() {
            repeated = part;
        }
    }
    Visit { point, repeated }
}

/// The condition and the body of a loop.
fn repeated_part(statement: Node) -> Range<usize> {
    let mut parts =
        statement.children().filter(|it| matches!(it.field(), Field::Test | Field::Body));
    let first = parts.next().unwrap_or(statement);
    first.outer_range().start..parts.last().unwrap_or(first).end()
}

fn can_be_bound(node: Node) -> bool {
    match node.kind() {
        Kind::Name | Kind::Attribute | Kind::Subscript => true,
        Kind::Identifier => node.parent().is_some_and(Node::is::<Arg>) || binds(node),
        _ => false,
    }
}

/// Whether the node is assigned or deleted, or is the name of a definition, an import or a capture.
fn binds(node: Node) -> bool {
    let Some(parent) = node.parent() else { return false };
    if node.is::<Identifier>() {
        return match node.field() {
            Field::Name => !parent.is::<Alias>() || node.next_sibling().is_none(),
            field => matches!(field, Field::Asname | Field::Rest),
        };
    }
    let is_only_annotated = parent.cast::<AnnAssign>().is_some_and(|it| it.value().is_none());
    matches!(node.ctx(), Some(Context::Store | Context::Del)) && !is_only_annotated
}

/// Whether `node` gives one of the `watched` names another value.
fn rebinds(node: Node, watched: &[Node]) -> bool {
    if watched.is_empty() || !binds(node) {
        return false;
    }
    // A capture that is itself a target is bound here for the first time.
    watched.iter().filter(|name| name.node_id() != node.node_id()).any(|&name| {
        match word_of(node) {
            Some(word) => word.split('.').next() == word_of(name) && is_same_variable(node, name),
            None => node.same_code(name),
        }
    })
}

/// Whether the watched names that `code` spells are the same variables there.
fn has_same_variables(code: Node, watched: &[Node]) -> bool {
    watched.iter().filter(|name| word_of(**name).is_some()).all(|&name| {
        let mut uses =
            subtree(code).filter(|it| it.is::<Name>() && word_of(*it) == word_of(name)).peekable();
        uses.peek().is_none() || uses.any(|other| is_same_variable(other, name))
    })
}

/// Within one function, only a comprehension can make two variables of one name.
fn is_same_variable(a: Node, b: Node) -> bool {
    comprehension_that_binds(a) == comprehension_that_binds(b)
}

fn comprehension_that_binds(node: Node) -> Option<prose_plugin_api::NodeId> {
    let is_comprehension = |it: Node| {
        matches!(it.kind(), Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp)
    };
    // Most names are in none, and that shows without building scopes.
    node.ancestors().take_while(|it| !it.is_statement()).find(|&it| is_comprehension(it))?;
    let scope = node.cast::<Name>()?.variable()?.scope();
    (scope.kind() == ScopeKind::Comprehension).then(|| scope.node().node_id())
}
