//! Where each offset of a document's code is in the editor: in which buffer, at which position.

use super::document::Document;
use super::positions::Positions;
use gen_lsp_types::{self as lsp, Uri};
use std::ops::Range;

/// The buffers that hold a document's code, in order.
pub struct Layout<'a>(Vec<Part<'a>>);

/// One buffer's share of the code.
pub struct Part<'a> {
    pub uri: &'a Uri,
    /// Where its text is in the document's code.
    pub range: Range<usize>,
    positions: Positions<'a>,
}

impl<'a> Layout<'a> {
    pub fn new(document: &'a Document) -> Self {
        let buffers = document.buffers();
        let mut placed = Vec::new();
        if !document.is_notebook {
            placed.push((&buffers[0], 0..document.code().len()));
        } else if let Some(notebook) = document.notebook() {
            for cell in notebook.map().cells() {
                placed.push((&buffers[cell.number - 1], cell.range.clone()));
            }
        }
        let mut parts = Vec::new();
        for (buffer, range) in placed {
            parts.push(Part { uri: &buffer.uri, range, positions: buffer.positions() });
        }
        Self(parts)
    }

    /// There is none for a cell that holds no Python.
    pub fn part_of(&self, uri: &Uri) -> Option<&Part<'a>> {
        self.0.iter().find(|part| part.uri == uri)
    }

    /// The part that `range` starts in, and any more that it reaches into.
    pub fn parts_in(&self, range: &Range<usize>) -> &[Part<'a>] {
        let started = self.0.partition_point(|part| part.range.start <= range.start);
        let first = started.saturating_sub(1);
        let reached = self.0.partition_point(|part| part.range.start < range.end);
        self.0.get(first..reached.max(first + 1)).unwrap_or_default()
    }
}

impl Part<'_> {
    /// As much of a range of the document's code as is in this buffer.
    pub fn span(&self, range: &Range<usize>) -> lsp::Range {
        self.positions.span(&(self.inner_offset(range.start)..self.inner_offset(range.end)))
    }

    fn inner_offset(&self, offset: usize) -> usize {
        offset.clamp(self.range.start, self.range.end) - self.range.start
    }

    /// The range of the document's code for a range of this buffer.
    pub fn code_range(&self, span: lsp::Range) -> Range<usize> {
        let inner = self.positions.range(span);
        self.range.start + inner.start..self.range.start + inner.end
    }
}
