//! The ways that control may take through one statement.

use super::numbers::{after, number};
use prose_plugin_api::nodes::Call;
use prose_plugin_api::{Field, Kind, Node};

/// One step of a walk through the code. Times are node numbers.
pub(super) enum Step<'a> {
    Enter(Node<'a>),
    /// Makes the bindings that are complete once this node is.
    Finish(Node<'a>),
    /// Starts a set of branches.
    Fork,
    /// Ends a branch and undoes it. What it has bound counts if it is sure to run on to the join.
    Rewind {
        time: u32,
        reaches_join: bool,
    },
    /// Takes up the first branch again, for the `else` of a `try`.
    Resume(u32),
    /// Ends a set of branches.
    Join(u32),
}

/// Adds the steps for what `node` holds, in order.
pub(super) fn plan<'a>(node: Node<'a>, steps: &mut Vec<Step<'a>>) {
    let no_branch_runs = Step::Rewind { time: after(node), reaches_join: true };
    match node.kind() {
        Kind::If => {
            steps.extend(node.child(Field::Test).map(Step::Finish));
            steps.push(Step::Fork);
            add_block(node, Field::Body, true, steps);
            if add_block(node, Field::Orelse, true, steps).is_none() {
                steps.push(no_branch_runs);
            }
        }
        Kind::For | Kind::AsyncFor | Kind::While => {
            steps.extend(node.child(Field::Test).map(Step::Finish));
            steps.push(Step::Fork);
            add_block(node, Field::Body, false, steps);
            add_block(node, Field::Orelse, false, steps);
        }
        Kind::With | Kind::AsyncWith if node.children_in(Field::Items).any(is_suppress) => {
            steps.extend(node.children_in(Field::Items).map(Step::Finish));
            steps.push(Step::Fork);
            add_block(node, Field::Body, false, steps);
        }
        Kind::Try | Kind::TryStar => {
            steps.push(Step::Fork);
            let completes = add_block(node, Field::Body, true, steps).is_some_and(runs_on);
            add_clauses(node, Field::Handlers, steps);
            if completes && let Some(first) = node.child(Field::Orelse) {
                steps.push(Step::Resume(number(first)));
            }
            add_block(node, Field::Orelse, completes, steps);
            add_block(node, Field::Finalbody, false, steps);
        }
        Kind::Match => {
            steps.extend(node.child(Field::Subject).map(Step::Finish));
            steps.push(Step::Fork);
            add_clauses(node, Field::Cases, steps);
            if !node.children_in(Field::Cases).any(matches_anything) {
                steps.push(no_branch_runs);
            }
        }
        _ => {
            steps.extend(node.children().filter(|child| child.is_statement()).map(Step::Enter));
            return;
        }
    }
    steps.push(Step::Join(after(node)));
}

/// Adds the statements of a block as one branch, and returns the last of them.
fn add_block<'a>(
    node: Node<'a>,
    block: Field,
    may_reach_join: bool,
    steps: &mut Vec<Step<'a>>,
) -> Option<Node<'a>> {
    let mut last = None;
    for statement in node.children_in(block) {
        steps.push(Step::Enter(statement));
        last = Some(statement);
    }
    let last = last?;
    steps.push(Step::Rewind { time: after(last), reaches_join: may_reach_join && runs_on(last) });
    Some(last)
}

/// Adds each `except` or `case` clause as a branch.
fn add_clauses<'a>(node: Node<'a>, clauses: Field, steps: &mut Vec<Step<'a>>) {
    for clause in node.children_in(clauses) {
        let reaches_join = clause.children().last().is_none_or(runs_on);
        steps.push(Step::Enter(clause));
        steps.push(Step::Rewind { time: after(clause), reaches_join });
    }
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
    let Some(pattern) = case.child(Field::Pattern) else { return false };
    let is_wildcard = pattern.kind() == Kind::MatchAs && pattern.child(Field::Pattern).is_none();
    is_wildcard && case.child(Field::Guard).is_none()
}
