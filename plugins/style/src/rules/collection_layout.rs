//! The `collection-layout` rule.

use crate::spacing::{BREAKS, column, comments_in, dict_entry_range, line_breaks, width};
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;
use std::ops::Range;

rule! {
    /// Breaks dict, list and set literals that are too long, or already broken, into rows.
    ///
    /// Each entry gets its own line, but short ones such as `1`, `"a"` and `name` share lines evenly.
    /// A literal is left alone if it has one entry, holds a comment, or is inside an f-string.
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
            let max_per_line = self.max_atomics_per_line.get();
            let mut layout = Layout { file, max_per_line, gaps: Vec::new() };
            layout.lay_out(literal, literal.line().indent());
            if layout.gaps.is_empty() {
                continue;
            }
            let mut fix = Fix::new();
            for (gap, text) in layout.gaps {
                fix = fix.replace(gap, text);
            }
            out.report(literal, "lay this collection out in rows").safe_fix(fix);
        }
    }
}

/// The column at which `literal` starts.
///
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

/// Whether `node` is a literal to lay out in rows. `column` is costly, and is called only if needed.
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

fn entries(literal: Node<'_>) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    if let Some(dict) = literal.cast::<Dict>() {
        for (key, value) in dict.items() {
            let range = dict_entry_range(key, value);
            entries.push(Entry { range, key: key.map(Node::outer_range), value, is_atomic: false });
        }
    } else {
        for value in literal.children() {
            let range = value.outer_range();
            entries.push(Entry { range, key: None, value, is_atomic: is_atomic(value) });
        }
    }
    entries
}

/// Whether `node` is like `1`, `-x` or `a.b`, and so may share a line with others.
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
    max_per_line: usize,
    gaps: Vec<(Range<usize>, String)>,
}

impl Layout<'_> {
    fn set(&mut self, gap: Range<usize>, text: &str) {
        if self.file.slice(&gap) != text {
            self.gaps.push((gap, text.to_owned()));
        }
    }

    fn lay_out(&mut self, literal: Node, outer_indent: &str) {
        let step = if outer_indent.ends_with('\t') { "\t" } else { "    " };
        let indent = format!("{outer_indent}{step}");
        let first_line = format!("\n{indent}");
        let next_line = format!(",\n{indent}");
        let after_blank_line = format!(",\n\n{indent}");
        let room = self.file.settings().code_line_length.saturating_sub(width(&indent));

        let entries = entries(literal);
        let after_bracket = literal.start() + 1;
        let mut previous_end = after_bracket;
        for run in entries.chunk_by(|a, b| a.is_atomic && b.is_atomic) {
            let shares = self.share_out(run, room);
            for (nth, entry) in run.iter().enumerate() {
                let gap = previous_end..entry.range.start;
                let separator = if previous_end == after_bracket {
                    &first_line
                } else if nth == 0 && line_breaks(self.file.slice(&gap)) > 1 {
                    &after_blank_line
                } else if shares.line_of(nth).start == nth {
                    &next_line
                } else {
                    ", "
                };
                self.set(gap, separator);
                self.lay_out_entry(entry, &indent);
                previous_end = entry.range.end;
            }
        }
        self.set(previous_end..literal.end() - 1, &format!("\n{outer_indent}"));
    }

    fn lay_out_entry(&mut self, entry: &Entry, indent: &str) {
        let mut key_width = 0;
        if let Some(key) = &entry.key {
            let gap = key.end..entry.value.outer_range().start;
            // Padding before the colon is the business of `align-colons`.
            if self.file.slice(&gap).trim_start_matches(' ') != ": " {
                self.set(gap, ": ");
            }
            let last_line = self.file.slice(key).rsplit(BREAKS).next().unwrap_or_default();
            key_width = width(last_line) + ": ".len();
        }
        if must_break(entry.value, || width(indent) + key_width) {
            self.lay_out(entry.value, indent);
        }
    }

    /// The fewest lines that hold `run` evenly, each within `room`; failing that, a line each.
    fn share_out(&self, run: &[Entry], room: usize) -> Shares {
        let items = run.len();
        if items == 1 {
            return Shares { items, lines: 1 };
        }
        // Where each entry would start, were they all on one line.
        let mut columns = vec![0];
        let mut column = 0;
        for entry in run {
            column += width(self.file.slice(&entry.range)) + ", ".len();
            columns.push(column);
        }
        // The entry whose line was too long in one try is likely to spoil the next, so it goes first.
        let mut last_overflow = 0;
        for lines in items.div_ceil(self.max_per_line)..items {
            let shares = Shares { items, lines };
            let overflow = std::iter::once(last_overflow).chain(0..items).find(|&nth| {
                let line = shares.line_of(nth);
                columns[line.end] - columns[line.start] - ", ".len() > room
            });
            match overflow {
                Some(nth) => last_overflow = nth,
                None => return shares,
            }
        }
        Shares { items, lines: items }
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
        let long = short + 1;
        let in_long_lines = self.items % self.lines * long;
        if nth < in_long_lines {
            let start = nth - nth % long;
            return start..start + long;
        }
        let start = nth - (nth - in_long_lines) % short;
        start..start + short
    }
}
