//! Byte offsets as the protocol's positions, in the encoding that was negotiated.

use prose_core::Lines;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

/// Both numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Span {
    pub start: Position,
    pub end: Position,
}

pub struct Positions<'a> {
    lines: Lines<'a>,
    encoding: Encoding,
    /// The bytes at the start of the text that offsets do not count, though the editor does.
    skipped: usize,
    /// Where the characters start that take two units.
    pairs: Vec<usize>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, skipped: usize, encoding: Encoding) -> Self {
        let pairs = match encoding {
            Encoding::Utf16 if !text.is_ascii() => {
                (0..text.len()).filter(|&at| text.as_bytes()[at] >= 0xf0).collect()
            }
            _ => Vec::new(),
        };
        Self { lines: Lines::new(text), encoding, skipped, pairs }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset + self.skipped;
        let at = self.lines.position(offset);
        let start = self.lines.full_range(at.row).start;
        let pairs_before = |offset| self.pairs.partition_point(|&pair| pair < offset);
        let character = match self.encoding {
            Encoding::Utf8 => offset - start,
            _ => at.column - 1 + pairs_before(offset) - pairs_before(start),
        };
        Position { line: at.row - 1, character }
    }

    pub fn span(&self, range: &Range<usize>) -> Span {
        Span { start: self.position(range.start), end: self.position(range.end) }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.lines.range(position.line.saturating_add(1));
        let mut units = 0;
        let found = self.lines.text()[line.clone()].char_indices().find(|(_, character)| {
            units += match self.encoding {
                Encoding::Utf8 => character.len_utf8(),
                Encoding::Utf16 => character.len_utf16(),
                Encoding::Utf32 => 1,
            };
            units > position.character
        });
        found.map_or(line.end, |(at, _)| line.start + at).saturating_sub(self.skipped)
    }

    pub fn range(&self, span: Span) -> Range<usize> {
        let (start, end) = (self.offset(span.start), self.offset(span.end));
        start.min(end)..start.max(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_offset_comes_back_from_its_position() {
        let text = "a🦀é\r\n\r🦀\x0c\u{2028}🦀x\n";
        for (encoding, character) in
            [(Encoding::Utf8, 12), (Encoding::Utf16, 6), (Encoding::Utf32, 4)]
        {
            let positions = Positions::new(text, 0, encoding);
            assert_eq!(positions.position(text.len() - 2), Position { line: 2, character });
            for (offset, _) in
                text.char_indices().filter(|&(at, _)| at != 8).chain([(text.len(), ' ')])
            {
                assert_eq!(positions.offset(positions.position(offset)), offset);
            }
        }
    }

    #[test]
    fn a_position_that_cannot_be_is_moved_back() {
        let positions = Positions::new("🦀\r\nb", 0, Encoding::Utf16);
        let offset = |line, character| positions.offset(Position { line, character });
        assert_eq!([offset(0, 1), offset(0, 9), offset(usize::MAX, 0)], [0, 4, 7]);
    }
}
