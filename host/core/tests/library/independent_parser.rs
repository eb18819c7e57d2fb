//! Our tree against that of `rustpython-parser`, on kinds and ranges.

use prose_core::Source;
use prose_plugin_api::prelude::*;
use rustpython_parser::Mode;

type Nodes = Vec<(usize, usize, String)>;

/// The kinds that CPython gives no range, and the one that it does not have.
const UNPLACED: [Kind; 6] = [
    Kind::Module,
    Kind::Identifier,
    Kind::Arguments,
    Kind::Comprehension,
    Kind::WithItem,
    Kind::MatchCase,
];

fn ours(text: &str) -> Nodes {
    let placed = |node: Node| (node.start(), node.end(), node.kind().name().to_lowercase());
    Source::parse(text).unwrap().view(|file| {
        file.root()
            .descendants()
            .filter(|node| !UNPLACED.contains(&node.kind()))
            .map(placed)
            .collect()
    })
}

/// Reads the other tree from its debug form, `ExprName { range: 0..1`, since its visitor skips nodes.
fn theirs(text: &str) -> Option<Nodes> {
    let dump = format!("{:?}", rustpython_parser::parse(text, Mode::Module, "").ok()?);
    let pieces: Vec<_> = dump.split(" { range: ").collect();
    let node = |pair: &[&str]| {
        let name = pair[0].rsplit(|c: char| !c.is_alphabetic()).next()?;
        let groups = ["Stmt", "Expr", "Pattern", "TypeParam", "ExceptHandler"];
        let name = groups.iter().find_map(|group| name.strip_prefix(group)).unwrap_or(name);
        let (start, end) = pair[1].split([',', ' ']).next()?.split_once("..")?;
        Some((start.parse().ok()?, end.parse().ok()?, name.to_lowercase()))
    };
    Some(pieces.windows(2).filter_map(node).collect())
}

/// The nodes that only one parser has. The other parser's ranges inside f-strings are not usable.
fn disagreements(text: &str) -> Option<Nodes> {
    let (ours, theirs) = (ours(text), theirs(text)?);
    let strings: Vec<_> = ours.iter().filter(|node| node.2 == "joinedstr").cloned().collect();
    let comparable = |nodes: Nodes| {
        let inside = |node: &(usize, usize, String)| {
            strings.iter().any(|string| {
                string != node && string.0 <= node.0 && node.0 < string.1 && node.1 <= string.1
            })
        };
        nodes.into_iter().filter(|node| !inside(node)).collect::<std::collections::BTreeSet<_>>()
    };
    Some(comparable(ours).symmetric_difference(&comparable(theirs)).cloned().collect())
}

const SYNTAX: &str = include_str!("../../../../tests/cases/syntax.py");

#[test]
fn kinds_and_ranges_agree() {
    let nodes = disagreements(SYNTAX).unwrap();
    let first_line = |(start, end, _): &(_, _, _)| SYNTAX[*start..*end].lines().next().unwrap();
    // Here CPython sides with us: `a[*b]` holds a tuple, and a `match` subject is not the whole statement.
    let tuples = ["*Ts", "match subject, other:", "subject, other"];
    assert_eq!(nodes.iter().map(first_line).collect::<Vec<_>>(), tuples);
}

#[test]
fn the_sample_holds_every_kind_that_the_other_parser_knows() {
    let missing: Vec<_> = Source::parse(SYNTAX)
        .unwrap()
        .view(|file| Kind::ALL.iter().filter(|&&kind| file.nodes_of(kind).len() == 0).collect());
    assert_eq!(missing, [&Kind::Interpolation, &Kind::TemplateStr]);
}
