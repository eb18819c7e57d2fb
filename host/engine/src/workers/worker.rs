//! A worker that is replaced whenever it dies.

use super::beacon::Activity;
use super::process::{Death, Process};
use super::protocol::{Batch, Loaded, Refusal, Request};
use crate::events::Events;
use crate::index::ProjectIndex;
use crate::job::{Job, ProjectId, Task};
use crate::outcome::{Crash, CrashCause, Outcome};
use crate::project::Project;
use prose_core::{OutsideInputs, Registry, RuleId};
use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Why a project's plugins could not be loaded.
#[derive(Debug, thiserror::Error)]
pub enum LoadFailure {
    #[error("cannot start a worker process: {0}")]
    NoProcess(#[from] io::Error),
    /// A plugin, or the configuration for it, was refused. `detail` is for `--verbose`.
    #[error("{message}")]
    Refused { message: String, detail: Option<String> },
    #[error("plugin `{plugin}` {cause} while loading\nMend it, or run without it")]
    PluginCrashed { plugin: String, cause: CrashCause },
    #[error("a worker process {0} as it started")]
    WorkerCrashed(CrashCause),
}

/// A project as workers are to run it. After any change to it, they load it again.
#[derive(Clone)]
pub(crate) struct Setup {
    pub project: Arc<Project>,
    pub registry: Arc<Registry>,
    pub switched_off: Vec<RuleId>,
    /// Without one, rules that follow imports find no other module.
    pub index: Option<Arc<ProjectIndex>>,
}

/// What a process has loaded under one id.
struct InProcess {
    project: Arc<Project>,
    switched_off: Vec<RuleId>,
}

/// Runs jobs in a process of its own, which starts when it is first needed.
pub(super) struct Worker {
    process: Option<Process>,
    loaded: HashMap<ProjectId, InProcess>,
    /// What each project's plugins have said that they depend on.
    pub inputs: HashMap<ProjectId, OutsideInputs>,
    cancel: Arc<AtomicBool>,
    events: Events,
}

/// The job that a process died on.
struct FatalJob {
    index: usize,
    outcome: Outcome,
}

impl Worker {
    pub fn new(cancel: Arc<AtomicBool>, events: Events) -> Self {
        Self { process: None, loaded: HashMap::new(), inputs: HashMap::new(), cancel, events }
    }

    pub fn kill(&self) {
        if let Some(process) = &self.process {
            process.kill();
        }
    }

    /// Loads a project's plugins. A library that the process has loaded before stays as it was.
    pub fn load(
        &mut self,
        id: ProjectId,
        project: &Arc<Project>,
        switched_off: &[RuleId],
    ) -> Result<Loaded, LoadFailure> {
        let request = Request::Load {
            id,
            project: serde_json::to_string(&**project).map_err(io::Error::other)?,
            switched_off: switched_off.to_vec(),
        };
        self.forget_dead_process();
        let process = match &mut self.process {
            Some(process) => process,
            none => none.insert(Process::spawn(Arc::clone(&self.cancel), self.events.clone())?),
        };
        let failure =
            match process.ask::<Result<Loaded, Refusal>>(&request, project.rule_timeout(), None) {
                Ok(Ok(loaded)) => {
                    let project = Arc::clone(project);
                    self.loaded
                        .insert(id, InProcess { project, switched_off: switched_off.to_vec() });
                    self.inputs.entry(id).or_default().merge(loaded.inputs.clone());
                    return Ok(loaded);
                }
                Ok(Err(Refusal { message, detail })) => LoadFailure::Refused { message, detail },
                Err(death) => death_while_loading(death, project),
            };
        self.end_process();
        Err(failure)
    }

    /// Runs jobs of one project, and hands on their outcomes in order while `deliver` returns true.
    pub fn run(
        &mut self,
        setup: &Setup,
        task: Task,
        mut jobs: &[&Job],
        deliver: &mut dyn FnMut(Vec<Outcome>) -> bool,
    ) -> bool {
        while !jobs.is_empty() {
            if self.cancel.load(Relaxed) {
                return false;
            }
            let fatal = match self.attempt(setup, task, jobs) {
                Ok(outcomes) => return deliver(outcomes),
                Err(fatal) => fatal,
            };
            // The replies to the jobs before the fatal one went down with the process.
            if !self.run(setup, task, &jobs[..fatal.index], deliver) {
                return false;
            }
            if !deliver(vec![fatal.outcome]) {
                return false;
            }
            jobs = &jobs[fatal.index + 1..];
        }
        true
    }

    fn attempt(
        &mut self,
        setup: &Setup,
        task: Task,
        jobs: &[&Job],
    ) -> Result<Vec<Outcome>, FatalJob> {
        let id = jobs[0].project;
        let process = self.prepare(id, setup).map_err(|cause| FatalJob {
            index: 0,
            outcome: Outcome::Crashed(Crash { rule: None, cause }),
        })?;
        let index = setup.index.as_deref();
        let views = match index {
            Some(index) => jobs.iter().map(|job| index.view(job.path())).collect(),
            None => Vec::new(),
        };
        let request =
            Request::Run { task, jobs: jobs.iter().map(|&job| job.clone()).collect(), views };
        match process.ask::<Batch>(&request, setup.project.rule_timeout(), index) {
            Ok(batch) => {
                self.inputs.entry(id).or_default().merge(batch.inputs);
                Ok(batch.outcomes)
            }
            Err(death) => {
                self.end_process();
                let index = death.item.min(jobs.len() - 1);
                Err(FatalJob { index, outcome: death_while_running(death, &setup.registry) })
            }
        }
    }

    /// A running process that has `setup` loaded.
    fn prepare(&mut self, id: ProjectId, setup: &Setup) -> Result<&mut Process, CrashCause> {
        self.forget_dead_process();
        let is_current = self.loaded.get(&id).is_some_and(|loaded| {
            Arc::ptr_eq(&loaded.project, &setup.project)
                && loaded.switched_off == setup.switched_off
        });
        if !is_current {
            let loaded = self
                .load(id, &setup.project, &setup.switched_off)
                .map_err(|failure| CrashCause::NotStarted(failure.to_string()))?;
            if !loaded.registry.slugs().eq(setup.registry.slugs()) {
                self.end_process();
                return Err(CrashCause::RulesChanged);
            }
        }
        Ok(self.process.as_mut().expect("a worker that has loaded a project has a process"))
    }

    /// A process that was killed while it had nothing to do has failed at nothing.
    fn forget_dead_process(&mut self) {
        if self.process.as_ref().is_some_and(|process| !process.is_running()) {
            self.end_process();
        }
    }

    pub fn end_process(&mut self) {
        self.process = None;
        self.loaded.clear();
    }
}

fn death_while_loading(death: Death, project: &Project) -> LoadFailure {
    match project.plugins.get(death.item) {
        Some(plugin) if death.activity == Activity::Loading => {
            LoadFailure::PluginCrashed { plugin: plugin.config.path.clone(), cause: death.cause }
        }
        _ => LoadFailure::WorkerCrashed(death.cause),
    }
}

fn death_while_running(death: Death, registry: &Registry) -> Outcome {
    let cause = death.cause;
    match death.activity {
        // A plugin that corrupts memory may have left any number in the beacon.
        Activity::Rule(rule) if rule.index() < registry.iter().len() => {
            Outcome::Crashed(Crash { rule: Some(rule), cause })
        }
        Activity::Parsing => Outcome::Unreadable(format!(
            "the parser {cause}, most likely out of memory: exclude the file"
        )),
        _ => Outcome::Crashed(Crash { rule: None, cause }),
    }
}
