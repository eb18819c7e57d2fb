//! What the parent and a worker say to each other: one request, one reply, each with its length first.

use crate::baseline::Fingerprint;
use prose_core::audit::Audit;
use prose_core::{ParseError, Registry, RuleId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io::{self, Read, Write};

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Builds the pipeline anew. The project is JSON, since options describe themselves.
    Load {
        project: String,
        switched_off: Vec<RuleId>,
    },
    Run(Vec<Job>),
}

/// The reply to [`Request::Load`]: an error has a message, and perhaps more for `--verbose`.
pub(super) type Loaded = Result<Registry, (String, Option<String>)>;

/// One file to work on.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub task: Task,
    /// Where the file is, from the working folder. It may be empty for text.
    pub path: OsString,
    pub input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    Check,
    /// Checks, and says what each rule took.
    Time,
    Format,
    Audit,
    /// Removes unused directives, and audits what is left.
    Clean,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Input {
    /// The file on disk, of about this size.
    Disk(u64),
    Text(String),
    /// Text that rules are told stands at this path, whatever is on disk.
    Placed {
        text: String,
        path: String,
        module: String,
        /// What the rules print is dropped.
        quiet: bool,
    },
}

/// What became of a job.
#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Done(Box<Done>),
    /// The file could not be read or decoded, for this reason.
    Unreadable(String),
    Unparsable(ParseError),
    /// The worker ended or was stopped. `how` follows the name of the rule, if one was running.
    Crashed {
        rule: Option<RuleId>,
        how: String,
    },
}

#[derive(Serialize, Deserialize)]
pub struct Done {
    /// The text that was read. It is left empty when nothing refers to it.
    pub text: String,
    /// Its `report` is that of any task. The rest is filled by audits only.
    pub audit: Audit,
    /// The bytes that were read, if there is a fixed text to put in their place.
    pub bytes: Vec<u8>,
    /// One for each lint finding, if the project has a baseline.
    pub fingerprints: Vec<Fingerprint>,
    pub times: Vec<(RuleId, std::time::Duration)>,
}

pub(super) fn send(to: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_extend(message, vec![0; 8]).map_err(io::Error::other)?;
    let length = frame.len() as u64 - 8;
    frame[..8].copy_from_slice(&length.to_le_bytes());
    to.write_all(&frame)
}

pub(super) fn receive<T: DeserializeOwned>(from: &mut impl Read) -> io::Result<T> {
    let mut length = [0; 8];
    from.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    // A worker whose memory is corrupt may say anything, so the length only bounds what is read.
    let mut frame = Vec::with_capacity(length.min(4 << 20) as usize);
    from.take(length).read_to_end(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
