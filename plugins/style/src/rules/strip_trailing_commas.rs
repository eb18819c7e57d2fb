//! The `strip-trailing-commas` rule.

use crate::spacing::BREAKS;
use prose_plugin_api::prelude::*;

rule! {
    /// Removes the comma before a closing bracket.
    ///
    /// It looks at calls, signatures, base classes, type parameters, dicts, lists and sets. A tuple's
    /// comma stays, and so does one within the braces of an f-string.
    pub struct StripTrailingCommas;
}

impl Rule for StripTrailingCommas {
    const INFO: Info = Info::format("strip-trailing-commas", Stage::Layout)
        .valid(&["only = (1,)", "cell = grid[1,]", "from os import (sep,)"])
        .fixed(&[
            ("run(\n    job,\n    retries,\n)", "run(\n    job,\n    retries\n)"),
            ("class Box[T,](Base,): ...", "class Box[T](Base): ..."),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let kinds = [Kind::Call, Kind::Dict, Kind::List, Kind::Set];
        let signatures = file.nodes::<FunctionDef>().map(|function| *function.args());
        for node in kinds.into_iter().flat_map(|kind| file.nodes_of(kind)).chain(signatures) {
            let closer = node.end() - 1;
            // Most have plain code right before the bracket, and need no look at the tokens.
            let before = file.text()[..closer].trim_end_matches([' ', '\t', '\x0c']);
            if (before.ends_with(',') || before.ends_with(BREAKS)) && !node.is_interpolated() {
                strip_if_comma(file.token_before(closer), out);
            }
        }
        let kinds = [Kind::TypeVar, Kind::ParamSpec, Kind::TypeVarTuple];
        let type_parameters = kinds.into_iter().flat_map(|kind| file.nodes_of(kind));
        let last_bases = file.nodes::<ClassDef>().filter_map(last_base);
        for item in type_parameters.chain(last_bases) {
            let after_item = file.token_after(item.outer_range().end);
            let next = after_item.and_then(|token| token.next());
            if next.is_some_and(|next| next.is(")") || next.is("]")) {
                strip_if_comma(after_item, out);
            }
        }
    }
}

/// The last base class or keyword between a class's parentheses.
fn last_base(class: ClassDef<'_>) -> Option<Node<'_>> {
    class.children().filter(|node| matches!(node.field(), Field::Bases | Field::Keywords)).last()
}

fn strip_if_comma(token: Option<Token>, out: &mut Findings) {
    if let Some(comma) = token
        && comma.is(",")
    {
        out.report(comma, "remove the trailing comma").safe_fix(Fix::new().delete(comma));
    }
}
