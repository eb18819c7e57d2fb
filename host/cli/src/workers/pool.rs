//! Spreads jobs over a worker for each core, and hands on the outcomes in the jobs' order.

use super::{Input, Job, Outcome, Worker};
use crate::output::{self, Progress};
use prose_core::{Cause, RuleId};
use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A rule is switched off once it has failed on this many files.
const STRIKES: usize = 5;

/// The most batches that may wait for their turn, for each worker. It bounds the memory of a run.
const AHEAD: usize = 4;

pub struct Pool {
    first: Worker,
    strikes: BTreeMap<RuleId, usize>,
}

/// What is done with each outcome. It is told the rules that were switched off before that job.
type Consume<'a> = dyn FnMut(&Job, Outcome, &[RuleId]) -> ControlFlow<()> + 'a;

/// A batch's outcomes are sent together, since each message wakes a thread.
type Reply = mpsc::Sender<Vec<Outcome>>;

enum Stop {
    Finished,
    /// This many jobs are done, and the last one showed that a rule keeps failing.
    Restart(usize),
}

impl Pool {
    pub fn new(first: Worker) -> Self {
        Self { first, strikes: BTreeMap::new() }
    }

    pub fn run(mut self, mut jobs: &[Job], consume: &mut Consume) {
        // For one file, starting a thread and waking it would be much of the run.
        if let [job] = jobs {
            let _ = consume(job, self.first.run(job.clone()), &[]);
            return;
        }
        let mut progress = Progress::new(jobs.len());
        // Work that was done ahead with a rule that is now off is done again, so that the outcome
        // does not depend on which worker was faster.
        while let Stop::Restart(done) = self.round(jobs, &mut progress, consume) {
            jobs = &jobs[done..];
            let failing = self.strikes.iter().filter(|(_, strikes)| **strikes >= STRIKES);
            self.first.switched_off = failing.map(|(rule, _)| *rule).collect();
            self.first.cancel = Default::default();
        }
    }

    fn round(&mut self, jobs: &[Job], progress: &mut Progress, consume: &mut Consume) -> Stop {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let batches = batches(jobs, cores);
        let (queue, queued) = mpsc::channel::<(&[Job], Reply)>();
        let queued = Mutex::new(queued);
        thread::scope(|scope| {
            for nth in 0..cores.min(batches.len()) {
                let (mut worker, queued) = (self.first.sibling(), &queued);
                if nth == 0 {
                    std::mem::swap(&mut worker, &mut self.first);
                }
                scope.spawn(move || {
                    let next = || queued.lock().ok()?.recv().ok();
                    while let Some((batch, reply)) = next() {
                        if !worker.run_all(batch, &mut |some| reply.send(some).is_ok()) {
                            break;
                        }
                    }
                });
            }
            let stop = self.collect(&batches, queue, cores * AHEAD, progress, consume);
            self.first.cancel.store(true, Relaxed);
            stop
        })
    }

    fn collect<'a>(
        &mut self,
        batches: &[&'a [Job]],
        queue: mpsc::Sender<(&'a [Job], Reply)>,
        ahead: usize,
        progress: &mut Progress,
        consume: &mut Consume,
    ) -> Stop {
        let mut submitted = batches.iter().map(|&batch| {
            let (reply, replies) = mpsc::channel();
            queue.send((batch, reply)).expect("the queue outlives this");
            (batch, replies)
        });
        let mut waiting: VecDeque<_> = submitted.by_ref().take(ahead).collect();
        let mut done = 0;
        while let Some((batch, replies)) = waiting.pop_front() {
            let mut ready = Vec::new().into_iter();
            for job in batch {
                let outcome = loop {
                    if let Some(outcome) = ready.next() {
                        break outcome;
                    }
                    match replies.recv_timeout(Duration::from_millis(100)) {
                        Ok(outcomes) => ready = outcomes.into_iter(),
                        Err(RecvTimeoutError::Timeout) => progress.advance(0),
                        Err(RecvTimeoutError::Disconnected) => {
                            panic!("a worker's thread has panicked")
                        }
                    }
                };
                let worn_out = self.count_strikes(&outcome);
                done += 1;
                progress.advance(1);
                if consume(job, outcome, &self.first.switched_off).is_break() {
                    return Stop::Finished;
                }
                for &rule in &worn_out {
                    let who = output::name_rules(self.first.registry(), &[rule]);
                    output::warning(format!(
                        "{who} has failed on {STRIKES} files, and is switched off for the rest of this run"
                    ));
                }
                if !worn_out.is_empty() {
                    return Stop::Restart(done);
                }
            }
            waiting.extend(submitted.next());
        }
        Stop::Finished
    }

    /// Returns the rules that this outcome wears out. A bad fix is no strike: the rule still finds things.
    fn count_strikes(&mut self, outcome: &Outcome) -> Vec<RuleId> {
        let mut failed: Vec<RuleId> = match outcome {
            Outcome::Crashed { rule, .. } => rule.iter().copied().collect(),
            Outcome::Done(done) => (done.audit.report.failures.iter())
                .filter(|failure| matches!(failure.cause, Cause::Panic(_) | Cause::BadOutput(_)))
                .flat_map(|failure| failure.rules.iter().copied())
                .collect(),
            Outcome::Unreadable(_) | Outcome::Unparsable(_) => Vec::new(),
        };
        failed.retain(|&rule| {
            let strikes = self.strikes.entry(rule).or_default();
            *strikes += 1;
            *strikes == STRIKES
        });
        failed
    }
}

/// Large batches save round trips, and small ones at the end let the workers finish together.
fn batches(mut jobs: &[Job], cores: usize) -> Vec<&[Job]> {
    let weight = |job: &Job| match &job.input {
        Input::Disk(size) => (*size).min(1 << 30) + 2048,
        Input::Text(text) | Input::Placed { text, .. } => text.len() as u64 + 2048,
    };
    let mut left: u64 = jobs.iter().map(weight).sum();
    let mut batches = Vec::new();
    while !jobs.is_empty() {
        let floor = left.saturating_sub((left / (4 * cores as u64)).clamp(8 << 10, 1 << 20));
        let mut length = 0;
        while left > floor {
            left -= weight(&jobs[length]);
            length += 1;
        }
        batches.extend(jobs.split_off(..length));
    }
    batches
}
