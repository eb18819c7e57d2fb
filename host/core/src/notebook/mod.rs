//! Jupyter notebooks: their code cells as one module, and a changed module as the notebook's bytes.
//!
//! Findings, fixes and directives count bytes in the module. The [`CellMap`] has a text with the same
//! offsets, which is the one to show, and says where an offset is in its cell and in the file.

mod error;
mod join;
mod json;
mod magics;
mod map;
mod spelling;

pub use error::NotebookError;
pub use map::{Cell, CellMap};

use crate::report::Edit;
use crate::source::cells::Cells;
use crate::source::{Lines, ParseError, Source};
use spelling::CellSource;
use std::path::Path;
use std::sync::Arc;

/// Whether `path` has a notebook's extension.
pub fn is_notebook(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb"))
}

/// One notebook file.
#[derive(Debug)]
pub struct Notebook {
    file: String,
    other_language: Option<String>,
    /// The text that rules see.
    module: String,
    stand_ins: Cells,
    map: CellMap,
    /// One for each cell of the map.
    sources: Vec<CellSource>,
    syntax_error: Option<ParseError>,
}

impl Notebook {
    /// Reads the bytes of an `.ipynb` file.
    pub fn read(bytes: Vec<u8>) -> Result<Self, NotebookError> {
        let file = String::from_utf8(bytes)
            .map_err(|error| NotebookError::Encoding(error.utf8_error().valid_up_to()))?;
        let contents = json::read(&file)?;
        let texts: Vec<_> =
            contents.cells.iter().map(|cell| (cell.number, cell.text.as_str())).collect();
        let joined = join::join(&texts).ok_or(NotebookError::NoSign)?;
        let stand_ins = Cells::locate(&Arc::new(joined.frame), &joined.text)
            .ok_or(NotebookError::BrokenCells)?;
        let mut notebook = Self::assemble(file, contents.cells, joined.text, stand_ins)?;
        notebook.other_language = contents.other_language;
        notebook.syntax_error = joined.syntax_error;
        Ok(notebook)
    }

    /// Pairs each cell of `module` with its source in `file`, and checks that the two agree.
    fn assemble(
        file: String,
        sources: Vec<CellSource>,
        module: String,
        stand_ins: Cells,
    ) -> Result<Self, NotebookError> {
        let text = stand_ins.unmask(&module);
        let file_lines = Lines::new(&file);
        let mut candidates = sources.into_iter();
        let mut sources = Vec::new();
        let mut cells = Vec::new();
        for cell in stand_ins.iter() {
            let range = cell.range(&text);
            let source = candidates.find(|source| source.number == cell.number);
            let Some(source) = source.filter(|source| source.text == text[range.clone()]) else {
                return Err(NotebookError::BrokenCells);
            };
            cells.push(Cell { number: cell.number, range, anchors: source.anchors(&file_lines) });
            sources.push(source);
        }
        let map = CellMap { text, cells };
        Ok(Self { file, other_language: None, module, stand_ins, map, sources, syntax_error: None })
    }

    /// The language of the notebook's kernel, unless that is Python. It then has no cells for us.
    pub fn other_language(&self) -> Option<&str> {
        self.other_language.as_deref()
    }

    /// Parses the module. The position of an error counts within its cell.
    pub fn source(&self) -> Result<Source, ParseError> {
        let parsed = match &self.syntax_error {
            Some(error) => Err(error.clone()),
            None => Source::parse(self.module.as_str()),
        };
        match parsed {
            Ok(source) => Ok(source.with_cells(self.stand_ins.clone())),
            Err(mut error) => {
                error.range = self.map.text.floor_char_boundary(error.range.start)
                    ..self.map.text.ceil_char_boundary(error.range.end);
                if let Some((_, position)) = self.map.place(error.range.start) {
                    error.position = position;
                }
                Err(error)
            }
        }
    }

    /// The notebook after `module`, a fixed text of [`Notebook::source`], is written into it.
    pub fn rewritten(&self, module: &str) -> Result<Self, NotebookError> {
        let stand_ins = self.stand_ins.relocate(module).ok_or(NotebookError::BrokenCells)?;
        let text = stand_ins.unmask(module);
        let mut edits = Vec::new();
        for (old, new) in self.sources.iter().zip(stand_ins.iter()) {
            let new_text = &text[new.range(&text)];
            if new_text != old.text {
                let json = old.respell(&self.file, new_text);
                edits.push(Edit::new(old.range.clone(), json));
            }
        }
        let file = Edit::apply(&self.file, &edits);

        // Reading the result back shows that the JSON holds these cells, and that each still parses.
        if Self::read(file.clone().into_bytes())?.syntax_error.is_some() {
            return Err(NotebookError::BrokenCells);
        }
        let sources = json::read(&file)?.cells;
        Self::assemble(file, sources, module.to_owned(), stand_ins)
    }

    /// The whole file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The text to show, and where its cells are.
    pub fn map(&self) -> &CellMap {
        &self.map
    }
}
