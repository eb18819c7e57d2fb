//! Cuts a text down to a small one that still fails.

use crate::report::Edit;
use crate::source::{Lines, Source};
use prose_plugin_api::{Node, Ranged};
use std::ops::Range;
use std::time::Instant;

/// The cuts that cost a trial for each node or token wait until a text is this small.
const SMALL: usize = 4000;

struct Reducer<'a> {
    best: Source,
    fails: &'a mut dyn FnMut(&str) -> bool,
    deadline: Instant,
}

/// The smallest text that is found by `deadline`. Only texts that parse are put to `fails`.
pub(super) fn reduce(
    source: Source,
    deadline: Instant,
    fails: &mut dyn FnMut(&str) -> bool,
) -> Source {
    let mut this = Reducer { best: source, fails, deadline };
    loop {
        let size = this.best.text().len();
        // Outer statements go first, as each takes much with it.
        for depth in 0.. {
            let statements = statement_lines(&this.best, depth);
            if statements.is_empty() || this.is_late() {
                break;
            }
            this.delete(statements);
        }
        while this.hoist() {}
        let lines = Lines::new(this.best.text());
        this.delete((1..=lines.count()).map(|row| lines.full_range(row)).collect());
        if this.best.text().len() <= SMALL {
            this.delete(pieces(&this.best));
            this.delete_neighbours();
        }
        if this.best.text().len() == size || this.is_late() {
            return this.best;
        }
    }
}

impl Reducer<'_> {
    fn is_late(&self) -> bool {
        Instant::now() > self.deadline
    }

    /// Takes `text` for the best if it is shorter and still fails.
    fn accept(&mut self, text: String) -> bool {
        if text.len() >= self.best.text().len() || self.is_late() {
            return false;
        }
        let Ok(smaller) = Source::parse(text) else { return false };
        if !(self.fails)(smaller.text()) {
            return false;
        }
        self.best = smaller;
        true
    }

    /// Deletes as many of the sorted `ranges` as it can: first by halves, at last one by one.
    fn delete(&mut self, mut ranges: Vec<Range<usize>>) {
        let text = self.best.text().to_owned();
        let mut gone = Vec::new();
        let mut size = ranges.len();
        while size > 0 && !self.is_late() {
            let mut at = 0;
            while at < ranges.len() && !self.is_late() {
                let chunk = at..ranges.len().min(at + size);
                let all = gone.iter().chain(&ranges[chunk.clone()]);
                let mut edits: Vec<_> =
                    all.map(|range| Edit::new(Range::clone(range), "")).collect();
                edits.sort_by_key(|edit| edit.range.start);
                if self.accept(Edit::apply(&text, &edits)) {
                    gone.extend(ranges.drain(chunk));
                } else {
                    at += size;
                }
            }
            size = if size == 1 { 0 } else { size.div_ceil(2) };
        }
    }

    /// Deletes what goes only together, such as an argument and its comma.
    fn delete_neighbours(&mut self) {
        for width in (2..=4).rev() {
            let mut all = pieces(&self.best);
            let mut at = 0;
            while let Some(run) = all.get(at..at + width) {
                let cut = Edit::new(run[0].start..run[width - 1].end, "");
                if self.accept(Edit::apply(self.best.text(), [&cut])) {
                    all = pieces(&self.best);
                } else {
                    at += 1;
                }
            }
        }
    }

    /// Puts something smaller in the place of one node: one of its parts, or a stand-in.
    fn hoist(&mut self) -> bool {
        let text = self.best.text().to_owned();
        let mut edits = Vec::new();
        self.best.view(|file| {
            for node in file.root().descendants() {
                if node.is_statement() || (node.is_expression() && text.len() <= SMALL) {
                    edits.extend(replacements(node));
                }
            }
        });
        for edit in &edits {
            if self.is_late() {
                break;
            }
            if self.accept(Edit::apply(&text, [edit])) {
                return true;
            }
        }
        false
    }
}

fn replacements(node: Node) -> Vec<Edit> {
    let mut parts = Vec::new();
    for child in node.children() {
        if child.is_statement() || child.is_expression() {
            parts.push(child);
        } else {
            parts.extend(child.children());
        }
    }
    let new_indent = format!("\n{}", node.line().indent());
    let mut texts = Vec::new();
    for part in parts {
        let old_indent = format!("\n{}", part.line().indent());
        texts.push(node.file().slice(part.outer_range()).replace(&old_indent, &new_indent));
    }
    let stand_in = if node.is_statement() { "pass" } else { "x" };
    texts.push(stand_in.to_owned());

    let range = node.outer_range();
    texts.retain(|text| text.len() < range.len());
    texts.into_iter().map(|text| Edit::new(range.clone(), text)).collect()
}

/// The whole lines of each statement that has `depth` statements around it.
fn statement_lines(source: &Source, depth: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    source.view(|file| {
        for statement in file.root().descendants().filter(|node| node.is_statement()) {
            if statement.ancestors().filter(|outer| outer.is_statement()).count() == depth {
                let first = file.line_at(statement.outer_range().start);
                let last = file.line_at(statement.end());
                ranges.push(first.full_range().start..last.full_range().end);
            }
        }
    });
    ranges.dedup_by(|next, first| next.start < first.end);
    ranges
}

/// Each token but the line breaks, with the spaces before it unless they indent it.
fn pieces(source: &Source) -> Vec<Range<usize>> {
    let text = source.text();
    let mut pieces = Vec::new();
    let mut previous_end = 0;
    for token in source.tokens() {
        let range = token.start as usize..token.end as usize;
        if text[range.clone()].trim().is_empty() {
            continue;
        }
        let starts_line = text[previous_end..range.start].contains(['\n', '\r']);
        let start = if starts_line { range.start } else { previous_end };
        pieces.push(start..range.end);
        previous_end = range.end;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let filler = "def other(a, b):\n    return [a,\n        b]  # note\n\n".repeat(200);
        let text = format!(
            "{filler}class C(Base):\n    @cached\n    def f(self):\n        try:\n            \
             if a: b = 1; c = g(1, key=h(bad.attr, 'é'), *more)\n        finally:\n            \
             pass\n{filler}"
        );
        let deadline = Instant::now() + Duration::from_secs(600);
        for (needle, expected) in
            [("bad.attr", "bad.attr\n"), ("finally", "try:\n    x\nfinally:\n    x\n")]
        {
            let source = Source::parse(&text).unwrap();
            let small = reduce(source, deadline, &mut |text| text.contains(needle));
            assert!(small.text().contains(needle));
            assert!(
                small.text().split_whitespace().count() <= expected.split_whitespace().count(),
                "{}",
                small.text()
            );
        }
    }
}
