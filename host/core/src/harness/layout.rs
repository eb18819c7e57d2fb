//! A text's lines as directives and expectations see them, and where text can be added to it.

use crate::source::Source;
use prose_plugin_api::TokenKind;
use std::ops::Range;

/// The lines that can end in a comment: those that a backslash or a string joins count as one.
pub(super) struct JoinedLines(Vec<Range<usize>>);

impl JoinedLines {
    /// There is always at least one.
    pub fn new(source: &Source) -> Self {
        use TokenKind::{Newline, Nl, StringEnd, StringStart};
        let mut lines = Vec::new();
        let mut start = 0;
        let mut open_strings = 0;
        for token in source.tokens() {
            let kind = TokenKind::from_number(token.kind);
            open_strings += i32::from(kind == StringStart) - i32::from(kind == StringEnd);
            if matches!(kind, Newline | Nl) && open_strings == 0 && token.start < token.end {
                lines.push(start..token.start as usize);
                start = token.end as usize;
            }
        }
        if start < source.text().len() || lines.is_empty() {
            lines.push(start..source.text().len());
        }
        Self(lines)
    }

    /// The line that holds `offset`, without its break. The end of the file belongs to the last.
    pub fn at(&self, offset: usize) -> Range<usize> {
        self.0[self.0.partition_point(|line| line.start <= offset) - 1].clone()
    }

    /// The lines that hold any of `range`.
    pub fn over(&self, range: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<'_> {
        let first = self.at(range.start).start;
        let last = range.end.saturating_sub(1).max(first);
        self.0.iter().filter(move |line| (first..=last).contains(&line.start)).cloned()
    }
}

/// The line break that `text` uses.
pub(super) fn line_break(text: &str) -> &'static str {
    let first = text.find(['\n', '\r']).map_or("", |at| &text[at..]);
    ["\r\n", "\r"].into_iter().find(|ending| first.starts_with(ending)).unwrap_or("\n")
}

/// Whether `text` is empty or ends in a line break.
pub(super) fn is_terminated(text: &str) -> bool {
    text.is_empty() || text.ends_with(['\n', '\r'])
}

/// `text` with a final line break, unless it is empty.
pub(super) fn terminated(text: &str) -> String {
    if is_terminated(text) { text.to_owned() } else { text.to_owned() + line_break(text) }
}
