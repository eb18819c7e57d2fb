//! Moves items among the places that they take, each with its comments.

use crate::spacing::{BLANKS, BREAKS, starts_line};
use prose_plugin_api::prelude::*;
use std::ops::Range;

/// An item, with the comments that belong to it.
pub struct Block {
    /// The comment lines right above it. Like `after`, it is empty if there are none.
    above: Range<usize>,
    item: Range<usize>,
    /// What follows it and its comma on its last line.
    after: Range<usize>,
}

impl Block {
    /// The block of an item that has its lines to itself.
    pub fn new(file: &File, item: Range<usize>) -> Option<Self> {
        let rest = file.text()[item.end..].trim_start_matches(BLANKS);
        let tail = rest.strip_prefix([',', ';']).unwrap_or(&file.text()[item.end..]);
        let next = tail.trim_start_matches(BLANKS);
        let ends_line = next.is_empty() || next.starts_with(['#', '\n', '\r']);
        if !ends_line || !starts_line(file, item.start) {
            return None;
        }
        let tail_start = file.text().len() - tail.len();
        let after = tail_start..tail_start + tail.find(BREAKS).unwrap_or(tail.len());
        let line = file.line_at(item.start);
        let is_own_comment = |above: &Line| {
            let start = above.start() + above.indent().len();
            let is_comment = || {
                file.tokens_in(start..above.end())
                    .any(|token| token.kind() == TokenKind::Comment && token.start() == start)
            };
            file.text()[start..].starts_with('#') && is_comment() && !is_preamble(*above)
        };
        let comments = std::iter::successors(line.previous(), |line| line.previous());
        let top = comments.take_while(is_own_comment).last().unwrap_or(line);
        Some(Self { above: top.start()..line.start(), item, after })
    }

    fn bare(item: Range<usize>) -> Self {
        Self { above: item.start..item.start, after: item.end..item.end, item }
    }

    /// The line breaks and blank lines between this block and the next, unless more stands there.
    pub fn gap_to(&self, next: &Self, file: &File) -> Option<Range<usize>> {
        let gap = self.after.end..next.above.start;
        (file.slice(&gap).ends_with(BREAKS) && file.slice(&gap).trim().is_empty()).then_some(gap)
    }
}

/// Whether a comment is a shebang or a coding line, which belong to the file.
fn is_preamble(line: Line) -> bool {
    line.number() <= 2 && (line.text().starts_with("#!") || line.text().contains("coding"))
}

/// The blocks of `items`. Unless each has its lines to itself, the comments stay where they are.
pub fn blocks(file: &File, items: impl Iterator<Item = Range<usize>>) -> Vec<Block> {
    let items: Vec<_> = items.collect();
    let whole: Option<Vec<_>> = items.iter().map(|item| Block::new(file, item.clone())).collect();
    whole.unwrap_or_else(|| items.into_iter().map(Block::bare).collect())
}

/// For each place, the item that belongs there. Items with equal keys keep their order.
pub fn order<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<usize> {
    let mut order: Vec<_> = (0..items.len()).collect();
    order.sort_by_cached_key(|&nth| key(&items[nth]));
    order
}

/// The fix that puts `blocks` in `order`.
pub fn rearrange(file: &File, blocks: &[Block], order: &[usize]) -> Fix {
    let moves = blocks.iter().zip(order).filter(|(place, from)| place.item != blocks[**from].item);
    moves.fold(Fix::new(), |fix, (place, &from)| {
        let block = &blocks[from];
        fix.replace(&place.above, file.slice(&block.above))
            .replace(&place.item, file.slice(&block.item))
            .replace(&place.after, file.slice(&block.after))
    })
}

/// Reports `items` if they are not sorted by `key`, at the first one that is out of place.
pub fn sort<'a, K: Ord>(
    items: impl Iterator<Item = Node<'a>> + Clone,
    key: impl Fn(Node<'a>) -> K,
    what: &str,
    out: &mut Findings,
) {
    if items.clone().nth(1).is_none() || items.clone().is_sorted_by_key(&key) {
        return;
    }
    let items: Vec<_> = items.collect();
    let file = items[0].file();
    // In `del(b), a`, a name put first would run into the keyword.
    if items[0].is_interpolated() || file.text()[..extent(items[0]).start].ends_with("del") {
        return;
    }
    let order = order(&items, |&item| key(item));
    let first = order.iter().enumerate().position(|(place, &from)| place != from).unwrap_or(0);
    let blocks = blocks(file, items.iter().map(|&item| extent(item)));
    let place = items[first].child(Field::Name).unwrap_or(items[first]);
    out.report(place, format!("sort these {what}")).unsafe_fix(rearrange(file, &blocks, &order));
}

/// An item with its decorators, its parentheses or its default.
fn extent(item: Node) -> Range<usize> {
    let range = item.outer_range();
    let default = item.cast::<Arg>().and_then(Arg::default);
    range.start..default.map_or(range.end, |default| default.outer_range().end)
}
