//! Where each byte of a notebook's module is: in which cell, and where in the file.

use crate::report::Edit;
use crate::source::cells::without_last_break;
use crate::source::{Lines, Position};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A notebook's module as people see it. It holds nothing of the outputs or the metadata.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CellMap {
    pub(super) text: String,
    pub(super) cells: Vec<Cell>,
}

/// One code cell that holds Python.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// The cell's number. It counts all cells from 1, Markdown ones too.
    pub number: usize,
    /// Where its text is in the module.
    pub range: Range<usize>,
    pub(super) anchors: Vec<Anchor>,
}

/// From here up to the next anchor, the file spells a cell's text as it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Anchor {
    /// From the start of the cell.
    pub offset: usize,
    pub in_file: Position,
}

impl CellMap {
    /// The code of all cells as people wrote it, with blank lines between them.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The cells that hold Python, in order.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cell that holds `offset`. Between two cells, that is the earlier one.
    pub fn cell_at(&self, offset: usize) -> Option<&Cell> {
        let started = self.cells.partition_point(|cell| cell.range.start <= offset);
        self.cells.get(started.saturating_sub(1))
    }

    /// The number of the cell that holds `offset`, and the position within that cell.
    pub fn place(&self, offset: usize) -> Option<(usize, Position)> {
        let cell = self.cell_at(offset)?;
        let lines = Lines::new(&self.text[cell.range.clone()]);
        Some((cell.number, lines.position(cell.inner_offset(offset))))
    }

    /// Where the byte at `offset` is spelled in the `.ipynb` file.
    pub fn file_position(&self, offset: usize) -> Option<Position> {
        let cell = self.cell_at(offset)?;
        let inner = cell.inner_offset(offset);
        let passed = cell.anchors.partition_point(|anchor| anchor.offset <= inner);
        let anchor = cell.anchors[..passed].last()?;
        let between = self.text[cell.range.clone()].get(anchor.offset..inner)?;
        let column = anchor.in_file.column + between.chars().count();
        Some(Position { row: anchor.in_file.row, column })
    }

    /// An edit with the same effect that stays within its cell's own text.
    ///
    /// The module has a line break after each cell, which the cell lacks, and an edit may use it.
    pub fn within_cell(&self, edit: &Edit) -> Edit {
        let Some(cell) = self.cell_at(edit.range.start) else { return edit.clone() };
        let end = cell.range.end;
        if edit.range.end <= end {
            return edit.clone();
        }
        let start = edit.range.start.min(end);
        let last_lines = [&self.text[start..edit.range.start], &edit.content].concat();
        if last_lines.is_empty() {
            let kept = without_last_break(&self.text[cell.range.start..start]);
            return Edit::new(cell.range.start + kept.len()..end, "");
        }
        Edit::new(start..end, without_last_break(&last_lines))
    }
}

impl Cell {
    /// An offset of the module, counted from this cell's start and kept within the cell.
    pub fn inner_offset(&self, offset: usize) -> usize {
        offset.clamp(self.range.start, self.range.end) - self.range.start
    }
}
