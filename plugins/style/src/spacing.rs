//! Measures text as it is displayed, and the space between pieces of code.

use prose_plugin_api::prelude::*;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

pub const BREAKS: [char; 2] = ['\n', '\r'];
pub const BLANKS: [char; 3] = [' ', '\t', '\x0c'];
const TAB_STOP: usize = 4;

/// The columns that `text` takes up: two for a wide character, none for a combining one.
pub fn width(text: &str) -> usize {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.len();
    }
    let mut cells = text.split('\t').map(UnicodeWidthStr::width);
    let mut column = cells.next().unwrap_or(0);
    for cell in cells {
        let after_tab = (column + 1).next_multiple_of(TAB_STOP);
        column = after_tab + cell;
    }
    column
}

/// The width of what stands before `offset` on its line.
pub fn column(file: &File, offset: usize) -> usize {
    width(file.slice(file.line_at(offset).full_range().start..offset))
}

/// The offset of the blanks that end at `offset`.
pub fn blanks_before(file: &File, offset: usize) -> usize {
    file.text()[..offset].trim_end_matches(BLANKS).len()
}

/// Whether only indentation stands before `offset` on its line.
pub fn starts_line(file: &File, offset: usize) -> bool {
    let before = &file.text()[..blanks_before(file, offset)];
    before.is_empty() || before.ends_with(BREAKS)
}

/// The number of line breaks in `text`. `\r\n` is one.
pub fn line_breaks(text: &str) -> usize {
    let mut count = 0;
    let mut previous = 0;
    for byte in text.bytes() {
        if byte == b'\r' || (byte == b'\n' && previous != b'\r') {
            count += 1;
        }
        previous = byte;
    }
    count
}

/// The comments within a node or a range of bytes.
pub fn comments_in<R: Ranged>(
    file: &File,
    place: R,
) -> impl Iterator<Item = Token<'_>> + use<'_, R> {
    let range = place.range();
    let tokens = file.slice(&range).contains('#').then(|| file.tokens_in(range));
    tokens.into_iter().flatten().filter(|token| token.kind() == TokenKind::Comment)
}

/// The first `text` token at or after `offset`, past any closing parentheses.
pub fn token_from<'a>(file: &'a File, offset: usize, text: &str) -> Option<Token<'a>> {
    let mut token = file.token_after(offset)?;
    while token.is(")") {
        token = token.next()?;
    }
    token.is(text).then_some(token)
}

/// The range of `key: value` or `**value` in a dict, with any parentheses.
pub fn dict_entry_range(key: Option<Node>, value: Node) -> Range<usize> {
    let value_range = value.outer_range();
    let start = match key {
        Some(key) => key.outer_range().start,
        None => {
            let stars = value.file().token_before(value_range.start);
            stars.map_or(value_range.start, |stars| stars.start())
        }
    };
    start..value_range.end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn width_counts_display_columns() {
        assert_eq!(["name", "名前", "e\u{301}", "\tx", "ab\tx"].map(width), [4, 4, 1, 5, 5]);
    }

    #[test]
    fn every_line_ending_counts_once() {
        assert_eq!(["a", "\n", "\r\n", "\r", "\r\r\n\n"].map(line_breaks), [0, 1, 1, 1, 3]);
    }
}
