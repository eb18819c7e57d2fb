//! The driver: its projects, and a run over their jobs.

use super::delivery::{Changes, FileOutcome, apply_baseline, write_change};
use super::strikes::{MOST_FAILURES, Strikes};
use crate::baseline::{Baseline, Update};
use crate::error::Error;
use crate::events::{Event, Events};
use crate::files::write::WriteError;
use crate::index::ProjectIndex;
use crate::job::{Job, ProjectId, Task};
use crate::outcome::Outcome;
use crate::project::Project;
use crate::text::name_rules;
use crate::workers::{LoadFailure, Pool, PoolEvent, Setup};
use prose_core::{Registry, RuleId};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

/// Has loaded projects and the workers for them. It may do any number of runs.
pub struct Driver {
    /// By [`ProjectId`].
    setups: Vec<Setup>,
    pool: Pool,
    baselines: Vec<Baseline>,
    baseline_update: Option<Update>,
    warned: Vec<String>,
    events: Events,
}

/// Rules that have failed too often in one project.
struct FailingRules {
    project: ProjectId,
    rules: Vec<RuleId>,
}

impl Driver {
    pub fn new(events: Events) -> Self {
        Self {
            setups: Vec::new(),
            pool: Pool::new(events.clone()),
            baselines: Vec::new(),
            baseline_update: None,
            warned: Vec::new(),
            events,
        }
    }

    /// Has runs change the baselines of the projects that are added from now on.
    pub fn update_baselines(&mut self, update: Option<Update>) {
        self.baseline_update = update;
    }

    pub fn events(&self) -> &Events {
        &self.events
    }

    /// Loads a project, so that every mistake in its set-up shows before any file is touched.
    pub fn add(&mut self, project: Project) -> Result<ProjectId, Error> {
        let id = ProjectId(self.setups.len());
        let setup = self.load(id, project)?;
        self.setups.push(setup);
        Ok(id)
    }

    /// Gives a project other settings or plugins, in the same process.
    pub fn replace(&mut self, id: ProjectId, project: Project) -> Result<(), Error> {
        self.setups[id.0] = self.load(id, project)?;
        Ok(())
    }

    fn load(&mut self, id: ProjectId, project: Project) -> Result<Setup, Error> {
        let project = Arc::new(project);
        let loaded = self.pool.load(id, &project).inspect_err(|failure| {
            if let LoadFailure::Refused { detail: Some(detail), .. } = failure {
                self.events.detail(detail);
            }
        })?;
        for warning in loaded.warnings {
            self.warn_once(warning);
        }
        if let Some(path) = project.baseline()
            && !self.baselines.iter().any(|open| open.path() == path)
        {
            self.baselines.push(Baseline::open(path, self.baseline_update)?);
        }
        Ok(Setup {
            project,
            registry: Arc::new(loaded.registry),
            switched_off: Vec::new(),
            index: None,
        })
    }

    /// Several projects may share the plugin or the setting that a warning is about.
    pub(super) fn warn_once(&mut self, warning: String) {
        if !self.warned.contains(&warning) {
            self.events.warn(&warning);
            self.warned.push(warning);
        }
    }

    pub fn project(&self, id: ProjectId) -> &Project {
        &self.setups[id.0].project
    }

    pub fn registry(&self, id: ProjectId) -> &Arc<Registry> {
        &self.setups[id.0].registry
    }

    /// Whether a rule that runs in the project asks about other modules, and so needs an index.
    pub fn follows_imports(&self, id: ProjectId) -> bool {
        self.registry(id).iter().any(|(_, rule)| rule.enabled && rule.description.follows_imports)
    }

    /// From now on, the project's rules see other modules as `index` has them.
    pub fn set_index(&mut self, id: ProjectId, index: Arc<ProjectIndex>) {
        self.setups[id.0].index = Some(index);
    }

    pub fn index(&self, id: ProjectId) -> Option<&Arc<ProjectIndex>> {
        self.setups[id.0].index.as_ref()
    }

