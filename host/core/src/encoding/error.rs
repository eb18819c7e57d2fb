//! Why a file cannot be decoded, or new text cannot be encoded.

/// Why a file's bytes are not Python source text.
#[derive(Debug, thiserror::Error)]
#[error("line {row}, column {column}: {cause}")]
pub struct DecodeError {
    row: usize,
    column: usize,
    cause: Undecodable,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Undecodable {
    #[error("the file is {0}, which Python cannot read; save it as UTF-8")]
    Wide(&'static str),
    #[error("a NUL byte, which Python source cannot hold; remove it, or exclude the file")]
    Nul,
    #[error(
        "byte {0:#04x} is not valid UTF-8; save the file as UTF-8, or declare its encoding on \
         line 1 or 2, as in `# coding: cp1252`"
    )]
    NotUtf8(u8),
    #[error(
        "byte {0:#04x} is not valid in the declared encoding `{1}`; correct the coding line, or \
         save the file in that encoding"
    )]
    NotDeclared(u8, String),
    #[error("unknown encoding `{0}`; correct the coding line")]
    Unknown(String),
    #[error(
        "the encoding `{0}` is not supported; save the file as UTF-8 and remove the coding line"
    )]
    Unsupported(String),
    #[error(
        "the file starts with a UTF-8 byte-order mark but declares `{0}`; declare `utf-8`, or \
         remove one of the two"
    )]
    Conflict(String),
}

impl DecodeError {
    /// The error of the coding line on `row`.
    pub(super) fn on_row(row: usize, cause: Undecodable) -> Self {
        Self { row, column: 1, cause }
    }

    /// The error at the end of the text `before`.
    pub(super) fn after(before: &str, cause: Undecodable) -> Self {
        let (row, column) = end_of(before);
        Self { row, column, cause }
    }
}

/// Why new text cannot be written in its file's encoding.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct EncodeError(#[from] Unencodable);

#[derive(Debug, thiserror::Error)]
pub(super) enum Unencodable {
    #[error(transparent)]
    Original(#[from] DecodeError),
    #[error(
        "a fix puts {0:?} on line {1}, which the file's encoding `{2}` cannot hold; convert the \
         file to UTF-8"
    )]
    Character(char, usize, String),
    #[error(
        "the file spells {0:?} in several ways in `{1}`, and the fixes would not keep them \
         apart; convert the file to UTF-8"
    )]
    Spellings(char, String),
    #[error("the fixed text would read back differently in `{0}`; convert the file to UTF-8")]
    Misread(String),
}

/// The row and column, from 1, at which `text` ends.
pub(super) fn end_of(text: &str) -> (usize, usize) {
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    let last = text.rsplit(['\n', '\r']).next().unwrap_or(text);
    (breaks + 1, last.chars().count() + 1)
}
