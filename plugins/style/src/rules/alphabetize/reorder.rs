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
        let mut top = line;
        while let Some(above) = top.previous()
            && is_movable_comment(file, above)
        {
            top = above;
        }
        Some(Self { above: top.start()..line.start(), item, after })
    }

    fn bare(item: Range<usize>) -> Self {
        Self { above: item.start..item.start, after: item.end..item.end, item }
    }

    /// The line breaks and blank lines between this block and the next, unless more stands there.
    pub fn gap_to(&self, next: &Self, file: &File) -> Option<Range<usize>> {
        let gap = self.after.end..next.above.start;
        let text = file.slice(&gap);
        let is_blank = text.ends_with(BREAKS) && text.trim().is_empty();
        is_blank.then_some(gap)
    }
}

/// Whether a line holds only a comment, which moves with the item below it.
fn is_movable_comment(file: &File, line: Line) -> bool {
    let start = line.start() + line.indent().len();
    if !file.text()[start..].starts_with('#') || is_preamble(line) {
        return false;
    }
    // The `#` may be within a string.
    let mut tokens = file.tokens_in(start..line.end());
    tokens.any(|token| token.kind() == TokenKind::Comment && token.start() == start)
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
    let mut fix = Fix::new();
    for (place, &from) in blocks.iter().zip(order) {
        let block = &blocks[from];
        if block.item != place.item {
            fix = fix
                .replace(&place.above, file.slice(&block.above))
                .replace(&place.item, file.slice(&block.item))
                .replace(&place.after, file.slice(&block.after));
        }
    }
    fix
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
    let first_misplaced =
        order.iter().enumerate().position(|(place, &from)| place != from).unwrap_or(0);
    let blocks = blocks(file, items.iter().map(|&item| extent(item)));
    let place = items[first_misplaced].child(Field::Name).unwrap_or(items[first_misplaced]);
    out.report(place, format!("sort these {what}")).unsafe_fix(rearrange(file, &blocks, &order));
}

/// An item with its decorators, its parentheses or its default.
fn extent(item: Node) -> Range<usize> {
    let range = item.outer_range();
    let default = item.cast::<Arg>().and_then(Arg::default);
    range.start..default.map_or(range.end, |default| default.outer_range().end)
}

/// Whether a decorator takes positional arguments, as `parametrize("a, b", …)` does, which may tie
/// the function to an order.
pub fn is_bound_by_position(function: Node) -> bool {
    let mut decorators = function.children_in(Field::DecoratorList);
    decorators.any(|decorator| decorator.is::<Call>() && decorator.child(Field::Args).is_some())
}
