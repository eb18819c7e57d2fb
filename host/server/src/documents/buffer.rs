//! One text in the editor: a file, or a cell of a notebook.

use super::edits::{self, StrayByte};
use super::positions::Positions;
use crate::protocol::capabilities::Encoding;
use crate::protocol::wire::STRAY;
use gen_lsp_types::{TextDocumentContentChangeEvent as Change, TextEdit, Uri};
use prose_core::Edit;

pub struct Buffer {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: Option<i32>,
    /// A notebook may have cells of other kinds, which hold their place and are not checked.
    pub is_python: bool,
    text: String,
    encoding: Encoding,
}

/// The edits of one buffer, as they are sent.
pub struct BufferEdits<'a> {
    pub buffer: &'a Buffer,
    pub edits: Vec<TextEdit>,
}

impl Buffer {
    pub fn new(uri: Uri, version: Option<i32>, text: String, encoding: Encoding) -> Self {
        Self { uri, version, is_python: true, text, encoding }
    }

    pub(super) fn change(&mut self, version: Option<i32>, changes: Vec<Change>) {
        for change in changes {
            match change {
                Change::TextDocumentContentChangePartial(part) => {
                    let range = Positions::new(&self.text, 0, self.encoding).range(part.range);
                    self.text.replace_range(range, &part.text);
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => self.text = whole.text,
            }
        }
        self.version = version;
    }

    /// The text as rules see it, with no byte-order mark. All offsets count in this.
    pub fn code(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    pub(super) fn positions(&self) -> Positions<'_> {
        Positions::new(&self.text, self.text.len() - self.code().len(), self.encoding)
    }

    /// `edits`, or others to the same effect if they cover a byte that is not UTF-8.
    pub(super) fn edits(&self, edits: &[Edit]) -> Result<BufferEdits<'_>, StrayByte> {
        let code = self.code();
        for edit in edits {
            if edit.content.contains(STRAY) || code[edit.range.clone()].contains(STRAY) {
                return self.edits_toward(&Edit::apply(code, edits));
            }
        }
        Ok(self.as_sent(edits))
    }

    pub(super) fn edits_toward(&self, new: &str) -> Result<BufferEdits<'_>, StrayByte> {
        Ok(self.as_sent(&edits::between(self.code(), new)?))
    }

    fn as_sent(&self, edits: &[Edit]) -> BufferEdits<'_> {
        let positions = self.positions();
        let mut sent = Vec::new();
        for edit in edits {
            let range = positions.span(&edit.range);
            sent.push(TextEdit { range, new_text: edit.content.clone() });
        }
        BufferEdits { buffer: self, edits: sent }
    }
}