    pub fn has_baseline(&self) -> bool {
        !self.baselines.is_empty()
    }

    /// From now on these rules of the project do not run, and all others do.
    pub fn switch_off(&mut self, id: ProjectId, rules: &[RuleId]) {
        self.setups[id.0].switched_off = rules.to_vec();
    }

    /// Does one job, and writes nothing.
    pub fn run_one(&mut self, task: Task, job: &Job) -> Outcome {
        let mut outcome = None;
        self.run(task, std::slice::from_ref(job), Changes::Return, &mut |file| {
            outcome = Some(file.outcome);
        });
        outcome.expect("every job has an outcome")
    }

    /// Does `task` for every job, and gives the outcomes to `consume` in the same order.
    ///
    /// It always runs to the end, so what is written does not depend on who is listening.
    pub fn run(
        &mut self,
        task: Task,
        jobs: &[Job],
        changes: Changes,
        consume: &mut dyn FnMut(FileOutcome),
    ) {
        let mut run = Run { task, jobs, changes, done: 0, strikes: Strikes::default(), consume };
        // Work that was done ahead with a rule that is now off is done again, so that the outcome
        // does not depend on which worker was faster.
        while let Some(failing) = self.run_until_rules_fail(&mut run) {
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

    fn run_until_rules_fail(&mut self, run: &mut Run) -> Option<FailingRules> {
        let jobs_left: Vec<&Job> = run.jobs[run.done..].iter().collect();
        let mut failing = None;
        self.pool.run(&self.setups, run.task, &jobs_left, &mut |event| {
            if let PoolEvent::Done(outcome) = event {
                failing = run.deliver_next(outcome, &self.setups, &mut self.baselines);
            }
            if run.jobs.len() > 1 {
                self.events.send(Event::Progress { done: run.done, total: run.jobs.len() });
            }
            if failing.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        failing
    }

    /// Ends the workers. All that their plugins printed has then been passed on.
    pub fn stop_workers(&mut self) {
        self.pool.end_processes();
    }

    /// Writes the baselines that were to be updated, after a run over `paths`.
    ///
    /// For each, it says what has changed.
    pub fn save_baselines(&mut self, paths: &[PathBuf]) -> Vec<Result<String, WriteError>> {
        let mut results = Vec::new();
        for baseline in self.baselines.drain(..) {
            let users =
                self.setups.iter().filter(|one| one.project.baseline() == Some(baseline.path()));
            let registries: Vec<&Registry> = users.map(|setup| &*setup.registry).collect();
            results.extend(baseline.save(paths, &registries).transpose());
        }
        results
    }
}

/// One call of [`Driver::run`].
struct Run<'a> {
    task: Task,
    jobs: &'a [Job],
    changes: Changes,
    /// How many of the jobs' outcomes have been delivered.
    done: usize,
    strikes: Strikes,
    consume: &'a mut dyn FnMut(FileOutcome),
}

impl Run<'_> {
    fn deliver_next(
        &mut self,
        mut outcome: Outcome,
        setups: &[Setup],
        baselines: &mut [Baseline],
    ) -> Option<FailingRules> {
        let job = &self.jobs[self.done];
        let setup = &setups[job.project.0];
        self.done += 1;
        let rules = self.strikes.count(job.project, &outcome);

        if self.changes == Changes::Write {
            if let Outcome::Changed(_, change) = &outcome {
                for index in setups.iter().filter_map(|setup| setup.index.as_ref()) {
                    index.keep(job.path(), &change.old);
                }
            }
            outcome = write_change(job, outcome);
        }
        let wanted = setup.project.baseline();
        if let Some(baseline) = baselines.iter_mut().find(|open| Some(open.path()) == wanted) {
            apply_baseline(baseline, setup, job, &mut outcome);
        }
        (self.consume)(FileOutcome { job, registry: &setup.registry, outcome });

        if rules.is_empty() { None } else { Some(FailingRules { project: job.project, rules }) }
    }
}
