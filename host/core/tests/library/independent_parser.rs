//! Our tree against that of `rustpython-parser`, on kinds and ranges.

use prose_core::Source;
use prose_plugin_api::prelude::*;
use rustpython_parser::Mode;
use std::collections::BTreeSet;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    start: usize,
    end: usize,
    /// In lower case.
    kind: String,
}

/// The kinds that CPython gives no range, and the one that it does not have.
const UNPLACED: [Kind; 6] = [
    Kind::Module,
    Kind::Identifier,
    Kind::Arguments,
    Kind::Comprehension,
    Kind::WithItem,
    Kind::MatchCase,
];

fn ours(text: &str) -> BTreeSet<Placed> {
    let mut nodes = BTreeSet::new();
    Source::parse(text).unwrap().view(|file| {
        for node in file.root().descendants().filter(|node| !UNPLACED.contains(&node.kind())) {
            let kind = node.kind().name().to_lowercase();
            nodes.insert(Placed { start: node.start(), end: node.end(), kind });
        }
    });
    nodes
}

/// Reads the other tree from its debug form, `ExprName { range: 0..1`, since its visitor skips nodes.
fn theirs(text: &str) -> BTreeSet<Placed> {
    let dump = format!("{:?}", rustpython_parser::parse(text, Mode::Module, "").unwrap());
    let pieces: Vec<_> = dump.split(" { range: ").collect();
    pieces.windows(2).filter_map(|pair| read_node(pair[0], pair[1])).collect()
}

/// `before` ends with the node's type, and `after` starts with its range.
fn read_node(before: &str, after: &str) -> Option<Placed> {
    let name = before.rsplit(|c: char| !c.is_alphabetic()).next()?;
    let groups = ["Stmt", "Expr", "Pattern", "TypeParam", "ExceptHandler"];
    let name = groups.iter().find_map(|group| name.strip_prefix(group)).unwrap_or(name);
    let (start, end) = after.split([',', ' ']).next()?.split_once("..")?;
    Some(Placed { start: start.parse().ok()?, end: end.parse().ok()?, kind: name.to_lowercase() })
}

/// The other parser's ranges inside f-strings are not usable.
fn is_inside_f_string(node: &Placed, all: &BTreeSet<Placed>) -> bool {
    let mut strings = all.iter().filter(|&other| other.kind == "joinedstr" && other != node);
    strings.any(|string| (string.start..string.end).contains(&node.start) && node.end <= string.end)
}

const SYNTAX: &str = include_str!("../../../../tests/cases/syntax.py");

#[test]
fn kinds_and_ranges_agree() {
    let ours = ours(SYNTAX);
    let theirs = theirs(SYNTAX);
    let mut disagreements = Vec::new();
    for node in ours.symmetric_difference(&theirs) {
        if !is_inside_f_string(node, &ours) {
            disagreements.push(SYNTAX[node.start..node.end].lines().next().unwrap());
        }
    }
    // Here CPython sides with us: `a[*b]` holds a tuple, and a `match` subject is not the whole statement.
    let tuples = ["*Ts", "match subject, other:", "subject, other"];
    assert_eq!(disagreements, tuples);
}

#[test]
fn the_sample_holds_every_kind_that_the_other_parser_knows() {
    let missing: Vec<_> = Source::parse(SYNTAX)
        .unwrap()
        .view(|file| Kind::ALL.iter().filter(|&&kind| file.nodes_of(kind).len() == 0).collect());
    assert_eq!(missing, [&Kind::Interpolation, &Kind::TemplateStr]);
}
