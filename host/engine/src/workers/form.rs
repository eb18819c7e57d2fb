//! In a worker: a job's input as a source, and a fixed text in the form that the input had.

use crate::files::{Digest, read};
use crate::job::{Input, Task, name_of};
use crate::outcome::{Analysis, Change, Outcome};
use prose_core::notebook::{self, Notebook};
use prose_core::{Source, encoding};
use std::fmt::Display;
use std::path::Path;

/// What a source was made from, as far as that is needed to write it back.
pub(super) enum Form {
    /// The input was text, or the task changes nothing.
    Text,
    /// The bytes of a Python file, in any encoding.
    Encoded(Vec<u8>),
    Notebook(Box<Notebook>),
}

/// Reads and parses a job's input. If that fails, the error is the job's outcome.
///
/// The digest of the bytes that were read goes to `digest_to`, if that is given.
pub(super) fn open(
    path: &Path,
    input: Input,
    task: Task,
    digest_to: Option<&mut Option<Digest>>,
) -> Result<(Source, Form), Outcome> {
    let bytes = match input {
        Input::Text(text) => {
            return Ok((Source::parse(text).map_err(Outcome::Unparsable)?, Form::Text));
        }
        Input::Bytes(bytes) => bytes,
        Input::Disk(state) => {
            read::file(path, state.size).map_err(|error| Outcome::Unreadable(error.to_string()))?
        }
    };
    if let Some(digest) = digest_to {
        *digest = Some(Digest::of(&bytes));
    }
    if notebook::is_notebook(path) {
        return open_notebook(bytes);
    }
    let form = if task.may_change_text() { Form::Encoded(bytes.clone()) } else { Form::Text };
    let text = encoding::decode(bytes).map_err(|error| Outcome::Undecodable(error.to_string()))?;
    Ok((Source::parse(text).map_err(Outcome::Unparsable)?, form))
}

fn open_notebook(bytes: Vec<u8>) -> Result<(Source, Form), Outcome> {
    let notebook =
        Notebook::read(bytes).map_err(|error| Outcome::Undecodable(error.to_string()))?;
    if let Some(language) = notebook.other_language() {
        return Err(Outcome::OtherLanguage(language.to_owned()));
    }
    let error = match notebook.source() {
        Ok(source) => return Ok((source, Form::Notebook(Box::new(notebook)))),
        Err(error) => error,
    };
    let map = notebook.map();
    Err(match map.cell_at(error.range.start).zip(map.file_position(error.range.start)) {
        Some((cell, in_file)) => Outcome::UnparsableCell { error, cell: cell.number, in_file },
        None => Outcome::Unparsable(error),
    })
}

impl Form {
    /// The outcome of an analysis, with the new bytes if it has a fixed text.
    pub fn outcome(self, analysis: Box<Analysis>, path: &Path) -> Outcome {
        match (self, &analysis.report().fixed) {
            (Self::Notebook(notebook), _) => notebook_outcome(&notebook, analysis, path),
            (_, None) => Outcome::Unchanged(analysis),
            (Self::Text, Some(_)) => Outcome::Changed(analysis, Change::default()),
            (Self::Encoded(old), Some(fixed)) => match encoding::encode(&old, fixed) {
                Ok(new) => Outcome::Changed(analysis, Change { old, new }),
                Err(error) => not_written(analysis, path, error),
            },
        }
    }
}

fn notebook_outcome(notebook: &Notebook, mut analysis: Box<Analysis>, path: &Path) -> Outcome {
    let has_ranges = !std::mem::take(&mut analysis.original).is_empty();
    let Some(fixed) = &analysis.report().fixed else {
        analysis.cells = has_ranges.then(|| notebook.map().clone());
        return Outcome::Unchanged(analysis);
    };
    match notebook.rewritten(fixed) {
        Ok(new) => {
            analysis.cells = Some(new.map().clone());
            let change = Change { old: notebook.file().into(), new: new.file().into() };
            Outcome::Changed(analysis, change)
        }
        Err(error) => {
            // They count in a text that cannot be split into cells, so they have no place.
            analysis.audit.report.findings.clear();
            analysis.audit.report.unreported.clear();
            analysis.audit.directives.clear();
            analysis.fingerprints.clear();
            not_written(analysis, path, error)
        }
    }
}

fn not_written(analysis: Box<Analysis>, path: &Path, cause: impl Display) -> Outcome {
    Outcome::NotWritten(analysis, format!("{}: {cause}", name_of(path)))
}
