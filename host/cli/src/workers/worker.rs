//! A worker that is replaced whenever it dies.

use super::beacon::Activity;
use super::process::{Death, Process};
use super::protocol::{Job, Loaded, Outcome, Request};
use crate::exit::Fatal;
use crate::output;
use crate::project::Project;
use prose_core::{Registry, RuleId};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Runs jobs in a process of its own, which has the project's plugins loaded.
pub struct Worker {
    project: Arc<Project>,
    registry: Arc<Registry>,
    process: Option<Process>,
    pub(super) switched_off: Vec<RuleId>,
    pub(super) cancel: Arc<AtomicBool>,
}

impl Worker {
    /// Starts a process and loads the plugins in it.
    pub fn start(project: Project) -> Result<Self, Fatal> {
        let mut worker = Self {
            project: Arc::new(project),
            registry: Arc::default(),
            process: None,
            switched_off: Vec::new(),
            cancel: Arc::default(),
        };
        worker.registry = Arc::new(worker.load()?);
        Ok(worker)
    }

    /// Gives the same process other settings or plugins. A library that it has loaded stays as it was.
    pub fn reconfigure(&mut self, project: Project) -> Result<(), Fatal> {
        self.project = Arc::new(project);
        self.registry = Arc::new(self.load()?);
        Ok(())
    }

    /// From now on these rules do not run, and all others do.
    pub fn switch_off(&mut self, rules: &[RuleId]) {
        if self.switched_off != rules {
            self.switched_off = rules.to_vec();
            // A process that fails here is replaced by the next job, which then reports the cause.
            let _ = self.process.is_some() && self.load().is_ok();
        }
    }

    /// Another worker like this one. Its process starts with its first job.
    pub(super) fn sibling(&self) -> Self {
        Self {
            project: Arc::clone(&self.project),
            registry: Arc::clone(&self.registry),
            process: None,
            switched_off: self.switched_off.clone(),
            cancel: Arc::clone(&self.cancel),
        }
    }

    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn registry(&self) -> &Arc<Registry> {
        &self.registry
    }

    fn load(&mut self) -> Result<Registry, Fatal> {
        let spawn = || Process::spawn(self.project.rule_timeout(), Arc::clone(&self.cancel));
        let mut process = (self.process.take().map_or_else(spawn, Ok))
            .map_err(|error| Fatal::usage(format!("cannot start a worker process: {error}")))?;
        let project = serde_json::to_string(&*self.project)?;
        process.ask(&Request::Load { project, switched_off: self.switched_off.clone() });
        match process.reply::<Loaded>() {
            Ok(Ok(registry)) => {
                self.process = Some(process);
                Ok(registry)
            }
            Ok(Err((message, Some(detail)))) if output::is_verbose() => {
                Err(Fatal::usage(format!("{message}\n{detail}")))
            }
            Ok(Err((message, _))) => Err(Fatal::usage(message)),
            Err(Death { item, activity, how }) => {
                let plugin =
                    self.project.plugins.get(item).filter(|_| activity == Activity::Loading);
                Err(Fatal::usage(match plugin.map(|plugin| &plugin.config.path) {
                    Some(path) => {
                        format!("plugin `{path}` {how} while loading\nMend it, or run without it")
                    }
                    None => format!("a worker process {how} as it started"),
                }))
            }
        }
    }

    /// Runs one job. A crash is its outcome, and the next job gets a new process.
    pub fn run(&mut self, job: Job) -> Outcome {
        let mut outcome = None;
        self.run_all(&[job], &mut |mut one| {
            outcome = one.pop();
            true
        });
        outcome.expect("every job has an outcome")
    }

    /// Runs jobs, and hands on their outcomes in order for as long as `deliver` returns true.
    pub(super) fn run_all(
        &mut self,
        mut jobs: &[Job],
        deliver: &mut dyn FnMut(Vec<Outcome>) -> bool,
    ) -> bool {
        while !jobs.is_empty() {
            if self.cancel.load(Relaxed) {
                return false;
            }
            let (index, crash) = match self.attempt(jobs) {
                Ok(outcomes) => return deliver(outcomes),
                Err(crash) => crash,
            };
            // The replies to the jobs before the fatal one went down with the process.
            if !self.run_all(&jobs[..index], deliver) || !deliver(vec![crash]) {
                return false;
            }
            jobs = &jobs[index + 1..];
        }
        true
    }

    fn attempt(&mut self, jobs: &[Job]) -> Result<Vec<Outcome>, (usize, Outcome)> {
        let crashed = |how| Outcome::Crashed { rule: None, how };
        if self.process.is_none() {
            let loaded =
                self.load().map_err(|error| (0, crashed(format!("could not start: {error}"))))?;
            if !loaded.slugs().eq(self.registry.slugs()) {
                self.process = None;
                return Err((0, crashed("found that the plugins' rules have changed".to_owned())));
            }
        }
        let mut process = self.process.take().expect("it was just loaded");
        process.ask(&Request::Run(jobs.to_vec()));
        let outcomes = process.reply().map_err(|Death { item, activity, how }| {
            let outcome = match activity {
                Activity::Rule(rule) if rule.index() < self.registry.iter().len() => {
                    Outcome::Crashed { rule: Some(rule), how }
                }
                Activity::Parsing => Outcome::Unreadable(format!(
                    "the parser {how}, most likely out of memory: exclude the file"
                )),
                _ => crashed(how),
            };
            (item.min(jobs.len() - 1), outcome)
        })?;
        self.process = Some(process);
        Ok(outcomes)
    }
}
