//! The `collection-layout` rule.

use crate::spacing::{BREAKS, column, comments_in, line_breaks, width};
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;
use std::ops::Range;

rule! {
    /// Breaks dict, list and set literals that are too long, or already broken, into rows.
    ///
    /// Each entry takes a line, except that names and plain literals share lines evenly. A literal is
    /// left alone if it has one entry, holds a comment, or stands within the braces of an f-string.
    pub struct CollectionLayout {
        /// The most names and plain literals on one line.
        max_atomics_per_line: NonZeroUsize = NonZeroUsize::new(8).unwrap(),
    }
}

impl Rule for CollectionLayout {
    const INFO: Info = Info::format("collection-layout", Stage::Layout)
        .example_config("code-line-length = 30")
        .valid(&["point = {'x': 1, 'y': 2}", "sizes = [1,  # small\n    2]"])
        .fixed(&[
            (
                "point = {'width': 100, 'height': 200}",
                "point = {\n    'width': 100,\n    'height': 200\n}",
            ),
            (
                "sizes = [100, 200, 300, 400, 500, 600, top()]",
                "sizes = [\n    100, 200, 300,\n    400, 500, 600,\n    top()\n]",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let kinds = [Kind::Dict, Kind::List, Kind::Set];
        let mut literals: Vec<_> = kinds.iter().flat_map(|&kind| file.nodes_of(kind)).collect();
        literals.sort_by_key(|node| node.node_id());
        let mut laid_out_to = 0;
        for literal in literals {
            if literal.start() < laid_out_to || !must_break(literal, || start_column(literal)) {
                continue;
            }
            laid_out_to = literal.end();
            let mut layout =
                Layout { file, most: self.max_atomics_per_line.get(), gaps: Vec::new() };
            layout.lay_out(literal, literal.line().indent());
            if !layout.gaps.is_empty() {
                let fix = layout
                    .gaps
                    .into_iter()
                    .fold(Fix::new(), |fix, (gap, text)| fix.replace(gap, text));
                out.report(literal, "lay this collection out in rows").safe_fix(fix);
            }
        }
    }
}

/// Far along a line any large number will do, and measuring would take quadratic time.
fn start_column(literal: Node) -> usize {
    let file = literal.file();
    let bytes = literal.start() - literal.line().start();
    if bytes / 16 > file.settings().code_line_length {
        bytes
    } else {
        column(file, literal.start())
    }
}

fn must_break(node: Node, column: impl FnOnce() -> usize) -> bool {
    let file = node.file();
    let entries = match node.kind() {
        Kind::Dict => Field::Values,
        Kind::List | Kind::Set => Field::Elts,
        _ => return false,
    };
    node.children_in(entries).nth(1).is_some()
        && (node.is_multiline() || column() + width(node.text()) > file.settings().code_line_length)
        && comments_in(file, node).next().is_none()
        && !node.is_interpolated()
}

/// An element, or a key with its value. The ranges take in parentheses.
struct Entry<'a> {
    range: Range<usize>,
    key: Option<Range<usize>>,
    value: Node<'a>,
    is_atomic: bool,
}

fn entries<'a>(literal: Node<'a>) -> Vec<Entry<'a>> {
    let Some(dict) = literal.cast::<Dict>() else {
        let entry = |value: Node<'a>| Entry {
            range: value.outer_range(),
            key: None,
            value,
            is_atomic: is_atomic(value),
        };
        return literal.children().map(entry).collect();
    };
    let mut entries = Vec::new();
    for (key, value) in dict.items() {
        let (key, outer) = (key.map(Node::outer_range), value.outer_range());
        let stars =
            || dict.file().token_before(outer.start).map_or(outer.start, |stars| stars.start());
        let range = key.as_ref().map_or_else(stars, |key| key.start)..outer.end;
        entries.push(Entry { range, key, value, is_atomic: false });
    }
    entries
}

