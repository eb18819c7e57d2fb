//! Measures text as it is displayed, and the space between pieces of code.

use prose_plugin_api::prelude::*;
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
    let first = cells.next().unwrap_or(0);
    cells.fold(first, |column, cell| (column + 1).next_multiple_of(TAB_STOP) + cell)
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

/// How many lines `text` ends.
pub fn line_breaks(text: &str) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    (0..bytes.len()).filter(ends_line).count()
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
    let mut tokens = std::iter::successors(file.token_after(offset), |token| token.next());
    tokens.find(|token| !token.is(")")).filter(|token| token.is(text))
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
