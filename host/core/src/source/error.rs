//! The reasons why a text does not parse.

use super::limits::{MAX_DEPTH, MAX_SIZE};
use super::lines::{Lines, Position};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Why a text is no [`Source`](crate::Source).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// The cause.
    pub message: String,
    /// The place, in bytes.
    pub range: Range<usize>,
    /// The row and column where `range` starts.
    pub position: Position,
}

impl ParseError {
    pub(super) fn new(text: &str, range: Range<usize>, message: String) -> Self {
        let start = text.floor_char_boundary(range.start);
        let end = text.ceil_char_boundary(range.end);
        let position = Lines::new(&text[..start]).position(start);
        Self { message, range: start..end, position }
    }

    pub(super) fn too_large(text: &str) -> Self {
        let message = format!("the file is larger than {} MiB: exclude it", MAX_SIZE >> 20);
        Self::new(text, 0..0, message)
    }

    pub(super) fn too_deep(text: &str, offset: usize) -> Self {
        let message = format!(
            "the code nests more than {MAX_DEPTH} levels deep: split it, or exclude the file"
        );
        Self::new(text, offset..offset, message)
    }
}
