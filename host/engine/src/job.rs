//! What a front end asks the driver to do.

use crate::changed_rows::ChangedRows;
use crate::files::FileState;
use crate::workspace::Place;
use prose_core::harness::unstable::OtherFiles;
use prose_core::{Position, RuleId};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::ffi::OsString;
use std::path::Path;

/// What is done with each file of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    Check,
    /// Checks, and says what each rule took.
    Time,
    Format,
    Audit,
    /// Audits without the trial of `format`, for a text that someone is typing.
    QuickAudit,
    /// Removes unused directives, and audits what is left.
    Clean,
    /// Writes directives for lint findings, and reports those that take none.
    AddIgnores,
}

impl Task {
    /// Whether the cache keeps its outcomes.
    pub fn is_cached(self) -> bool {
        matches!(self, Self::Check | Self::Format)
    }

    pub fn may_change_text(self) -> bool {
        matches!(self, Self::Format | Self::Clean | Self::AddIgnores)
    }
}

/// One of the projects that a driver has loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ProjectId(pub(crate) usize);

/// One file to work on.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub project: ProjectId,
    /// Where the file is, from the working folder. It is empty for a text with no name.
    pub path: OsString,
    pub place: Place,
    pub input: Input,
    /// What the rules print is dropped.
    pub is_muted: bool,
    /// The cache will want the digest of what is read.
    pub(crate) is_cached: bool,
    /// Only the findings on these rows are reported. Workers do not need them.
    #[serde(skip)]
    pub(crate) changed_rows: Option<ChangedRows>,
    pub(crate) ignores: Ignores,
    /// For a test case: the modules that it can import, in the place of the project's.
    pub other_files: Option<OtherFiles>,
}

/// What [`Task::AddIgnores`] writes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Ignores {
    pub reason: Option<String>,
    /// The findings to suppress, unless that is all of them.
    pub only: Option<Vec<(RuleId, Position)>>,
}

/// Where a job's code comes from.
#[derive(Clone, Serialize, Deserialize)]
pub enum Input {
    /// The file on disk, which was in this state when it was found.
    Disk(FileState),
    /// Bytes that stand for the file, such as standard input.
    Bytes(Vec<u8>),
    /// A text that is already decoded, such as an editor's buffer.
    Text(String),
}

impl Job {
    pub fn new(project: ProjectId, path: impl Into<OsString>, place: Place, input: Input) -> Self {
        Self {
            project,
            path: path.into(),
            place,
            input,
            is_muted: false,
            is_cached: false,
            changed_rows: None,
            ignores: Ignores::default(),
            other_files: None,
        }
    }

    pub fn path(&self) -> &Path {
        self.path.as_ref()
    }

    /// In bytes.
    pub fn size(&self) -> u64 {
        match &self.input {
            Input::Disk(state) => state.size,
            Input::Bytes(bytes) => bytes.len() as u64,
            Input::Text(text) => text.len() as u64,
        }
    }
}

/// How messages name the file of a job.
pub fn name_of(path: &Path) -> Cow<'_, str> {
    if path.as_os_str().is_empty() {
        return "<stdin>".into();
    }
    let name = path.to_string_lossy();
    // Output is the same on every system, and `patch` and `git apply` take only `/`.
    if cfg!(windows) { name.replace('\\', "/").into() } else { name }
}
