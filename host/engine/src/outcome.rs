//! The ways in which work on a file can end.

use crate::baseline::Fingerprint;
use crate::files::Digest;
use crate::index::Record;
use prose_core::audit::Audit;
use prose_core::notebook::CellMap;
use prose_core::{ParseError, Position, Report, RuleId};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// What became of a job.
#[derive(Serialize, Deserialize)]
pub enum Outcome {
    /// The rules ran, and the text stays as it is.
    Unchanged(Box<Analysis>),
    /// The rules changed the text. If the run writes files, the new text is on disk.
    Changed(Box<Analysis>, Change),
    /// The rules changed the text, and it could not be saved. The message starts with the path.
    NotWritten(Box<Analysis>, String),
    /// The file could not be read, for this reason.
    Unreadable(String),
    /// Its bytes are no text, or no notebook, for this reason.
    Undecodable(String),
    Unparsable(ParseError),
    /// A notebook's cell does not parse. The error's position counts within that cell.
    UnparsableCell {
        error: ParseError,
        cell: usize,
        in_file: Position,
    },
    /// It is a notebook whose kernel has this language, so no rule ran.
    OtherLanguage(String),
    Crashed(Crash),
}

impl Outcome {
    /// What the rules found, if they ran to the end.
    pub fn analysis(&self) -> Option<&Analysis> {
        match self {
            Self::Unchanged(analysis)
            | Self::Changed(analysis, _)
            | Self::NotWritten(analysis, _) => Some(analysis),
            _ => None,
        }
    }

    pub(crate) fn analysis_mut(&mut self) -> Option<&mut Analysis> {
        match self {
            Self::Unchanged(analysis)
            | Self::Changed(analysis, _)
            | Self::NotWritten(analysis, _) => Some(analysis),
            _ => None,
        }
    }
}

/// What the rules made of one file.
#[derive(Default, Serialize, Deserialize)]
pub struct Analysis {
    /// Its `report` is that of any task. The rest is filled by audits only.
    pub audit: Audit,
    /// The text that was read. For a file on disk, the lines that no range touches may be left empty.
    pub(crate) original: String,
    /// Of the bytes that were read, if the job is cached.
    pub(crate) content: Option<Digest>,
    /// A notebook has this in place of `original`, with any fixes applied.
    pub(crate) cells: Option<CellMap>,
    /// One for each lint finding, if the project has a baseline.
    pub fingerprints: Vec<Fingerprint>,
    /// What each rule took, for [`Task::Time`](crate::Task::Time).
    pub rule_times: Vec<(RuleId, Duration)>,
    /// How many findings the baseline has taken out of the report.
    pub hidden_by_baseline: usize,
    /// What the rules' answers about other modules rest on.
    pub consulted: Record,
}

impl Analysis {
    pub fn report(&self) -> &Report {
        &self.audit.report
    }

    /// The text that the ranges of findings and directives are in.
    pub fn text(&self) -> &str {
        match &self.cells {
            Some(cells) => cells.text(),
            None => self.report().fixed.as_ref().unwrap_or(&self.original),
        }
    }

    /// If the file is a notebook, where the offsets of [`Analysis::text`] are in it.
    pub fn cells(&self) -> Option<&CellMap> {
        self.cells.as_ref()
    }
}

/// A file's bytes before and after, in its own encoding. They are empty for a job that was given
/// [`Input::Text`](crate::Input::Text).
#[derive(Default, Serialize, Deserialize)]
pub struct Change {
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// The end of a worker that had a job.
#[derive(Debug, Serialize, Deserialize)]
pub struct Crash {
    /// The rule that was running, if one was.
    pub rule: Option<RuleId>,
    pub cause: CrashCause,
}

/// Why a worker gave no answer. The text follows the name of whoever was running.
#[derive(Debug, thiserror::Error, Serialize, Deserialize)]
pub enum CrashCause {
    #[error("timed out after {} s (`rule-timeout`)", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("made its process exit with code {0}")]
    Exited(i32),
    /// The system ended it. The text names the signal or the exception.
    #[error("crashed ({0})")]
    Killed(String),
    #[error("was lost ({0})")]
    Lost(String),
    #[error("could not start: {0}")]
    NotStarted(String),
    #[error("found that the plugins' rules have changed")]
    RulesChanged,
}
