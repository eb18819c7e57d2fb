//! Keeps the arguments of a call in the order in which they were evaluated.

use super::withheld::Withheld;
use crate::message::one_short_line;
use crate::search::capture::{Match, subtree};
use prose_plugin_api::prelude::*;

/// Whether running the code may do something that other code could notice.
pub fn has_effects(node: Node) -> bool {
    subtree(node).any(|it| {
        matches!(
            it.kind(),
            Kind::Call | Kind::Await | Kind::Yield | Kind::YieldFrom | Kind::NamedExpr
        )
    })
}

/// Whether captured code is a keyword argument, or the value of one.
pub fn was_keyword(node: Node) -> bool {
    node.is::<Keyword>()
        || (node.field() == Field::Value && node.parent().is_some_and(Node::is::<Keyword>))
}

/// Fails if a keyword argument and another argument of a matched call, both with effects, change places.
///
/// `written` is the captured code in the order of the result.
pub fn check_order(written: &[Node], found: &Match) -> Result<(), Withheld> {
    if written.is_sorted_by_key(|node| node.node_id()) {
        return Ok(());
    }
    let mut arguments = Vec::new();
    for &node in written {
        if let Some(argument) = argument_around(node, found)
            && !arguments.contains(&argument)
            && has_effects(node)
        {
            arguments.push(argument);
        }
    }
    for (nth, &earlier) in arguments.iter().enumerate() {
        for &later in &arguments[nth + 1..] {
            let is_swapped =
                earlier.parent() == later.parent() && earlier.node_id() > later.node_id();
            // Python evaluates a `*args` that follows a keyword before that keyword.
            if is_swapped && earlier.is::<Keyword>() {
                return Err(Withheld::ReordersArguments(
                    one_short_line(earlier.text()),
                    one_short_line(later.text()),
                ));
            }
        }
    }
    Ok(())
}

/// The innermost argument of a matched call that holds `node`.
fn argument_around<'a>(node: Node<'a>, found: &Match<'a>) -> Option<Node<'a>> {
    let mut around = std::iter::once(node)
        .chain(node.ancestors())
        .take_while(|&it| it != found.first && found.contains(it));
    around.find(|it| it.field() != Field::Func && it.parent().is_some_and(Node::is::<Call>))
}
