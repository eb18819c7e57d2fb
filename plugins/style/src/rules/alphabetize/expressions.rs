//! The order within statements: parameters, arguments, entries and lists of names.

use super::reorder::{blocks, is_bound_by_position, order, rearrange, sort};
use crate::spacing::{BREAKS, comments_in, dict_entry_range, line_breaks};
use prose_plugin_api::prelude::*;
use std::ops::Range;

pub fn check(file: &File, out: &mut Findings) {
    for signature in file.nodes::<Arguments>() {
        sort_parameters(signature, out);
    }
    for call in file.nodes::<Call>().filter(|call| call.keywords().nth(1).is_some()) {
        let keywords: Vec<_> = call.children_in(Field::Keywords).collect();
        for run in keywords.split(|keyword| keyword.child(Field::Arg).is_none()) {
            sort(run.iter().copied(), argument_name, "keyword arguments", out);
        }
    }
    for dict in file.nodes::<Dict>() {
        sort_entries(dict, out);
    }
    for set in file.nodes::<Set>() {
        sort(set.elts().filter(|element| !element.is::<Starred>()), Node::text, "elements", out);
    }
    for kind in [Kind::Delete, Kind::Global, Kind::Nonlocal] {
        for statement in file.nodes_of(kind) {
            sort(statement.children(), Node::text, "names", out);
        }
    }
    for assignment in file.nodes::<Assign>() {
        let value = assignment.value();
        if matches!(value.kind(), Kind::List | Kind::Tuple)
            && assignment.targets().all(|target| matches!(target.text(), "__all__" | "__slots__"))
        {
            let names = value.children().filter(|name| name.string().is_some());
            sort(names, Node::string, "names", out);
        }
    }
}

fn argument_name(node: Node<'_>) -> Option<&str> {
    node.child(Field::Arg).map(Node::text)
}

fn sort_parameters(signature: Arguments, out: &mut Findings) {
    let fields: &[Field] = if signature.parent().is_some_and(is_bound_by_position) {
        &[Field::Kwonlyargs]
    } else {
        &[Field::Kwonlyargs, Field::Posonlyargs, Field::Args]
    };
    for &field in fields {
        let parameters = signature.children_in(field);
        let movable = parameters.filter(|&arg| !matches!(argument_name(arg), Some("self" | "cls")));
        sort(movable, parameter_key, "parameters", out);
    }
}

/// Required parameters come first.
fn parameter_key(parameter: Node<'_>) -> (bool, Option<&str>) {
    let has_default = parameter.cast().and_then(Arg::default).is_some();
    (has_default, argument_name(parameter))
}

/// Sorts by key between `**` entries. Entries of several lines go last, set off by blank lines.
fn sort_entries(dict: Dict, out: &mut Findings) {
    if dict.values().nth(1).is_none() || has_keep_comment(dict) || dict.is_interpolated() {
        return;
    }
    let file = dict.file();
    let entries = entries(dict);
    let order = order(&entries, |entry| entry.rank);
    let blocks = blocks(file, entries.iter().map(|entry| entry.range.clone()));

    let mut wrong_gaps = Vec::new();
    for (places, moved_there) in blocks.windows(2).zip(order.windows(2)) {
        let needs_blank_line = moved_there.iter().any(|&nth| entries[nth].rank.is_multiline);
        let breaks = if needs_blank_line { "\n\n" } else { "\n" };
        if let Some(gap) = places[0].gap_to(&places[1], file)
            && line_breaks(file.slice(&gap)) != breaks.len()
        {
            wrong_gaps.push((gap, breaks));
        }
    }
    if order.is_sorted() && wrong_gaps.is_empty() {
        return;
    }
    let mut fix = rearrange(file, &blocks, &order);
    for (gap, breaks) in wrong_gaps {
        fix = fix.replace(gap, breaks);
    }
    out.report(dict, "sort these entries").unsafe_fix(fix);
}

/// Whether `# prose: keep` stands on the line of the dict's `{`.
fn has_keep_comment(dict: Dict) -> bool {
    let file = dict.file();
    let Some(comment) = comments_in(file, dict).next() else { return false };
    comment.text().contains("prose: keep") && file.line_at(comment.start()) == dict.line()
}

fn entries(dict: Dict<'_>) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    let mut unpacked = 0;
    for (key, value) in dict.items() {
        if key.is_none() {
            unpacked += 1;
        }
        let range = dict_entry_range(key, value);
        let is_multiline = key.is_some() && dict.file().slice(&range).contains(BREAKS);
        let rank = Rank { unpacked, is_multiline, key: key.map(Node::text) };
        entries.push(Entry { range, rank });
    }
    entries
}

struct Entry<'a> {
    range: Range<usize>,
    rank: Rank<'a>,
}

/// What the entries of a dict are sorted by, the weightiest field first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank<'a> {
    /// The `**` entries up to and including this one. No entry moves past one of them.
    unpacked: usize,
    is_multiline: bool,
    /// A `**` entry has none, and so stays ahead of the entries that follow it.
    key: Option<&'a str>,
}
