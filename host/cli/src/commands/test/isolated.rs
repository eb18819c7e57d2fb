//! The harness's host: a worker process, so that a rule that crashes or hangs costs one case.

use crate::exit::Fatal;
use crate::output;
use crate::project::Project;
use crate::workers::{Input, Job, Outcome, Task, Worker};
use prose_core::harness::unstable::{Crash, Host, Pass, Place, Settings};
use prose_core::{Registry, Report, RuleId};
use std::time::{Duration, Instant};

pub struct Isolated {
    /// The plugin and the time limit, which every case's settings are laid over.
    project: Project,
    worker: Worker,
    /// The project that the worker has, as JSON. A plugin is not set up anew for each file of a corpus.
    loaded: Option<String>,
    /// What each rule took in the last check.
    pub times: Vec<(RuleId, Duration)>,
    /// The rules that have been stopped for taking too long.
    pub hung: Vec<RuleId>,
}

impl Isolated {
    pub fn start(project: &Project) -> Result<Self, Fatal> {
        let worker = Worker::start(project.clone())?;
        Ok(Self {
            project: project.clone(),
            worker,
            loaded: None,
            times: Vec::new(),
            hung: Vec::new(),
        })
    }
}

impl Host for Isolated {
    fn configure(&mut self, settings: &Settings) -> Result<Registry, String> {
        let mut project = Project { config: settings.config.clone(), ..self.project.clone() };
        project.config.rule_timeout = self.project.config.rule_timeout;
        project.plugins[0].config.options.extend(settings.options.clone());
        let wanted = serde_json::to_string(&project).map_err(|error| error.to_string())?;
        if self.loaded.take().as_ref() != Some(&wanted) {
            self.worker.reconfigure(project).map_err(|error| error.to_string())?;
        }
        self.loaded = Some(wanted);
        Ok(Registry::clone(self.worker.registry()))
    }

    fn run(&mut self, text: &str, place: &Place, pass: Pass) -> Result<Report, Crash> {
        let Place { path, module } = place.clone();
        let (fix, quiet) = (pass == Pass::Format, pass != Pass::First && !output::is_verbose());
        let input = Input::Placed { text: text.to_owned(), path, module, quiet };
        let (task, start) = (if fix { Task::Format } else { Task::Time }, Instant::now());
        match self.worker.run(Job { task, path: Default::default(), input }) {
            Outcome::Done(done) => {
                if !fix {
                    self.times = done.times;
                }
                Ok(done.audit.report)
            }
            Outcome::Crashed { rule, how } => {
                self.hung.extend(rule.filter(|_| start.elapsed() >= self.project.rule_timeout()));
                Err(Crash { rule, how })
            }
            Outcome::Unreadable(how) => Err(Crash { rule: None, how }),
            Outcome::Unparsable(error) => Err(Crash { rule: None, how: error.to_string() }),
        }
    }
}
