//! The harness's host: a worker process, so that a rule that crashes or hangs costs one case.

use crate::exit::Fatal;
use crate::output;
use prose_core::harness::unstable::{Crash, Host, Pass, Place, Settings};
use prose_core::{Registry, Report, RuleId};
use prose_engine::index::ProjectIndex;
use prose_engine::{CrashCause, Driver, Input, Job, Outcome, Project, ProjectId, Task, workspace};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub struct Isolated {
    /// The plugin and the time limit, which every case's settings are laid over.
    project: Project,
    driver: Driver,
    id: ProjectId,
    /// The project that the driver has, as JSON. A plugin is not set up anew for each file of a corpus.
    loaded: Option<String>,
    /// The modules around the files of a corpus. Cases bring their own.
    index: Option<Arc<ProjectIndex>>,
    /// What each rule took in the last check.
    pub times: Vec<(RuleId, Duration)>,
    /// The rules that have been stopped for taking too long.
    pub hung: Vec<RuleId>,
}

impl Isolated {
    pub fn start(project: &Project) -> Result<Self, Fatal> {
        let mut driver = Driver::new(output::events());
        let id = driver.add(project.clone())?;
        let project = project.clone();
        Ok(Self {
            project,
            driver,
            id,
            loaded: None,
            index: None,
            times: Vec::new(),
            hung: Vec::new(),
        })
    }

    pub fn with_index(self, index: &Arc<ProjectIndex>) -> Self {
        Self { index: Some(Arc::clone(index)), ..self }
    }

    pub fn registry(&self) -> &Registry {
        self.driver.registry(self.id)
    }
}

impl Host for Isolated {
    fn configure(&mut self, settings: &Settings) -> Result<Registry, String> {
        let mut project = Project { config: settings.config.clone(), ..self.project.clone() };
        project.config.rule_timeout = self.project.config.rule_timeout;
        project.plugins[0].config.options.extend(settings.options.clone());
        let wanted = serde_json::to_string(&project).map_err(|error| error.to_string())?;
        if self.loaded.as_ref() != Some(&wanted) {
            self.loaded = None;
            self.driver.replace(self.id, project).map_err(|error| error.to_string())?;
            self.loaded = Some(wanted);
        }
        if let Some(index) = self.index.clone().filter(|_| self.driver.follows_imports(self.id)) {
            self.driver.set_index(self.id, index);
        }
        Ok(self.registry().clone())
    }

    fn run(&mut self, text: &str, place: &Place, pass: Pass) -> Result<Report, Crash> {
        let other_files = place.others.clone();
        let path = match other_files {
            Some(_) => PathBuf::new(),
            None => self.project.root.join(&place.path),
        };
        let place = workspace::Place { path: place.path.clone(), module: place.module.clone() };
        let mut job = Job::new(self.id, path, place, Input::Text(text.to_owned()));
        job.other_files = other_files;
        job.is_muted = pass != Pass::First && !output::is_verbose();
        let task = if pass == Pass::Format { Task::Format } else { Task::Time };
        match self.driver.run_one(task, &job) {
            Outcome::Unchanged(analysis) | Outcome::Changed(analysis, _) => {
                if task == Task::Time {
                    self.times = analysis.rule_times;
                }
                Ok(analysis.audit.report)
            }
            Outcome::Crashed(crash) => {
                if let CrashCause::TimedOut(_) = crash.cause {
                    self.hung.extend(crash.rule);
                }
                Err(Crash { rule: crash.rule, how: crash.cause.to_string() })
            }
            Outcome::NotWritten(_, how) | Outcome::Unreadable(how) | Outcome::Undecodable(how) => {
                Err(Crash { rule: None, how })
            }
            Outcome::Unparsable(error) | Outcome::UnparsableCell { error, .. } => {
                Err(Crash { rule: None, how: error.to_string() })
            }
            Outcome::OtherLanguage(language) => {
                Err(Crash { rule: None, how: format!("the notebook's kernel is {language}") })
            }
        }
    }
}
