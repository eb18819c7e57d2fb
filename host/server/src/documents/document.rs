//! What is checked as one module: an open file, or an open notebook with its cells.

use super::buffer::{Buffer, BufferEdits};
use super::edits::StrayByte;
use crate::protocol::capabilities::Encoding;
use gen_lsp_types::{self as lsp, Uri};
use prose_core::notebook::{Notebook, NotebookError};
use prose_core::{Edit, Source};
use prose_engine::Input;
use prose_engine::files::uri;
use serde_json::json;
use std::cell::OnceCell;
use std::path::PathBuf;

pub struct Document {
    pub uri: Uri,
    /// An untitled document has none.
    pub path: Option<PathBuf>,
    pub is_notebook: bool,
    /// A file has one. A notebook has one for each cell that the editor has told us of.
    buffers: Vec<Buffer>,
    /// The cells as one module. It is made when it is first needed after a change.
    notebook: OnceCell<Option<Notebook>>,
}

/// Why a change cannot be sent to the editor.
#[derive(Debug, thiserror::Error)]
pub enum Unsendable {
    #[error(transparent)]
    StrayByte(#[from] StrayByte),
    #[error(transparent)]
    Notebook(#[from] NotebookError),
}

impl Document {
    pub fn of_file(buffer: Buffer) -> Self {
        Self::new(buffer.uri.clone(), false, vec![buffer])
    }

    pub fn of_notebook(opened: lsp::DidOpenNotebookDocumentParams, encoding: Encoding) -> Self {
        let mut texts = opened.cell_text_documents;
        let mut buffers = Vec::new();
        for cell in opened.notebook_document.cells {
            buffers.push(open_cell(cell, &mut texts, encoding));
        }
        Self::new(opened.notebook_document.uri, true, buffers)
    }

    fn new(uri: Uri, is_notebook: bool, buffers: Vec<Buffer>) -> Self {
        let path = uri::to_path(uri.as_ref());
        Self { uri, path, is_notebook, buffers, notebook: OnceCell::new() }
    }

    pub fn buffers(&self) -> &[Buffer] {
        &self.buffers
    }

    pub fn has_buffer(&self, uri: &Uri) -> bool {
        self.buffers.iter().any(|buffer| buffer.uri == *uri)
    }

    pub fn change_text(
        &mut self,
        uri: &Uri,
        version: Option<i32>,
        changes: Vec<lsp::TextDocumentContentChangeEvent>,
    ) {
        self.notebook.take();
        if let Some(buffer) = self.buffers.iter_mut().find(|buffer| buffer.uri == *uri) {
            buffer.change(version, changes);
        }
    }

    /// Changes a notebook, and returns the cells that have left it.
    pub fn change_cells(
        &mut self,
        changes: lsp::NotebookDocumentCellChanges,
        encoding: Encoding,
    ) -> Vec<Buffer> {
        self.notebook.take();
        let mut removed = Vec::new();
        if let Some(structure) = changes.structure {
            removed = self.restructure(structure, encoding);
        }
        for text in changes.text_content.unwrap_or_default() {
            let uri = &text.document.text_document_identifier.uri;
            self.change_text(uri, Some(text.document.version), text.changes);
        }
        removed
    }

    fn restructure(
        &mut self,
        structure: lsp::NotebookDocumentCellChangeStructure,
        encoding: Encoding,
    ) -> Vec<Buffer> {
        let array = structure.array;
        let start = self.buffers.len().min(array.start as usize);
        let end = self.buffers.len().min(start.saturating_add(array.delete_count as usize));
        let mut removed: Vec<Buffer> = self.buffers.drain(start..end).collect();
        let mut texts = structure.did_open.unwrap_or_default();
        let mut inserted = Vec::new();
        for cell in array.cells.unwrap_or_default() {
            // A cell that has only moved is not opened again.
            let is_opened = texts.iter().any(|text| text.uri == cell.document);
            match removed.iter().position(|old| old.uri == cell.document) {
                Some(moved) if !is_opened => inserted.push(removed.swap_remove(moved)),
                _ => inserted.push(open_cell(cell, &mut texts, encoding)),
            }
        }
        self.buffers.splice(start..start, inserted);
        removed
    }

    /// The cells as the notebook file that the engine would read. A cell's number is its place in
    /// [`Document::buffers`], from 1.
    pub(super) fn notebook(&self) -> Option<&Notebook> {
        if !self.is_notebook {
            return None;
        }
        let notebook = self.notebook.get_or_init(|| {
            let mut cells = Vec::new();
            for buffer in &self.buffers {
                let kind = if buffer.is_python { "code" } else { "raw" };
                cells.push(json!({ "cell_type": kind, "source": buffer.code() }));
            }
            Notebook::read(json!({ "cells": cells }).to_string().into_bytes()).ok()
        });
        notebook.as_ref()
    }

    /// The text that the offsets of findings count in.
    pub fn code(&self) -> &str {
        if self.is_notebook {
            self.notebook().map_or("", |notebook| notebook.map().text())
        } else {
            self.buffers[0].code()
        }
    }

    /// The module that rules see, if it parses.
    pub fn source(&self) -> Option<Source> {
        if self.is_notebook {
            self.notebook()?.source().ok()
        } else {
            Source::parse(self.code()).ok()
        }
    }

    /// The document as the engine takes it.
    pub fn input(&self) -> Input {
        match self.notebook() {
            Some(notebook) => Input::Bytes(notebook.file().into()),
            None => Input::Text(self.code().to_owned()),
        }
    }

    /// What [`Document::input`] would be if the text of [`Document::source`] were `module`.
    pub fn input_with(&self, module: String) -> Option<Input> {
        match self.notebook() {
            Some(notebook) => Some(Input::Bytes(notebook.rewritten(&module).ok()?.file().into())),
            None => Some(Input::Text(module)),
        }
    }

    /// Sorted edits of the module, as edits of its buffers.
    pub fn edits(&self, edits: &[Edit]) -> Result<Vec<BufferEdits<'_>>, Unsendable> {
        let Some(map) = self.notebook().map(Notebook::map) else {
            return Ok(vec![self.buffers[0].edits(edits)?]);
        };
        let mut all = Vec::new();
        for cell in map.cells() {
            let mut own = Vec::new();
            for edit in edits {
                if map.cell_at(edit.range.start).is_some_and(|at| at.number == cell.number) {
                    let Edit { range, content, .. } = map.within_cell(edit);
                    let inner = cell.inner_offset(range.start)..cell.inner_offset(range.end);
                    own.push(Edit::new(inner, content));
                }
            }
            if !own.is_empty() {
                all.push(self.buffers[cell.number - 1].edits(&own)?);
            }
        }
        Ok(all)
    }

    /// The edits that make `module` the text of [`Document::source`].
    pub fn edits_toward(&self, module: &str) -> Result<Vec<BufferEdits<'_>>, Unsendable> {
        let Some(notebook) = self.notebook() else {
            return Ok(vec![self.buffers[0].edits_toward(module)?]);
        };
        let rewritten = notebook.rewritten(module)?;
        let map = rewritten.map();
        let mut all = Vec::new();
        for cell in map.cells() {
            let buffer = &self.buffers[cell.number - 1];
            let new = &map.text()[cell.range.clone()];
            if new != buffer.code() {
                all.push(buffer.edits_toward(new)?);
            }
        }
        Ok(all)
    }
}

/// The buffer of `cell`, whose text is taken out of `texts`.
fn open_cell(
    cell: lsp::NotebookCell,
    texts: &mut Vec<lsp::TextDocumentItem>,
    encoding: Encoding,
) -> Buffer {
    let Some(index) = texts.iter().position(|text| text.uri == cell.document) else {
        let mut unknown = Buffer::new(cell.document, None, String::new(), encoding);
        unknown.is_python = false;
        return unknown;
    };
    let item = texts.swap_remove(index);
    let mut buffer = Buffer::new(item.uri, Some(item.version), item.text, encoding);
    buffer.is_python = cell.kind == lsp::NotebookCellKind::Code
        && item.language_id.as_str().to_ascii_lowercase().contains("python");
    buffer
}
