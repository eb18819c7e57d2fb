//! Physical lines.

use crate::file::File;
use crate::ranged::Ranged;
use std::ops::Range;

/// One physical line. Its range leaves out the line break.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    file: &'a File,
    index: usize,
}

impl File {
    /// The line that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> Line<'_> {
        let after = self.lent.line_starts().partition_point(|&start| start as usize <= offset);
        Line { file: self, index: after - 1 }
    }

    /// Every line. A final line break starts no further line.
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = Line<'_>> + ExactSizeIterator {
        (0..self.line_count()).map(|index| Line { file: self, index })
    }

    fn line_count(&self) -> usize {
        let starts = self.lent.line_starts();
        let last_is_empty = starts.last() == Some(&(self.text().len() as u32));
        if last_is_empty { starts.len() - 1 } else { starts.len() }
    }
}

impl<'a> Line<'a> {
    /// The line's number, counted from 1.
    pub fn number(self) -> usize {
        self.index + 1
    }

    /// The text, without the line break.
    pub fn text(self) -> &'a str {
        self.file.slice(self.full_range()).trim_end_matches(['\n', '\r'])
    }

    /// The range with the line break.
    pub fn full_range(self) -> Range<usize> {
        let starts = self.file.lent.line_starts();
        let end = starts.get(self.index + 1).map_or(self.file.text().len(), |&end| end as usize);
        starts[self.index] as usize..end
    }

    /// The white space that the line starts with.
    pub fn indent(self) -> &'a str {
        let text = self.text();
        &text[..text.len() - text.trim_start_matches([' ', '\t', '\x0c']).len()]
    }

    /// Whether the line holds nothing but white space.
    pub fn is_blank(self) -> bool {
        self.indent().len() == self.text().len()
    }

    /// The line above.
    pub fn previous(self) -> Option<Self> {
        Some(Self { index: self.index.checked_sub(1)?, ..self })
    }

    /// The line below.
    pub fn next(self) -> Option<Self> {
        (self.index + 1 < self.file.line_count()).then_some(Self { index: self.index + 1, ..self })
    }
}

impl Ranged for Line<'_> {
    fn range(&self) -> Range<usize> {
        let start = self.full_range().start;
        start..start + self.text().len()
    }
}

impl PartialEq for Line<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.file, other.file) && self.index == other.index
    }
}

impl Eq for Line<'_> {}

impl std::fmt::Debug for Line<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {} {:?}", self.number(), self.text())
    }
}
