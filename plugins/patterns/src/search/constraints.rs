//! Tests a capture against what `where` asks of it.

use super::capture::{Capture, Run, Step, subtree};
use super::matcher::Matcher;
use super::strings::string_value;
use crate::pattern::head::Head;
use crate::pattern::query::{Constraint, Test};
use crate::pattern::tree::{Form, Pattern};
use prose_plugin_api::prelude::*;

impl<'a> Matcher<'a> {
    /// The caller takes back any steps that a failure leaves.
    pub(super) fn satisfies(&mut self, constraint: &'a Constraint, capture: &Capture<'a>) -> bool {
        if self.ignored_keys.contains(&&constraint.key) {
            return true;
        }
        let before = self.steps.len();
        let holds = match (&constraint.test, capture) {
            (Test::Regex(regex), _) => regex.is_match(&capture.text()),
            (Test::Has(patterns), _) => {
                let mut nodes = capture.nodes().into_iter().flat_map(subtree);
                nodes.any(|node| self.any_at(patterns, node, &mut |_| true))
            }
            (_, Capture::Run(run)) => return self.each_satisfies(constraint, run),
            (Test::Patterns(patterns), Capture::Member(_, member)) => spells(patterns, member),
            (Test::Patterns(patterns), Capture::Operands(run)) => {
                patterns.iter().any(|pattern| self.matches_operands(pattern, run))
            }
            (test, Capture::Node(node) | Capture::Member(node, _)) => self.holds_for(test, *node),
            (_, Capture::Operands(_)) => false,
        };
        self.keep_only_captures(before);
        holds != constraint.is_negated
    }

    /// Puts the test to each node of a run. A keyword argument passes if its value does.
    fn each_satisfies(&mut self, constraint: &'a Constraint, run: &Run<'a>) -> bool {
        let shared = self.query.shared;
        let mut first_captures = None;
        for node in run.nodes() {
            let before = self.steps.len();
            let holds = self.holds_for(&constraint.test, node)
                || node
                    .cast::<Keyword>()
                    .is_some_and(|it| self.holds_for(&constraint.test, it.value()));
            if holds == constraint.is_negated {
                return false;
            }
            self.keep_only_captures(before);
            // `$K=$V` fits any number of keywords, so a variable of this key alone is new for each.
            let is_own =
                |step: &mut Step| matches!(step, Step::Bound(it, _) if !shared.contains(*it));
            let own_captures: Vec<_> = self.steps.extract_if(before.., is_own).collect();
            first_captures.get_or_insert(own_captures);
        }
        self.steps.extend(first_captures.unwrap_or_default());
        true
    }

    fn holds_for(&mut self, test: &'a Test, node: Node<'a>) -> bool {
        match test {
            Test::Regex(regex) => regex.is_match(node.text()),
            Test::String(regex) => string_value(node).is_some_and(|value| regex.is_match(&value)),
            Test::Patterns(patterns) | Test::Has(patterns) => {
                (node.is::<Identifier>() && spells(patterns, node.text()))
                    || self.any_at(patterns, node, &mut |_| true)
            }
            Test::SubclassOf(bases) => {
                let class = node.file().project().class(class_in(node));
                bases.iter().any(|base| class.inherits_from(base).is_yes())
            }
            Test::Lacks { members, bases } => {
                members.iter().all(|member| lacks(class_in(node), member, bases))
            }
        }
    }

    /// Matches a pattern with the `a or b` of `a or b or c`.
    fn matches_operands(&mut self, pattern: &'a Pattern, run: &Run<'a>) -> bool {
        let operands = run.nodes();
        match &pattern.form {
            Form::One(variable) => {
                self.bind(*variable, Capture::Operands(run.clone()), &mut |_| true)
            }
            Form::Node(head) if pattern.kind == Kind::BoolOp && *head == Head::of(run.owner) => {
                self.some_operands(pattern, run.owner, operands, &mut |_| true)
            }
            _ => false,
        }
    }
}

/// Whether one of the patterns is just this name.
fn spells(patterns: &[Pattern], word: &str) -> bool {
    patterns.iter().any(|pattern| matches!(&pattern.form, Form::Name(name) if name.text == word))
}

/// The `Base` of `Base[T]`, or else the node itself.
fn class_in(node: Node<'_>) -> Node<'_> {
    node.cast().map_or(node, Subscript::value)
}

/// Whether it is certain that the class has no `member`, except from the one of `bases` that it has.
fn lacks(node: Node, member: &str, bases: &[String]) -> bool {
    let class = node.file().project().class(node);
    match bases {
        [] => class.defines(member).is_no(),
        [base] => class.defines_except(member, base).is_no(),
        _ => bases.iter().any(|base| {
            class.inherits_from(base).is_yes() && class.defines_except(member, base).is_no()
        }),
    }
}
