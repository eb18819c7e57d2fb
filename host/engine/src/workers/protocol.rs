//! What the parent and a worker say to each other: one request, one reply, each with its length first.
//!
//! Before it replies to jobs, a worker may ask for facts about other modules.

use crate::index::{EncodedFact, View};
use crate::job::{Job, ProjectId, Task};
use crate::outcome::Outcome;
use prose_core::index::Part;
use prose_core::{OutsideInputs, Registry, RuleId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::{self, Read, Write};

/// The first argument of a worker.
pub const ARGUMENT: &str = "--worker";

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Builds a project's pipeline anew. The reply is a `Result<Loaded, Refusal>`.
    Load {
        id: ProjectId,
        /// As JSON, since options describe themselves.
        project: String,
        switched_off: Vec<RuleId>,
    },
    /// Does jobs of one project. The reply is a [`Batch`].
    Run {
        task: Task,
        jobs: Vec<Job>,
        /// One for each job, or none if the project has no index.
        views: Vec<View>,
    },
    /// The answer to a [`Fetch`].
    Facts(Vec<EncodedFact>),
}

/// All that a worker sends.
#[derive(Serialize, Deserialize)]
pub(super) enum Reply<T> {
    Done(T),
    Fetch(Fetch),
}

/// Asks for one part of some modules.
#[derive(Serialize, Deserialize)]
pub(super) struct Fetch {
    pub view: View,
    pub part: Part,
    pub modules: Vec<String>,
}

/// What a project's plugins offer.
#[derive(Serialize, Deserialize)]
pub struct Loaded {
    pub registry: Registry,
    pub warnings: Vec<String>,
    pub inputs: OutsideInputs,
}

/// Why a project's pipeline cannot be built.
#[derive(Serialize, Deserialize)]
pub(super) struct Refusal {
    pub message: String,
    /// More than most readers want.
    pub detail: Option<String>,
}

/// The answer to several jobs.
#[derive(Serialize, Deserialize)]
pub(super) struct Batch {
    pub outcomes: Vec<Outcome>,
    /// What the plugins have said that these outcomes depend on.
    pub inputs: OutsideInputs,
}

const LENGTH_BYTES: usize = size_of::<u64>();

pub(super) fn send(to: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame =
        postcard::to_extend(message, vec![0; LENGTH_BYTES]).map_err(io::Error::other)?;
    let length = (frame.len() - LENGTH_BYTES) as u64;
    frame[..LENGTH_BYTES].copy_from_slice(&length.to_le_bytes());
    to.write_all(&frame)
}

pub(super) fn receive<T: DeserializeOwned>(from: &mut impl Read) -> io::Result<T> {
    let mut length = [0; LENGTH_BYTES];
    from.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    // A worker whose memory is corrupt may say anything, so the length only bounds what is read.
    let mut frame = Vec::with_capacity(length.min(4 << 20) as usize);
    from.take(length).read_to_end(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
