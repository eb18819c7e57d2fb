//! Tests the keys that look around a match: `not`, `inside`, `scope`, `has`, `after` and `before`.

use super::capture::{last_statement, lookup, siblings, subtree};
use super::flow::{Direction, nearest_scope, opens_a_scope};
use super::matcher::{Matcher, Then};
use crate::pattern::query::{Check, Condition, Constraint, Relation};
use crate::pattern::tree::Pattern;
use crate::pattern::variables::VariableSet;
use prose_plugin_api::prelude::*;

impl<'a> Matcher<'a> {
    /// Whether the match from `first` to `last` passes all of `checks`.
    pub(super) fn passes(&mut self, checks: &'a [Check], first: Node<'a>, last: Node<'a>) -> bool {
        let Some((check, later_checks)) = checks.split_first() else { return true };
        let rest: Then = &mut |this| this.passes(later_checks, first, last);
        match check {
            _ if self.ignored_keys.contains(&check.key()) => rest(self),
            Check::Constraint(constraint) => self.meets_constraint(constraint, rest),
            Check::Condition(condition) if condition.is_negated => {
                !self.is_found(condition, first, last) && rest(self)
            }
            Check::Condition(condition) => self.meets_condition(condition, first, last, rest),
        }
    }

    fn meets_constraint(&mut self, constraint: &'a Constraint, rest: Then<'_, 'a>) -> bool {
        let before = self.steps.len();
        let capture = lookup(&self.steps, constraint.variable).cloned();
        let is_met =
            capture.is_none_or(|capture| self.satisfies(constraint, &capture)) && rest(self);
        if !is_met {
            self.steps.truncate(before);
        }
        is_met
    }

    /// Whether the condition's patterns match anywhere. What they bind is forgotten.
    fn is_found(&mut self, condition: &'a Condition, first: Node<'a>, last: Node<'a>) -> bool {
        let before = self.steps.len();
        let is_found = self.find(condition, first, last, &mut |_| true);
        self.steps.truncate(before);
        is_found
    }

    /// Tries each way in which the condition holds, until the rest holds too.
    fn meets_condition(
        &mut self,
        condition: &'a Condition,
        first: Node<'a>,
        last: Node<'a>,
        rest: Then<'_, 'a>,
    ) -> bool {
        let before = self.steps.len();
        // Where the condition binds nothing that other keys name, one failure of the rest is final.
        let mut is_hopeless = false;
        self.find(condition, first, last, &mut |this| {
            if is_hopeless {
                return false;
            }
            if rest(this) {
                return true;
            }
            is_hopeless = this.live_captures(before, VariableSet::default()).is_empty();
            false
        })
    }

    fn find(
        &mut self,
        condition: &'a Condition,
        first: Node<'a>,
        last: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let patterns = &condition.alternatives[..];
        match condition.relation {
            Relation::Itself => self.find_itself(patterns, first, then),
            Relation::Inside => self.find_around(patterns, first, last, None, then),
            Relation::Scope { accepts_module } => {
                let scope = nearest_scope(first);
                (accepts_module && scope.is::<Module>() && then(self))
                    || self.find_around(patterns, first, last, Some(scope), then)
            }
            Relation::Has => self.find_within(patterns, first, last, then),
            Relation::After => {
                patterns.iter().any(|it| self.find_in_order(it, first, Direction::Backward, then))
            }
            Relation::Before => {
                patterns.iter().any(|it| self.find_in_order(it, last, Direction::Forward, then))
            }
        }
    }

    pub(super) fn any_at(
        &mut self,
        patterns: &'a [Pattern],
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        patterns.iter().any(|pattern| self.root(pattern, node, then))
    }

    /// An expression and the statement that it is the whole of count as the same code.
    fn find_itself(&mut self, patterns: &'a [Pattern], node: Node<'a>, then: Then<'_, 'a>) -> bool {
        let twin = match node.cast::<Expr>() {
            Some(statement) => Some(statement.value()),
            None => node.parent().filter(|parent| parent.is::<Expr>()),
        };
        self.any_at(patterns, node, then)
            || twin.is_some_and(|twin| self.any_at(patterns, twin, then))
    }

    fn find_within(
        &mut self,
        patterns: &'a [Pattern],
        first: Node<'a>,
        last: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        // One node is not within itself, but each of several statements is within them all.
        let skipped = usize::from(first == last);
        let mut nodes = siblings(first, last).flat_map(subtree).skip(skipped);
        nodes.any(|node| self.any_at(patterns, node, then))
    }

    /// Tries the patterns at each node around the match, from the inside out, as far as `scope`.
    fn find_around(
        &mut self,
        patterns: &'a [Pattern],
        first: Node<'a>,
        last: Node<'a>,
        scope: Option<Node<'a>>,
        then: Then<'_, 'a>,
    ) -> bool {
        let mut inner = first;
        for outer in first.ancestors() {
            let inner_end = if inner == first { last } else { inner };
            // A default or a decorator is inside its function, but runs in the scope around that.
            let is_other_scope = opens_a_scope(outer) && scope.is_some_and(|scope| scope != outer);
            for pattern in patterns {
                let is_match = if pattern.is_sequence() {
                    self.find_sequence_around(pattern, inner, inner_end, then)
                } else {
                    !is_other_scope
                        && spells_the_part(pattern, inner)
                        && self.root(pattern, outer, then)
                };
                if is_match {
                    return true;
                }
            }
            if Some(outer) == scope {
                break;
            }
            inner = outer;
        }
        false
    }

    /// Matches several statements, among which those from `first` to `last` must be.
    fn find_sequence_around(
        &mut self,
        pattern: &'a Pattern,
        first: Node<'a>,
        last: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let starts = self.possible_starts(pattern, first);
        starts.into_iter().any(|start| {
            self.statements(pattern, start, &mut |this| {
                last_statement(&this.steps).is_some_and(|end| end.node_id() >= last.node_id())
                    && then(this)
            })
        })
    }

    /// Where a pattern of several statements may start if `member` is to be one of them, nearest first.
    pub(super) fn possible_starts(&mut self, pattern: &Pattern, member: Node<'a>) -> Vec<Node<'a>> {
        let is_in_a_block = member.is_statement()
            || matches!(member.field(), Field::DecoratorList | Field::Handlers);
        let Some(owner) = member.parent().filter(|_| is_in_a_block) else { return Vec::new() };
        let (block, position) = self.block_of(member, owner);
        let count = if pattern.has_run() { usize::MAX } else { pattern.children.len() };
        block[..=position].iter().rev().take(count).copied().collect()
    }
}

/// Whether `child` is in a part of its parent that `pattern` spells: an `else` is not inside `if $C: $$$`.
fn spells_the_part(pattern: &Pattern, child: Node) -> bool {
    let field = child.field();
    !pattern.allowed.is_optional(field) || pattern.children.iter().any(|own| own.field == field)
}
