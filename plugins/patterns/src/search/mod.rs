//! Finds the matches of a rule in a file.

mod capture;
mod index;
mod lists;
mod matcher;
mod names;

pub use capture::{Capture, Match, is_one_item, item_range};
pub use index::Index;

use crate::compile::{Condition, Pattern, Relation, Rule};
use matcher::Matcher;
use prose_plugin_api::prelude::*;

/// The first way in which `rule` matches at `node`.
pub fn at<'a>(rule: &'a Rule, node: Node<'a>) -> Option<Match<'a>> {
    let mut matcher = Matcher { rule, steps: Vec::new() };
    let mut own_steps = 0;
    let alternative = rule.alternatives.iter().position(|pattern| {
        matcher.root(pattern, node, &mut |this| {
            own_steps = this.steps.len();
            let last = capture::last(&this.steps).unwrap_or(node);
            this.meets(&rule.conditions, node, last)
        })
    })?;
    matcher.keep_only_captures(own_steps);
    Some(Match { first: node, alternative, steps: matcher.steps })
}

impl<'a> Matcher<'a> {
    fn meets(&mut self, conditions: &'a [Condition], first: Node<'a>, last: Node<'a>) -> bool {
        let Some((condition, rest)) = conditions.split_first() else { return true };
        let before = self.steps.len();
        // Where the condition binds nothing that others name, one failure of the rest is final.
        let mut is_hopeless = false;
        let mut then = |this: &mut Self| {
            condition.is_negated || (!is_hopeless && this.meets(rest, first, last)) || {
                is_hopeless = this.key(before, Default::default()).is_empty();
                false
            }
        };
        let mut holds_at = |node: Node<'a>, inner: Option<Node<'a>>| {
            let mut patterns = condition.alternatives.iter();
            patterns.any(|pattern| {
                inner.is_none_or(|inner| covers(pattern, inner))
                    && self.root(pattern, node, &mut then)
            })
        };
        let found = match condition.relation {
            Relation::Itself => {
                holds_at(first, None)
                    || first
                        .cast::<Expr>()
                        .is_some_and(|statement| holds_at(statement.value(), None))
                    || first
                        .parent()
                        .is_some_and(|parent| parent.is::<Expr>() && holds_at(parent, None))
            }
            Relation::Ancestor => {
                let inner = std::iter::once(first).chain(first.ancestors());
                first.ancestors().zip(inner).any(|(outer, inner)| holds_at(outer, Some(inner)))
            }
            Relation::Descendant => {
                let roots = capture::roots(first, last);
                let below = roots.flat_map(|root| {
                    (first != last).then_some(root).into_iter().chain(root.descendants())
                });
                below.into_iter().any(|node| holds_at(node, None))
            }
        };
        if !condition.is_negated {
            return found;
        }
        self.steps.truncate(before);
        !found && self.meets(rest, first, last)
    }
}

/// Whether `child` is in a part of its parent that `pattern` spells: an `else` is not inside `if $C: $$$`.
fn covers(pattern: &Pattern, child: Node) -> bool {
    let field = child.field();
    !pattern.freedom.open.contains(&field) || pattern.children.iter().any(|own| own.field == field)
}
