//! The buffer that a request is about, with all that an answer needs.

use crate::documents::buffer::BufferEdits;
use crate::documents::document::Document;
use crate::documents::layout::{Layout, Part};
use crate::projects::checker::{Analysis, Checker};
use crate::projects::finder::Placement;
use crate::protocol::capabilities::Abilities;
use gen_lsp_types::{self as lsp, WorkspaceEdit};
use prose_engine::{Input, Task};

pub struct Subject<'a> {
    pub checker: &'a mut Checker,
    pub document: &'a Document,
    pub placement: &'a Placement,
    /// The check of the document as it is.
    pub analysis: &'a Analysis,
    pub layout: &'a Layout<'a>,
    pub uri: &'a lsp::Uri,
    pub abilities: Abilities,
}

impl<'a> Subject<'a> {
    /// The buffer's share of the code. A cell that holds no Python has none.
    pub fn part(&self) -> Option<&'a Part<'a>> {
        self.layout.part_of(self.uri)
    }

    /// Does `task` on `input` in the document's place.
    pub fn run(&mut self, task: Task, input: Input) -> Analysis {
        self.checker.run(task, self.document.uri.as_ref(), self.placement, input)
    }

    pub fn workspace_edit(&self, changes: Vec<BufferEdits>) -> WorkspaceEdit {
        if !self.abilities.versioned_edits {
            let by_uri = changes.into_iter().map(|one| (one.buffer.uri.clone(), one.edits));
            return WorkspaceEdit { changes: Some(by_uri.collect()), ..Default::default() };
        }
        // Given the version, the editor refuses an edit that the user's typing has overtaken.
        let mut versioned = Vec::new();
        for BufferEdits { buffer, edits } in changes {
            let text_document = lsp::OptionalVersionedTextDocumentIdentifier {
                version: buffer.version,
                text_document_identifier: lsp::TextDocumentIdentifier { uri: buffer.uri.clone() },
            };
            let edits = edits.into_iter().map(lsp::Edit::TextEdit).collect();
            versioned.push(lsp::TextDocumentEdit { text_document, edits }.into());
        }
        WorkspaceEdit { document_changes: Some(versioned), ..Default::default() }
    }
}
