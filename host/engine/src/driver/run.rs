//! One run over some jobs: the cache's outcomes and the workers', merged in the jobs' order.

use super::delivery::{Changes, FileOutcome, apply_baseline, keep_changed_rows, write_change};
use super::lookup::look_up;
use super::strikes::{MOST_FAILURES, Strikes};
use crate::baseline::Baseline;
use crate::cache::ProjectCache;
use crate::events::{Event, Events};
use crate::job::{Job, ProjectId, Task};
use crate::outcome::{Analysis, Outcome};
use crate::text::name_rules;
use crate::workers::{Pool, PoolEvent, Setup};
use prose_core::RuleId;
use std::ops::ControlFlow;

/// What a run works on. `setups` and `caches` are by [`ProjectId`].
pub(super) struct Run<'a> {
    pub task: Task,
    pub jobs: &'a [Job],
    pub changes: Changes,
    pub consume: &'a mut dyn FnMut(FileOutcome),
    pub setups: &'a mut [Setup],
    pub caches: &'a mut [Option<ProjectCache>],
    pub baselines: &'a mut [Baseline],
    pub events: &'a Events,
}

/// How far a run has come.
struct Position {
    /// The number of jobs whose outcomes have been delivered.
    done: usize,
    /// For each job, what the cache has, until that is delivered.
    cached: Vec<Option<Box<Analysis>>>,
    strikes: Strikes,
}

/// Rules that have failed too often in one project.
struct FailingRules {
    project: ProjectId,
    rules: Vec<RuleId>,
}

impl Run<'_> {
    pub fn finish(mut self, pool: &mut Pool) {
        let cached = look_up(self.caches, self.setups, self.task, self.jobs);
        if self.caches.iter().any(Option::is_some) {
            let hits = cached.iter().flatten().count();
            self.events.detail(format_args!("cache: has {hits} of {} files", cached.len()));
        }
        let mut position = Position { done: 0, cached, strikes: Strikes::default() };
        // Work that was done ahead with a rule that is now off is done again, so that the outcome
        // depends neither on which worker was faster nor on what was cached.
        while let Some(failing) = self.go_until_rules_fail(&mut position, pool) {
            for (job, cached) in self.jobs.iter().zip(&mut position.cached) {
                if job.project == failing.project {
                    *cached = None;
                }
            }
            self.switch_off(failing);
        }
    }

    fn go_until_rules_fail(
        &mut self,
        position: &mut Position,
        pool: &mut Pool,
    ) -> Option<FailingRules> {
        self.deliver_cached(position);
        let mut missed = Vec::new();
        for index in position.done..self.jobs.len() {
            if position.cached[index].is_none() {
                missed.push(&self.jobs[index]);
            }
        }
        let setups = self.setups.to_vec();
        let mut failing = None;
        pool.run(&setups, self.task, &missed, &mut |event| {
            let PoolEvent::Done(outcome) = event else {
                self.show_progress(position);
                return ControlFlow::Continue(());
            };
            failing = self.take_from_worker(position, outcome);
            if failing.is_some() {
                return ControlFlow::Break(());
            }
            self.deliver_cached(position);
            ControlFlow::Continue(())
        });
        failing
    }

    /// Delivers what the cache has, up to the next job that it lacks.
    fn deliver_cached(&mut self, position: &mut Position) {
        while let Some(analysis) = position.cached.get_mut(position.done).and_then(Option::take) {
            self.deliver(position, Outcome::Unchanged(analysis));
        }
    }

    fn take_from_worker(
        &mut self,
        position: &mut Position,
        outcome: Outcome,
    ) -> Option<FailingRules> {
        let job = &self.jobs[position.done];
        let project = job.project;
        if let Some(cache) = &mut self.caches[project.0]
            && self.setups[project.0].switched_off.is_empty()
        {
            cache.store(self.task, job, &outcome);
        }
        let rules = position.strikes.count(project, &outcome);
        self.deliver(position, outcome);
        if rules.is_empty() { None } else { Some(FailingRules { project, rules }) }
    }

    fn deliver(&mut self, position: &mut Position, mut outcome: Outcome) {
        let job = &self.jobs[position.done];
        let setup = &self.setups[job.project.0];
        if self.changes == Changes::Write {
            if let Outcome::Changed(_, change) = &outcome {
                for index in self.setups.iter().filter_map(|setup| setup.index.as_ref()) {
                    index.keep(job.path(), &change.old);
                }
            }
            outcome = write_change(job, outcome);
        }
        // The findings that get directives have been chosen beforehand.
        if self.task != Task::AddIgnores {
            let wanted = setup.project.baseline();
            let baseline = self.baselines.iter_mut().find(|open| Some(open.path()) == wanted);
            if let Some(baseline) = baseline {
                apply_baseline(baseline, setup, job, &mut outcome);
            }
            keep_changed_rows(job, &mut outcome);
        }
        (self.consume)(FileOutcome { job, registry: &setup.registry, outcome });
        position.done += 1;
        self.show_progress(position);
    }

    fn show_progress(&self, position: &Position) {
        if self.jobs.len() > 1 {
            self.events.send(Event::Progress { done: position.done, total: self.jobs.len() });
        }
    }

    fn switch_off(&mut self, failing: FailingRules) {
        let setup = &mut self.setups[failing.project.0];
        for rule in failing.rules {
            self.events.warn(format_args!(
                "{} has failed on {MOST_FAILURES} files, and is switched off for the rest of this run",
                name_rules(&setup.registry, &[rule])
            ));
            setup.switched_off.push(rule);
        }
    }
}
