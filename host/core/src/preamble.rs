//! A file's shebang and coding lines, which work only where they stand.

use crate::encoding;
use crate::report::Edit;
use crate::source::Lines;

/// What a file's first two lines tell the system and Python.
#[derive(PartialEq, Eq)]
pub(crate) struct Preamble {
    has_shebang: bool,
    /// The line, and the encoding that it declares.
    coding: Option<(usize, String)>,
}

impl Preamble {
    pub fn of(text: &str) -> Self {
        Self::after(text, [])
    }

    /// The preamble of `text` after sorted `edits`. It reads no further than it must.
    pub fn after<'a>(text: &'a str, edits: impl IntoIterator<Item = &'a Edit>) -> Self {
        let mut copied = 0;
        let mut pieces = Vec::new();
        for edit in edits {
            pieces.extend([&text[copied..edit.range.start], &edit.content]);
            copied = edit.range.end;
        }
        pieces.push(&text[copied..]);

        let mut characters = pieces.into_iter().flat_map(str::chars).peekable();
        let mut preamble = Self { has_shebang: false, coding: None };
        for index in 0..2 {
            let mut line = String::new();
            while let Some(space) = characters.next_if(|c| " \t\x0c".contains(*c)) {
                line.push(space);
            }
            if !matches!(characters.peek(), Some('#' | '\n' | '\r')) {
                break;
            }
            while let Some(character) = characters.next_if(|c| !matches!(c, '\n' | '\r')) {
                line.push(character);
            }
            characters.next_if_eq(&'\r');
            characters.next_if_eq(&'\n');
            if index == 0 && line.starts_with("#!") {
                preamble.has_shebang = true;
            }
            if let Some(name) = encoding::declared(&line) {
                preamble.coding = Some((index, name.to_owned()));
                break;
            }
        }
        preamble
    }
}

/// The first offset where a line can be added without displacing a shebang or a coding line.
pub(crate) fn end(text: &str) -> usize {
    let lines = Lines::new(text);
    let whole = Preamble::of(text);
    let mut starts = (1..=3).map(|row| lines.full_range(row).start);
    starts.find(|&start| Preamble::of(&text[..start]) == whole).unwrap_or(0)
}
