//! Byte offsets as the protocol's positions, in the encoding that was negotiated.

use crate::protocol::capabilities::Encoding;
use gen_lsp_types::{self as lsp, Position};
use prose_core::Lines;
use std::ops::Range;

pub struct Positions<'a> {
    lines: Lines<'a>,
    encoding: Encoding,
    /// The bytes at the start of the text that offsets do not count, though the editor does.
    skipped: usize,
    /// Where the characters start that take two units of the encoding.
    pairs: Vec<usize>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, skipped: usize, encoding: Encoding) -> Self {
        let mut pairs = Vec::new();
        if encoding == Encoding::Utf16 && !text.is_ascii() {
            let wide = text.char_indices().filter(|(_, character)| character.len_utf16() == 2);
            pairs.extend(wide.map(|(offset, _)| offset));
        }
        Self { lines: Lines::new(text), encoding, skipped, pairs }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset + self.skipped;
        let at = self.lines.position(offset);
        let line_start = self.lines.full_range(at.row).start;
        let character = match self.encoding {
            Encoding::Utf8 => offset - line_start,
            _ => at.column - 1 + self.pairs_before(offset) - self.pairs_before(line_start),
        };
        Position { line: at.row as u32 - 1, character: character as u32 }
    }

    fn pairs_before(&self, offset: usize) -> usize {
        self.pairs.partition_point(|&pair| pair < offset)
    }

    pub fn span(&self, range: &Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(range.start), end: self.position(range.end) }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.lines.range((position.line as usize).saturating_add(1));
        let mut offset = line.start;
        let mut units = 0;
        for character in self.lines.text()[line].chars() {
            units += match self.encoding {
                Encoding::Utf8 => character.len_utf8(),
                Encoding::Utf16 => character.len_utf16(),
                Encoding::Utf32 => 1,
            };
            if units > position.character as usize {
                break;
            }
            offset += character.len_utf8();
        }
        offset.saturating_sub(self.skipped)
    }

    pub fn range(&self, span: lsp::Range) -> Range<usize> {
        let start = self.offset(span.start);
        let end = self.offset(span.end);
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
        assert_eq!([offset(0, 1), offset(0, 9), offset(u32::MAX, 0)], [0, 4, 7]);
    }
}
