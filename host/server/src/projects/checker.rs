//! One project's worker, and what it makes of a document.

use super::finder::Placement;
use super::summaries::RememberedSummaries;
use prose_core::audit::Audit;
use prose_core::{Applicability, Fix, ParseError, Registry, RuleId};
use prose_engine::index::{ProjectIndex, Record, Summaries, SummaryCache};
use prose_engine::text::name_rules;
use prose_engine::workspace::Configuration;
use prose_engine::{
    Crash, CrashCause, Driver, Events, Input, Job, Outcome, Project, ProjectId, Task,
};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Checker {
    driver: Driver,
    project: ProjectId,
    summaries: Arc<dyn SummaryCache>,
    /// The rules that timed out on each document. Running them again would stall every keystroke.
    benched: HashMap<String, Vec<Benched>>,
}

struct Benched {
    rule: RuleId,
    message: String,
}

/// What a task made of one text.
#[derive(Default)]
pub struct Analysis {
    pub audit: Audit,
    pub syntax_error: Option<ParseError>,
    /// What went wrong in rules, as the user is told.
    pub failures: Vec<String>,
    /// What the rules learnt about other modules.
    consulted: Record,
}

impl Checker {
    pub(super) fn start(project: Project, events: Events) -> Result<Self, String> {
        // The configuration need not be trusted, and reading a device or a pipe might never end.
        if let Some(path) = project.baseline()
            && path.exists()
            && !path.is_file()
        {
            return Err(format!("baseline {}: not a file", path.display()));
        }
        let mut driver = Driver::new(events);
        let project = driver.add(project).map_err(|error| error.to_string())?;
        let summaries = Arc::new(RememberedSummaries::default());
        Ok(Self { driver, project, summaries, benched: HashMap::new() })
    }

    pub fn registry(&self) -> Arc<Registry> {
        Arc::clone(self.driver.registry(self.project))
    }

    /// Whether plugins were left out, whose rules a directive may be meant for.
    pub fn is_partial(&self) -> bool {
        self.driver.project(self.project).config.partial
    }

    /// Whether `format` applies fixes of this kind.
    pub fn would_apply(&self, fix: &Fix) -> bool {
        let unsafe_fixes = self.driver.project(self.project).config.unsafe_fixes;
        unsafe_fixes || fix.applicability == Applicability::Safe
    }

    /// The files that its plugins have said they read, such as the modules of Python rules.
    pub(super) fn plugin_inputs(&self) -> Vec<PathBuf> {
        self.driver.plugin_inputs(self.project)
    }

    /// Lets the rules that timed out on a document try again.
    pub(super) fn pardon(&mut self, uri: &str) {
        self.benched.remove(uri);
    }

    pub fn follows_imports(&self) -> bool {
        self.driver.follows_imports(self.project)
    }

    /// From now on, rules see other modules as they are in `buffers`, or else on disk.
    pub fn see_modules(
        &mut self,
        configuration: Arc<Configuration>,
        buffers: Vec<(PathBuf, String)>,
    ) {
        let ledger = self.driver.index(self.project).map(|old| old.ledger()).unwrap_or_default();
        let summaries = Arc::new(Summaries::new(buffers, Some(Arc::clone(&self.summaries))));
        let index = ProjectIndex::new(configuration, summaries, ledger);
        self.driver.set_index(self.project, Arc::new(index));
    }

    /// Whether all that the rules learnt about other modules for `analysis` is still so.
    pub fn still_holds(&self, analysis: &Analysis) -> bool {
        self.driver.index(self.project).is_none_or(|index| index.holds(&analysis.consulted))
    }

    /// Does `task` on `input`, which stands for the document `uri`.
    pub fn run(&mut self, task: Task, uri: &str, placement: &Placement, input: Input) -> Analysis {
        let mut path = placement.path.clone();
        // The engine knows a notebook by its name, and an untitled one has none.
        if matches!(input, Input::Bytes(_)) && !prose_core::notebook::is_notebook(&path) {
            path = PathBuf::from("untitled.ipynb");
        }
        let job = Job::new(self.project, path, placement.place.clone(), input);

        let mut analysis = Analysis::default();
        let mut switched_off = Vec::new();
        for benched in self.benched.get(uri).into_iter().flatten() {
            switched_off.push(benched.rule);
            analysis.failures.push(benched.message.clone());
        }
        // After a crash the other rules get their turn.
        loop {
            self.driver.switch_off(self.project, &switched_off);
            match self.driver.run_one(task, &job) {
                Outcome::Crashed(Crash { rule: Some(rule), cause })
                    if !switched_off.contains(&rule) =>
                {
                    analysis.failures.push(self.note_crash(uri, rule, &cause));
                    switched_off.push(rule);
                }
                outcome => {
                    analysis.take_in(outcome, &self.registry());
                    return analysis;
                }
            }
        }
    }

    /// Benches a rule that timed out, and returns what the user is told.
    fn note_crash(&mut self, uri: &str, rule: RuleId, cause: &CrashCause) -> String {
        let mut message = format!("{} {cause}", name_rules(&self.registry(), &[rule]));
        if matches!(cause, CrashCause::TimedOut(_)) {
            message += ", and is off for this document until it is saved";
            let benched = Benched { rule, message: message.clone() };
            self.benched.entry(uri.to_owned()).or_default().push(benched);
        }
        message
    }
}

impl Analysis {
    fn take_in(&mut self, outcome: Outcome, registry: &Registry) {
        match outcome {
            Outcome::Unchanged(done) | Outcome::Changed(done, _) => {
                for failure in &done.audit.report.failures {
                    let who = name_rules(registry, &failure.rules);
                    self.failures.push(format!("{who} {}", failure.cause));
                }
                self.audit = done.audit;
                self.consulted = done.consulted;
            }
            Outcome::Unparsable(error) | Outcome::UnparsableCell { error, .. } => {
                self.syntax_error = Some(error);
            }
            Outcome::Crashed(crash) => self.failures.push(format!("a worker {}", crash.cause)),
            Outcome::Unreadable(cause)
            | Outcome::Undecodable(cause)
            | Outcome::NotWritten(_, cause) => self.failures.push(cause),
            Outcome::OtherLanguage(_) => {}
        }
    }
}
