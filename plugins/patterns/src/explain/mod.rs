//! Says why a rule finds nothing in a file, by the code that comes nearest to a match.
//!
//! Where the pattern itself fits some code, one of the rule's `keys` or names is to blame. Where it
//! fits none, the hint says how the `shape` of the most similar code differs.

mod keys;
mod miss;
mod shape;

use crate::pattern::query::Query;
use crate::pattern::tree::Pattern;
use crate::search::matcher::Matcher;
use miss::Miss;
use prose_plugin_api::prelude::*;

/// Kinds of statement that are easily taken for one another.
const LOOK_ALIKES: [(Kind, Kind); 7] = [
    (Kind::Assign, Kind::AnnAssign),
    (Kind::AsyncFunctionDef, Kind::FunctionDef),
    (Kind::For, Kind::AsyncFor),
    (Kind::Import, Kind::ImportFrom),
    (Kind::ImportFrom, Kind::Import),
    (Kind::Try, Kind::TryStar),
    (Kind::With, Kind::AsyncWith),
];

/// Reports the nearest miss, with the reason as its message.
pub fn report(query: &Query, file: &File, out: &mut Findings) {
    let mut matcher = Matcher::new(query);
    let mut nearest: Option<(Node, Miss)> = None;
    for pattern in &query.alternatives {
        for node in candidates(pattern, file) {
            let Some(miss) = miss_at(&mut matcher, pattern, node) else { continue };
            if nearest.as_ref().is_none_or(|(_, best)| miss.closeness > best.closeness) {
                nearest = Some((node, miss));
            }
        }
    }
    match (nearest, file.root().body().next()) {
        (Some((node, miss)), _) => {
            out.report(node, miss.reason);
        }
        (None, Some(first))
            if query.alternatives.iter().all(|it| candidates(it, file).is_empty()) =>
        {
            let kind = query.alternatives[0].first().kind.name();
            out.report(
                first,
                format!("the pattern is a `{kind}` node, and `prose tree` shows none in this code"),
            );
        }
        (None, _) => {}
    }
}

/// Why the rule does not match at `node`, unless it does.
fn miss_at<'a>(matcher: &mut Matcher<'a>, pattern: &'a Pattern, node: Node<'a>) -> Option<Miss> {
    if keys::fits_without_them(matcher, node) {
        keys::blame(matcher, node)
    } else {
        Some(shape::compare(matcher, pattern, node))
    }
}

fn candidates<'a>(pattern: &Pattern, file: &'a File) -> Vec<Node<'a>> {
    let Some(kinds) = pattern.starting_kinds() else { return file.root().descendants().collect() };
    let look_alikes =
        LOOK_ALIKES.iter().filter(|(kind, _)| kinds[0] == Some(*kind)).map(|(_, other)| *other);
    let kinds = kinds.into_iter().flatten().chain(look_alikes);
    kinds.flat_map(|kind| file.nodes_of(kind)).collect()
}
