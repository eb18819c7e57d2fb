//! The order within statements: parameters, arguments, entries and lists of names.

use super::is_bound_by_position;
use super::reorder::{blocks, order, rearrange, sort};
use crate::spacing::{BREAKS, comments_in, line_breaks};
use prose_plugin_api::prelude::*;
use std::ops::Range;

pub fn check(file: &File, out: &mut Findings) {
    file.nodes::<Arguments>().for_each(|signature| parameters(signature, out));
    for call in file.nodes::<Call>().filter(|call| call.keywords().nth(1).is_some()) {
        let keywords: Vec<_> = call.children_in(Field::Keywords).collect();
        for run in keywords.split(|keyword| keyword.child(Field::Arg).is_none()) {
            sort(run.iter().copied(), argument_name, "keyword arguments", out);
        }
    }
    file.nodes::<Dict>().for_each(|dict| entries(dict, out));
    for set in file.nodes::<Set>() {
        sort(set.elts().filter(|element| !element.is::<Starred>()), Node::text, "elements", out);
    }
    for kind in [Kind::Delete, Kind::Global, Kind::Nonlocal] {
        file.nodes_of(kind)
            .for_each(|statement| sort(statement.children(), Node::text, "names", out));
    }
    for assignment in file.nodes::<Assign>() {
        let value = assignment.value();
        if matches!(value.kind(), Kind::List | Kind::Tuple)
            && assignment.targets().all(|target| matches!(target.text(), "__all__" | "__slots__"))
        {
            sort(
                value.children().filter(|name| name.string().is_some()),
                Node::string,
                "names",
                out,
            );
        }
    }
}

fn argument_name(node: Node<'_>) -> Option<&str> {
    node.child(Field::Arg).map(Node::text)
}

fn parameters<'a>(signature: Arguments<'a>, out: &mut Findings) {
    let is_bound = signature.parent().is_some_and(is_bound_by_position);
    let fields = [Field::Kwonlyargs, Field::Posonlyargs, Field::Args];
    for &field in &fields[..if is_bound { 1 } else { 3 }] {
        let movable = |&arg: &Node| !matches!(argument_name(arg), Some("self" | "cls"));
        let key = |arg: Node<'a>| (arg.cast().and_then(Arg::default).is_some(), argument_name(arg));
        sort(signature.children_in(field).filter(movable), key, "parameters", out);
    }
}

/// Sorts by key between `**` entries. Entries of several lines go last, set off by blank lines.
fn entries(dict: Dict, out: &mut Findings) {
    let file = dict.file();
    let is_kept = |comment: Token| {
        comment.text().contains("prose: keep") && file.line_at(comment.start()) == dict.line()
    };
    if dict.values().nth(1).is_none()
        || comments_in(file, dict).take(1).any(is_kept)
        || dict.is_interpolated()
    {
        return;
    }
    let mut unpacked = 0;
    let mut entries = Vec::new();
    for (key, value) in dict.items() {
        let outer = value.outer_range();
        let stars = || file.token_before(outer.start).map_or(outer.start, |stars| stars.start());
        let range = key.map_or_else(stars, |key| key.outer_range().start)..outer.end;
        let is_tall = key.is_some() && file.slice(&range).contains(BREAKS);
        unpacked += usize::from(key.is_none());
        entries
            .push(Entry { rank: (unpacked, key.is_some(), is_tall, key.map(Node::text)), range });
    }
    let order = order(&entries, |entry| entry.rank);
    let blocks = blocks(file, entries.iter().map(|entry| entry.range.clone()));
    let mut gaps = Vec::new();
    for (pair, moved) in blocks.windows(2).zip(order.windows(2)) {
        let breaks = if moved.iter().any(|&nth| entries[nth].rank.2) { "\n\n" } else { "\n" };
        let gap = pair[0].gap_to(&pair[1], file);
        gaps.extend(
            gap.filter(|gap| line_breaks(file.slice(gap)) != breaks.len()).map(|gap| (gap, breaks)),
        );
    }
    if !order.is_sorted() || !gaps.is_empty() {
        let fix = rearrange(file, &blocks, &order);
        out.report(dict, "sort these entries")
            .unsafe_fix(gaps.into_iter().fold(fix, |fix, (gap, breaks)| fix.replace(gap, breaks)));
    }
}

struct Entry<'a> {
    range: Range<usize>,
    /// The `**` entries so far, whether it has a key, whether it has several lines, and its key.
    rank: (usize, bool, bool, Option<&'a str>),
}
