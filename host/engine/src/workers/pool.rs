//! Spreads jobs over a worker for each core, and hands on the outcomes in the jobs' order.

use super::protocol::Loaded;
use super::worker::{LoadFailure, Setup, Worker};
use crate::events::Events;
use crate::job::{Job, ProjectId, Task};
use crate::outcome::Outcome;
use crate::project::Project;
use prose_core::OutsideInputs;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// The most batches that may wait for their turn, for each worker. It bounds the memory of a run.
const BATCHES_AHEAD: usize = 4;
/// How often [`PoolEvent::Waiting`] is sent.
const TICK: Duration = Duration::from_millis(100);

/// Beside its bytes, each file costs as much as this many.
const FILE_WEIGHT: u64 = 2 << 10;
const LIGHTEST_BATCH: u64 = 8 << 10;
const HEAVIEST_BATCH: u64 = 1 << 20;

pub(crate) enum PoolEvent {
    /// The next job is done.
    Done(Outcome),
    /// The next job is taking a while.
    Waiting,
}

pub(crate) type Listener<'a> = dyn FnMut(PoolEvent) -> ControlFlow<()> + 'a;

/// Workers that live from one run to the next.
pub(crate) struct Pool {
    /// There is at least one.
    workers: Vec<Worker>,
    cancel: Arc<AtomicBool>,
    events: Events,
}

/// Jobs of one project for the next free worker.
struct Assignment<'a> {
    jobs: &'a [&'a Job],
    /// A batch's outcomes are sent together, since each message wakes a thread.
    reply: Sender<Vec<Outcome>>,
}

impl Pool {
    /// It starts no process yet.
    pub fn new(events: Events) -> Self {
        let cancel = Arc::default();
        Self { workers: vec![Worker::new(Arc::clone(&cancel), events.clone())], cancel, events }
    }

    /// Loads a project in the first worker. The others follow when they get a job of it.
    pub fn load(&mut self, id: ProjectId, project: &Arc<Project>) -> Result<Loaded, LoadFailure> {
        self.workers[0].load(id, project, &[])
    }

    /// Runs `jobs`, whose projects are at their ids in `setups`, until `listener` breaks off.
    pub fn run(&mut self, setups: &[Setup], task: Task, jobs: &[&Job], listener: &mut Listener) {
        // For one file, starting a thread and waking it would be much of the run.
        if let [job] = jobs {
            self.workers[0].run(&setups[job.project.0], task, jobs, &mut |outcomes| {
                outcomes.into_iter().all(|outcome| listener(PoolEvent::Done(outcome)).is_continue())
            });
        } else if !jobs.is_empty() {
            self.run_on_all_cores(setups, task, jobs, listener);
        }
    }

    fn run_on_all_cores(
        &mut self,
        setups: &[Setup],
        task: Task,
        jobs: &[&Job],
        listener: &mut Listener,
    ) {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let batches = batches(jobs, cores);
        let needed = cores.min(batches.len());
        while self.workers.len() < needed {
            self.workers.push(Worker::new(Arc::clone(&self.cancel), self.events.clone()));
        }

        let (queue, assignments) = mpsc::channel();
        let assignments = Mutex::new(assignments);
        thread::scope(|scope| {
            for worker in &mut self.workers[..needed] {
                scope.spawn(|| take_assignments(worker, setups, task, &assignments));
            }
            if collect(&batches, queue, cores * BATCHES_AHEAD, listener).is_break() {
                self.cancel.store(true, Relaxed);
            }
        });
        if self.cancel.load(Relaxed) {
            // A watchdog may be about to kill any of them.
            self.end_processes();
            self.cancel.store(false, Relaxed);
        }
    }

    /// All that a project's plugins have said that they depend on, in any worker.
    pub fn outside_inputs(&self, id: ProjectId) -> OutsideInputs {
        let mut all = OutsideInputs::default();
        for worker in &self.workers {
            all.merge(worker.inputs.get(&id).cloned().unwrap_or_default());
        }
        all
    }

    /// Ends every process, and waits until what their plugins printed has been passed on.
    pub fn end_processes(&mut self) {
        // The system frees their memory side by side.
        for worker in &self.workers {
            worker.kill();
        }
        for worker in &mut self.workers {
            worker.end_process();
        }
    }
}

fn take_assignments(
    worker: &mut Worker,
    setups: &[Setup],
    task: Task,
    assignments: &Mutex<Receiver<Assignment>>,
) {
    while let Some(Assignment { jobs, reply }) = next_assignment(assignments) {
        let setup = &setups[jobs[0].project.0];
        if !worker.run(setup, task, jobs, &mut |outcomes| reply.send(outcomes).is_ok()) {
            return;
        }
    }
}

fn next_assignment<'a>(assignments: &Mutex<Receiver<Assignment<'a>>>) -> Option<Assignment<'a>> {
    assignments.lock().ok()?.recv().ok()
}

/// Hands out `batches`, at most `ahead` at a time, and gives their outcomes to `listener` in order.
fn collect<'a>(
    batches: &[&'a [&'a Job]],
    queue: Sender<Assignment<'a>>,
    ahead: usize,
    listener: &mut Listener,
) -> ControlFlow<()> {
    let mut not_handed_out = batches.iter();
    let mut awaited = VecDeque::new();
    for batch in batches {
        while awaited.len() < ahead
            && let Some(jobs) = not_handed_out.next()
        {
            let (reply, replies) = mpsc::channel();
            queue.send(Assignment { jobs, reply }).expect("the receiver outlives this");
            awaited.push_back(replies);
        }
        let replies = awaited.pop_front().expect("this batch has been handed out");
        await_batch(batch.len(), &replies, listener)?;
    }
    ControlFlow::Continue(())
}

fn await_batch(
    length: usize,
    replies: &Receiver<Vec<Outcome>>,
    listener: &mut Listener,
) -> ControlFlow<()> {
    let mut received = 0;
    while received < length {
        match replies.recv_timeout(TICK) {
            Ok(outcomes) => {
                received += outcomes.len();
                for outcome in outcomes {
                    listener(PoolEvent::Done(outcome))?;
                }
            }
            Err(RecvTimeoutError::Timeout) => listener(PoolEvent::Waiting)?,
            Err(RecvTimeoutError::Disconnected) => panic!("a worker's thread has panicked"),
        }
    }
    ControlFlow::Continue(())
}

/// Large batches save round trips, and small ones at the end let the workers finish together.
fn batches<'a>(jobs: &'a [&'a Job], cores: usize) -> Vec<&'a [&'a Job]> {
    let mut weight_left: u64 = jobs.iter().map(|job| weight(job)).sum();
    let mut batches = Vec::new();
    for mut rest in jobs.chunk_by(|a, b| a.project == b.project) {
        while !rest.is_empty() {
            let wanted = (weight_left / (4 * cores as u64)).clamp(LIGHTEST_BATCH, HEAVIEST_BATCH);
            let mut batch_weight = 0;
            let mut length = 0;
            while batch_weight < wanted && length < rest.len() {
                batch_weight += weight(rest[length]);
                length += 1;
            }
            batches.push(&rest[..length]);
            rest = &rest[length..];
            weight_left -= batch_weight;
        }
    }
    batches
}

fn weight(job: &Job) -> u64 {
    job.size().min(1 << 30) + FILE_WEIGHT
}
