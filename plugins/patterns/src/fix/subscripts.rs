//! Keeps the `a, b` of `x[a, b]`, and the `1:2` of `x[1:2]`, out of places that take one expression.

use super::withheld::Withheld;
use crate::message::one_short_line;
use crate::pattern::tree::Pattern;
use crate::search::capture::{Capture, Match};
use prose_plugin_api::prelude::*;

/// Generic types that take exactly one subscript.
const ONE_SUBSCRIPT: [&str; 6] =
    ["ClassVar", "Final", "NotRequired", "Optional", "Required", "Type"];

pub fn check(root: &Pattern, template: &File, found: &Match) -> Result<(), Withheld> {
    for slot in root.all() {
        if let Some(Capture::Node(captured)) = slot.variable().and_then(|it| found.capture(it)) {
            check_slot(*captured, template.node(slot.origin))?;
        }
    }
    Ok(())
}

fn check_slot(captured: Node, slot: Node) -> Result<(), Withheld> {
    if captured.field() != Field::Slice {
        return Ok(());
    }
    let is_bare_tuple = captured.is::<Tuple>()
        && captured
            .children()
            .next()
            .is_some_and(|first| first.outer_range().start == captured.start());
    let subscripted =
        slot.parent().and_then(Node::cast::<Subscript>).filter(|_| slot.field() == Field::Slice);
    let takes_several = subscripted
        .is_some_and(|it| !it.value().last_segments().any(|name| ONE_SUBSCRIPT.contains(&name)));
    let is_among_subscripts =
        slot.parent().is_some_and(|it| it.is::<Tuple>() && it.field() == Field::Slice);
    if (is_bare_tuple && !takes_several)
        || (captured.is::<Slice>() && subscripted.is_none() && !is_among_subscripts)
    {
        return Err(Withheld::SeveralSubscripts(one_short_line(captured.text())));
    }
    Ok(())
}
