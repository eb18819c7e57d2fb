//! Rows and columns. A line ends at LF, CRLF or CR, and nowhere else.

use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::ops::Range;

/// The stride of [`Lines::characters`], which keeps columns cheap on a huge line.
const BLOCK: usize = 256;

/// A place in a text. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    /// The line.
    pub row: usize,
    /// The character in that line.
    pub column: usize,
}

/// Turns byte offsets of a text into rows and columns.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
    /// The number of characters before each block of bytes.
    characters: OnceCell<Vec<usize>>,
}

pub(crate) fn line_starts(text: &str) -> Vec<u32> {
    let bytes = text.as_bytes();
    let mut starts = vec![0];
    for end in memchr::memchr2_iter(b'\n', b'\r', bytes) {
        if !bytes[end..].starts_with(b"\r\n") {
            starts.push(end as u32 + 1);
        }
    }
    starts
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl<'a> Lines<'a> {
    /// Indexes `text`.
    pub fn new(text: &'a str) -> Self {
        Self { text, starts: line_starts(text), characters: OnceCell::new() }
    }

    /// The text.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The number of lines. A final line break starts no further line.
    pub fn count(&self) -> usize {
        let last_is_empty = self.starts.last() == Some(&(self.text.len() as u32));
        if last_is_empty { self.starts.len() - 1 } else { self.starts.len() }
    }

    /// The row that holds the byte at `offset`.
    pub fn row(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset)
    }

    /// The row and column of `offset`. An offset past the end stands for the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let row = self.row(offset);
        let start = self.starts[row - 1] as usize;
        let before = if offset - start <= BLOCK {
            count_characters(&self.text.as_bytes()[start..offset])
        } else {
            self.characters_before(offset) - self.characters_before(start)
        };
        Position { row, column: before + 1 }
    }

    /// The bytes of a row with its line break. A row past the end is empty.
    pub fn full_range(&self, row: usize) -> Range<usize> {
        self.end_of_row(row.saturating_sub(1))..self.end_of_row(row)
    }

    /// Where the next row starts.
    fn end_of_row(&self, row: usize) -> usize {
        match self.starts.get(row) {
            Some(&start) => start as usize,
            None => self.text.len(),
        }
    }

    /// The bytes of a row without its line break.
    pub fn range(&self, row: usize) -> Range<usize> {
        let full = self.full_range(row);
        full.start..full.start + self.text[full].trim_end_matches(['\n', '\r']).len()
    }

    fn characters_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let totals = self.characters.get_or_init(|| {
            let mut totals = vec![0];
            for block in bytes.chunks(BLOCK) {
                totals.push(totals[totals.len() - 1] + count_characters(block));
            }
            totals
        });
        totals[offset / BLOCK] + count_characters(&bytes[offset / BLOCK * BLOCK..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_ending_counts_once_and_a_form_feed_never() {
        let lines = Lines::new("a\r\nb\rc\x0cd\ne");
        assert_eq!(lines.count(), 4);
        assert_eq!(lines.position(7), Position { row: 3, column: 3 });
        assert_eq!((lines.range(1), lines.full_range(1)), (0..1, 0..3));
    }

    #[test]
    fn columns_count_characters_on_a_long_line() {
        let text = format!("é\n{}x", "🦀é".repeat(500));
        assert_eq!(Lines::new(&text).position(text.len() - 1), Position { row: 2, column: 1001 });
    }
}
