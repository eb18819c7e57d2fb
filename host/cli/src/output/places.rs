//! Turns the offsets of a file's findings into rows and columns, and for a notebook into cells.

use prose_core::notebook::CellMap;
use prose_core::{Edit, Lines, Position};
use prose_engine::Analysis;
use std::ops::Range;

pub struct Places<'a> {
    /// Of the file, or of a notebook's joined cells.
    pub lines: Lines<'a>,
    notebook: Option<&'a CellMap>,
}

impl<'a> Places<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { lines: Lines::new(analysis.text()), notebook: analysis.cells() }
    }

    pub fn is_notebook(&self) -> bool {
        self.notebook.is_some()
    }

    /// The number of the notebook cell that holds `offset`.
    pub fn cell(&self, offset: usize) -> Option<usize> {
        Some(self.notebook?.cell_at(offset)?.number)
    }

    /// The row and column that people see. In a notebook, the row counts within its cell.
    pub fn position(&self, offset: usize) -> Position {
        let Some(cell) = self.notebook.and_then(|map| map.cell_at(offset)) else {
            return self.lines.position(offset);
        };
        let mut position = self.lines.position(cell.range.start + cell.inner_offset(offset));
        position.row -= self.lines.row(cell.range.start) - 1;
        position
    }

    /// The number that people see beside a row of [`Places::lines`].
    pub fn row_number(&self, row: usize) -> usize {
        if self.is_notebook() { self.position(self.lines.full_range(row).start).row } else { row }
    }

    /// What follows a file's name: `2:1`, or `cell 3:2:1`.
    pub fn label(&self, offset: usize) -> String {
        let Position { row, column } = self.position(offset);
        match self.cell(offset) {
            Some(cell) => format!("cell {cell}:{row}:{column}"),
            None => format!("{row}:{column}"),
        }
    }

    /// The row and column in the file on disk, for a tool that knows nothing of cells.
    pub fn in_file(&self, offset: usize) -> Position {
        let in_notebook = self.notebook.and_then(|map| map.file_position(offset));
        in_notebook.unwrap_or_else(|| self.lines.position(offset))
    }

    /// The first and the last row of the file on disk that `range` has a character on.
    pub fn rows_in_file(&self, range: &Range<usize>) -> (usize, usize) {
        let last = self.lines.text().floor_char_boundary(range.end.saturating_sub(1));
        (self.in_file(range.start).row, self.in_file(last.max(range.start)).row)
    }

    /// `edit` as it applies to the text that people see.
    pub fn edit(&self, edit: &Edit) -> Edit {
        self.notebook.map_or_else(|| edit.clone(), |map| map.within_cell(edit))
    }
}
