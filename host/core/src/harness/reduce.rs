//! Cuts a text down to a small one that still fails.

use crate::{Edit, Lines, Source};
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
        let smaller = Source::parse(text).ok().filter(|source| (self.fails)(source.text()));
        smaller.map(|source| self.best = source).is_some()
    }

    /// Deletes as many of the sorted `ranges` as it can: first by halves, at last one by one.
    fn delete(&mut self, mut ranges: Vec<Range<usize>>) {
        let (text, mut gone) = (self.best.text().to_owned(), Vec::new());
        let mut size = ranges.len();
        while size > 0 && !self.is_late() {
            let mut at = 0;
            while at < ranges.len() && !self.is_late() {
                let chunk = at..ranges.len().min(at + size);
                let all = gone.iter().chain(&ranges[chunk.clone()]);
                let mut edits: Vec<_> =
                    all.map(|range| Edit::new(Range::clone(range), "")).collect();
                edits.sort_by_key(|edit| edit.range.start);
                match self.accept(Edit::apply(&text, &edits)) {
                    true => gone.extend(ranges.drain(chunk)),
                    false => at += size,
                }
            }
            size = if size == 1 { 0 } else { size.div_ceil(2) };
        }
    }

    /// Deletes what goes only together, such as an argument and its comma.
    fn delete_neighbours(&mut self) {
        for width in (2..=4).rev() {
            let (mut all, mut at) = (pieces(&self.best), 0);
            while let Some(run) = all.get(at..at + width) {
                let cut = Edit::new(run[0].start..run[width - 1].end, "");
                match self.accept(Edit::apply(self.best.text(), [&cut])) {
                    true => all = pieces(&self.best),
                    false => at += 1,
                }
            }
        }
    }

    /// Puts something smaller in the place of one node: one of its parts, or a stand-in.
    fn hoist(&mut self) -> bool {
        let text = self.best.text().to_owned();
        let edits = self.best.view(|file| {
            let is_worth =
                |node: &Node| node.is_statement() || (node.is_expression() && text.len() <= SMALL);
            file.root().descendants().filter(is_worth).flat_map(replacements).collect::<Vec<_>>()
        });
        edits.iter().any(|edit| !self.is_late() && self.accept(Edit::apply(&text, [edit])))
    }
}

fn replacements(node: Node) -> Vec<Edit> {
    let (range, indent) = (node.outer_range(), node.line().indent());
    let parts =
        node.children().flat_map(|child| match child.is_statement() || child.is_expression() {
            true => vec![child],
            false => child.children().collect(),
        });
    let moved = parts.map(|part| {
        node.file()
            .slice(part.outer_range())
            .replace(&format!("\n{}", part.line().indent()), &format!("\n{indent}"))
    });
    let stand_in = if node.is_statement() { "pass" } else { "x" };
    let smaller = moved.chain([stand_in.to_owned()]).filter(|text| text.len() < range.len());
    smaller.map(|text| Edit::new(range.clone(), text)).collect()
}

/// The whole lines of each statement that has `depth` statements around it.
fn statement_lines(source: &Source, depth: usize) -> Vec<Range<usize>> {
    let mut ranges: Vec<_> = source.view(|file| {
        let statements = file.root().descendants().filter(|node| {
            node.is_statement() && node.ancestors().filter(|n| n.is_statement()).count() == depth
        });
        let line = |offset| file.line_at(offset).full_range();
        statements.map(|node| line(node.outer_range().start).start..line(node.end()).end).collect()
    });
    ranges.dedup_by(|next, first| next.start < first.end);
    ranges
}

/// Each token but the line breaks, with the spaces before it unless they indent it.
fn pieces(source: &Source) -> Vec<Range<usize>> {
    let text = source.text();
    let tokens = source.tokens().iter().map(|token| token.start as usize..token.end as usize);
    let mut end = 0;
    let widened = tokens.filter(|range| !text[range.clone()].trim().is_empty()).map(|range| {
        let gap = std::mem::replace(&mut end, range.end)..range.start;
        if text[gap.clone()].contains(['\n', '\r']) { range } else { gap.start..range.end }
    });
    widened.collect()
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
