//! The worker's side of the protocol.

use super::beacon::{Activity, Beacon};
use super::parent::{Indexes, Parent};
use super::protocol::{Batch, Refusal, Request, receive};
use super::runner::Runner;
use crate::index::Record;
use filedescriptor::{FileDescriptor, StdioDescriptor};
use prose_core::LoadError;
use prose_core::index::Inquiry;
use std::collections::HashMap;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::{io, thread};

/// Room for a rule that recurses through the deepest tree. Only what is used is ever resident.
const STACK: usize = 128 << 20;

/// The `main` of a worker process.
pub fn serve() -> ExitCode {
    if let Err(error) = listen() {
        eprintln!("worker: {error}");
    }
    // The parent has gone. A rule may be stuck, so no plugin's exit handler is given a turn.
    signal_hook::low_level::exit(0)
}

/// This thread only reads, so that it sees the parent's end whatever the rules are doing.
fn listen() -> Result<(), Box<dyn Error>> {
    let address = std::env::args_os().nth(2).ok_or("only prose itself starts workers")?;
    let beacon = Arc::new(Beacon::open(address.as_ref())?);
    // The pipes move out of the plugins' reach: they read nothing, and what they print is a log.
    let (nothing, _) = io::pipe()?;
    let mut requests = FileDescriptor::redirect_stdio(&nothing, StdioDescriptor::Stdin)?;
    let replies = FileDescriptor::redirect_stdio(&io::stderr(), StdioDescriptor::Stdout)?;
    let (queue, queued) = mpsc::channel();
    thread::Builder::new().name("rules".to_owned()).stack_size(STACK).spawn(move || {
        // The parent must see the pipe close, even after a panic in the host.
        let _ = catch_unwind(AssertUnwindSafe(|| answer(&Parent::new(queued, replies), &beacon)));
        signal_hook::low_level::exit(101)
    })?;
    while let Ok(request) = receive(&mut requests) {
        queue.send(request)?;
    }
    Ok(())
}

fn answer(parent: &Parent, beacon: &Arc<Beacon>) -> io::Result<()> {
    let mut runners = HashMap::new();
    let mut indexes = Indexes::default();
    while let Some(request) = parent.next_request() {
        match request {
            Request::Load { id, project, switched_off } => {
                let project = serde_json::from_str(&project)?;
                let reply = match Runner::load(project, &switched_off, beacon) {
                    Ok(runner) => {
                        let loaded = runner.describe();
                        runners.insert(id, runner);
                        Ok(loaded)
                    }
                    Err(error) => Err(refusal(error)),
                };
                beacon.show(Activity::Host);
                parent.reply(&reply)?;
            }
            Request::Run { task, jobs, views } => {
                let id = jobs.first().ok_or(io::ErrorKind::InvalidInput)?.project;
                let runner = runners.get_mut(&id).ok_or(io::ErrorKind::InvalidInput)?;
                let mut outcomes = Vec::with_capacity(jobs.len());
                for (index, job) in jobs.into_iter().enumerate() {
                    beacon.start(index, Activity::Parsing);
                    let inquiry = match &job.other_files {
                        Some(other_files) => Some(other_files.inquiry()),
                        None => {
                            views.get(index).map(|&view| Inquiry::new(indexes.of(view, parent)))
                        }
                    };
                    let mut outcome = runner.run(task, job, inquiry.clone());
                    if let (Some(analysis), Some(inquiry)) = (outcome.analysis_mut(), inquiry) {
                        analysis.consulted = Record::new(inquiry.consulted().ids());
                    }
                    outcomes.push(outcome);
                }
                parent.reply(&Batch { outcomes, inputs: runner.take_outside_inputs() })?;
            }
            Request::Facts(_) => return Err(io::ErrorKind::InvalidInput.into()),
        }
    }
    Ok(())
}

fn refusal(error: LoadError) -> Refusal {
    let message = error.to_string();
    match error {
        LoadError::Plugin { detail, .. } => Refusal { message, detail },
        _ => Refusal { message, detail: None },
    }
}
