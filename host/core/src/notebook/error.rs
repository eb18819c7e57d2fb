//! Why a notebook cannot be read or written.

/// Why a notebook cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NotebookError {
    /// The bytes are not UTF-8.
    #[error("the notebook is not valid UTF-8 at byte {0}; save it again from Jupyter")]
    Encoding(usize),
    /// The text is not JSON, or not of a notebook's shape.
    #[error("the notebook is damaged: {0}; restore it, or exclude the file")]
    Json(serde_json::Error),
    /// The JSON lacks the list of cells.
    #[error("the notebook is damaged: it has no list of `cells`; restore it, or exclude the file")]
    NoCells,
    /// The `source` of the cell with this number cannot be read.
    #[error(
        "the notebook is damaged: the `source` of cell {0} is not a valid string or list of \
         strings; restore it, or exclude the file"
    )]
    Source(usize),
    /// The notebook has this version of the format.
    #[error(
        "the notebook has format version {0}, and only 4 is supported; convert it with \
         `jupyter nbconvert --to notebook --nbformat 4`"
    )]
    Version(u64),
    /// No letter is left to mark the cell edges with.
    #[error("the notebook's code uses every letter that could mark its cells; exclude the file")]
    NoSign,
    /// The new text cannot be split into the same cells.
    #[error("the fixes would cross the edge of a cell or change a magic, so nothing was written")]
    BrokenCells,
}
