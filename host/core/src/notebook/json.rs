//! Reads a notebook's JSON just far enough to find its kernel and the source of each code cell.

use super::error::NotebookError;
use super::spelling::CellSource;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

/// The major version of the notebook format that Jupyter writes.
const FORMAT: u64 = 4;

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of `cells`")]
struct RawNotebook<'a> {
    #[serde(borrow)]
    cells: Option<Vec<RawCell<'a>>>,
    #[serde(borrow)]
    metadata: Option<&'a RawValue>,
    nbformat: Option<u64>,
}

#[derive(Deserialize)]
#[serde(expecting = "a cell")]
struct RawCell<'a> {
    cell_type: String,
    #[serde(borrow)]
    source: Option<&'a RawValue>,
    #[serde(borrow)]
    metadata: Option<&'a RawValue>,
}

/// The keys of a notebook's or a cell's metadata that name a language.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Metadata {
    kernelspec: Value,
    language_info: Value,
    vscode: Value,
}

/// What a notebook holds for us.
pub(super) struct Contents {
    /// The kernel's language, if it is not Python.
    pub other_language: Option<String>,
    /// The code cells, unless they are marked as another language.
    pub cells: Vec<CellSource>,
}

pub(super) fn read(file: &str) -> Result<Contents, NotebookError> {
    let json = file.strip_prefix('\u{feff}').unwrap_or(file);
    let notebook: RawNotebook = serde_json::from_str(json).map_err(NotebookError::Json)?;
    if let Some(version) = notebook.nbformat.filter(|&version| version != FORMAT) {
        return Err(NotebookError::Version(version));
    }
    let raw_cells = notebook.cells.ok_or(NotebookError::NoCells)?;
    let language = kernel_language(&metadata(notebook.metadata));
    let other_language = language.filter(|language| !is_python(language));
    let mut cells = Vec::new();
    if other_language.is_some() {
        return Ok(Contents { other_language, cells });
    }
    for (number, cell) in (1..).zip(raw_cells) {
        let cell_metadata = metadata(cell.metadata);
        let language = cell_metadata.vscode["languageId"].as_str();
        if cell.cell_type != "code" || !language.is_none_or(is_python) {
            continue;
        }
        let raw = cell.source.ok_or(NotebookError::Source(number))?.get();
        // A raw value is a slice of the file, so its address gives its offset.
        let start = raw.as_ptr().addr() - file.as_ptr().addr();
        cells.push(CellSource::read(number, raw, start).ok_or(NotebookError::Source(number))?);
    }
    Ok(Contents { other_language, cells })
}

/// Tools put all sorts of things in metadata, and none of that makes the code unreadable.
fn metadata(raw: Option<&RawValue>) -> Metadata {
    raw.and_then(|raw| serde_json::from_str(raw.get()).ok()).unwrap_or_default()
}

fn kernel_language(metadata: &Metadata) -> Option<String> {
    for stated in [&metadata.kernelspec["language"], &metadata.language_info["name"]] {
        if let Some(language) = stated.as_str().filter(|language| !language.is_empty()) {
            return Some(language.to_owned());
        }
    }
    // A kernel's name is the user's choice, so only these defaults tell its language.
    match metadata.kernelspec["name"].as_str()? {
        "ir" => Some("R".to_owned()),
        "bash" => Some("bash".to_owned()),
        name if name.starts_with("julia-") => Some("julia".to_owned()),
        _ => None,
    }
}

fn is_python(language: &str) -> bool {
    let language = language.to_ascii_lowercase();
    language.contains("python") || language == "pyspark"
}
