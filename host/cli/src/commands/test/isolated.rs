//! The harness's host: a worker process, so that a rule that crashes or hangs costs one case.

use crate::exit::Fatal;
use crate::project::Project;
use crate::workers::{Input, Job, Outcome, Task, Worker};
use prose_core::harness::unstable::{Crash, Host, Place, Settings};
use prose_core::{Registry, Report};

pub struct Isolated {
    /// The plugin and the time limit, which every case's settings are laid over.
    project: Project,
    worker: Worker,
}

impl Isolated {
    pub fn start(project: &Project) -> Result<Self, Fatal> {
        Ok(Self { project: project.clone(), worker: Worker::start(project.clone())? })
    }
}

impl Host for Isolated {
    fn configure(&mut self, settings: &Settings) -> Result<Registry, String> {
        let mut project = Project { config: settings.config.clone(), ..self.project.clone() };
        project.config.rule_timeout = self.project.config.rule_timeout;
        project.plugins[0].config.options.extend(settings.options.clone());
        self.worker.reconfigure(project).map_err(|error| error.to_string())?;
        Ok(Registry::clone(self.worker.registry()))
    }

    fn run(&mut self, text: &str, place: &Place, fix: bool) -> Result<Report, Crash> {
        let Place { path, module } = place.clone();
        let input = Input::Placed { text: text.to_owned(), path, module };
        let task = if fix { Task::Format } else { Task::Check };
        match self.worker.run(Job { task, path: Default::default(), input }) {
            Outcome::Done(done) => Ok(done.audit.report),
            Outcome::Crashed { rule, how } => Err(Crash { rule, how }),
            Outcome::Unreadable(how) => Err(Crash { rule: None, how }),
            Outcome::Unparsable(error) => Err(Crash { rule: None, how: error.to_string() }),
        }
    }
}