fn is_atomic(node: Node) -> bool {
    let mut inner = node;
    while matches!(inner.kind(), Kind::UnaryOp | Kind::Attribute) {
        let Some(operand) = inner.children().next() else { break };
        inner = operand;
    }
    matches!(inner.kind(), Kind::Name | Kind::Constant)
}

/// The changes to one literal. Only what stands between entries ever changes.
struct Layout<'a> {
    file: &'a File,
    most: usize,
    gaps: Vec<(Range<usize>, String)>,
}

impl Layout<'_> {
    fn set(&mut self, gap: Range<usize>, text: &str) {
        if self.file.slice(&gap) != text {
            self.gaps.push((gap, text.to_owned()));
        }
    }

    fn lay_out(&mut self, literal: Node, outer: &str) {
        let indent = format!("{outer}{}", if outer.ends_with('\t') { "\t" } else { "    " });
        let separators = [format!("\n{indent}"), format!(",\n{indent}"), format!(",\n\n{indent}")];
        let room = self.file.settings().code_line_length.saturating_sub(width(&indent));
        let entries = entries(literal);
        let mut end = None;
        for run in entries.chunk_by(|a, b| a.is_atomic && b.is_atomic) {
            let per_line = self.share_out(run, room);
            for (nth, entry) in run.iter().enumerate() {
                let gap = end.unwrap_or(literal.start() + 1)..entry.range.start;
                let separator = match end {
                    None => &separators[0],
                    _ if nth == 0 && line_breaks(self.file.slice(&gap)) > 1 => &separators[2],
                    _ if per_line.line_of(nth).start == nth => &separators[1],
                    _ => ", ",
                };
                self.set(gap, separator);
                self.lay_out_entry(entry, &indent);
                end = Some(entry.range.end);
            }
        }
        self.set(end.unwrap_or(literal.start() + 1)..literal.end() - 1, &format!("\n{outer}"));
    }

    fn lay_out_entry(&mut self, entry: &Entry, indent: &str) {
        let mut lead = 0;
        if let Some(key) = &entry.key {
            let gap = key.end..entry.value.outer_range().start;
            // Padding before the colon is the business of `align-colons`.
            if self.file.slice(&gap).trim_start_matches(' ') != ": " {
                self.set(gap, ": ");
            }
            lead =
                width(self.file.slice(key).rsplit(BREAKS).next().unwrap_or_default()) + ": ".len();
        }
        if must_break(entry.value, || width(indent) + lead) {
            self.lay_out(entry.value, indent);
        }
    }

    /// The fewest lines that hold `run` evenly, each within `room`; failing that, a line each.
    fn share_out(&self, run: &[Entry], room: usize) -> Shares {
        let items = run.len();
        if items == 1 {
            return Shares { items, lines: 1 };
        }
        let mut ends = vec![0];
        for entry in run {
            ends.push(ends[ends.len() - 1] + width(self.file.slice(&entry.range)) + ", ".len());
        }
        let overflows = |line: Range<usize>| ends[line.end] - ends[line.start] - ", ".len() > room;
        // The entry that spoiled one try is likely to spoil the next, so it is looked at first.
        let mut spoiler = 0;
        let mut tries = (items.div_ceil(self.most)..items).map(|lines| Shares { items, lines });
        let fitting = tries.find(|shares| {
            let mut suspects = std::iter::once(spoiler).chain(0..items);
            suspects
                .find(|&nth| overflows(shares.line_of(nth)))
                .inspect(|&nth| spoiler = nth)
                .is_none()
        });
        fitting.unwrap_or(Shares { items, lines: items })
    }
}

/// Items spread evenly over lines. Where they do not divide, the first lines take one more.
struct Shares {
    items: usize,
    lines: usize,
}

impl Shares {
    /// The items on the line that holds the `nth`.
    fn line_of(&self, nth: usize) -> Range<usize> {
        let short = self.items / self.lines;
        let in_long_lines = self.items % self.lines * (short + 1);
        let (first, length) =
            if nth < in_long_lines { (0, short + 1) } else { (in_long_lines, short) };
        let start = nth - (nth - first) % length;
        start..start + length
    }
}
