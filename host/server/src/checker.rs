//! One project's worker, and what it makes of a document.

use super::document::Document;
use prose_core::audit::Audit;
use prose_core::{ParseError, Registry, RuleId};
use prose_engine::text::name_rules;
use prose_engine::workspace::{Configuration, TOOL_FOLDERS};
use prose_engine::{
    Crash, CrashCause, Driver, Events, Input, Job, Outcome, Project, ProjectId, Task,
};
use std::collections::HashMap;
use std::sync::Arc;

pub struct Checker {
    driver: Driver,
    project: ProjectId,
    configuration: Arc<Configuration>,
    /// For each document, the rules that timed out on it and what the user is told of that.
    /// Running them again would stall every keystroke.
    benched: HashMap<String, Vec<(RuleId, String)>>,
}

/// What a task made of one text.
#[derive(Default)]
pub struct Analysis {
    pub audit: Audit,
    pub syntax_error: Option<ParseError>,
    /// What went wrong in rules, as the user is told.
    pub failures: Vec<String>,
}

impl Checker {
    pub fn start(
        configuration: Arc<Configuration>,
        project: Project,
        events: Events,
    ) -> Result<Self, String> {
        // The configuration need not be trusted, and reading a device or a pipe might never end.
        if let Some(path) = project.baseline()
            && path.exists()
            && !path.is_file()
        {
            return Err(format!("baseline {}: not a file", path.display()));
        }
        let mut driver = Driver::new(events);
        let project = driver.add(project).map_err(|error| error.to_string())?;
        Ok(Self { driver, project, configuration, benched: HashMap::new() })
    }

    pub fn registry(&self) -> &Registry {
        self.driver.registry(self.project)
    }

    /// Whether plugins were left out, whose rules a directive may be meant for.
    pub fn is_partial(&self) -> bool {
        self.driver.project(self.project).config.partial
    }

    /// Installed libraries are left out too: people open them to read, not to change.
    pub fn excludes(&self, document: &Document) -> bool {
        let Some(path) = &document.path else { return false };
        let path = self.configuration.root.relative(path);
        self.configuration.excludes(&path)
            || path.split('/').any(|part| TOOL_FOLDERS.contains(&part))
    }

    pub fn pardon(&mut self, uri: &str) {
        self.benched.remove(uri);
    }

    /// The findings that `prose check` would report, and the directives.
    pub fn check(&mut self, document: &Document) -> Analysis {
        if self.excludes(document) {
            return Analysis::default();
        }
        self.run(Task::Audit, document, document.code())
    }

    /// The text that `task` turns the document into, if it changes any.
    pub fn rewrite(&mut self, task: Task, document: &Document) -> Result<Option<String>, String> {
        let Analysis { audit, failures, .. } = self.run(task, document, document.code());
        if failures.is_empty() { Ok(audit.report.fixed) } else { Err(failures.join("\n")) }
    }

    /// Does `task` on `code` in the document's place. After a crash the other rules get their turn.
    pub fn run(&mut self, task: Task, document: &Document, code: &str) -> Analysis {
        let benched = self.benched.get(&document.uri).into_iter().flatten().cloned();
        let (mut off, failures): (Vec<_>, _) = benched.unzip();
        let mut analysis = Analysis { failures, ..Analysis::default() };
        loop {
            let path = document.path.clone().unwrap_or_default();
            let place = self.configuration.place(&path);
            let job = Job::new(self.project, path, place, Input::Text(code.to_owned()));
            self.driver.switch_off(self.project, &off);
            match self.driver.run_one(task, &job) {
                Outcome::Crashed(Crash { rule: Some(rule), cause }) if !off.contains(&rule) => {
                    let mut told = format!("{} {cause}", name_rules(self.registry(), &[rule]));
                    if let CrashCause::TimedOut(_) = cause {
                        told += ", and is off for this document until it is saved";
                        self.benched
                            .entry(document.uri.clone())
                            .or_default()
                            .push((rule, told.clone()));
                    }
                    analysis.failures.push(told);
                    off.push(rule);
                    continue;
                }
                Outcome::Crashed(crash) => {
                    analysis.failures.push(format!("a worker {}", crash.cause))
                }
                Outcome::Unreadable(cause)
                | Outcome::Undecodable(cause)
                | Outcome::NotWritten(_, cause) => analysis.failures.push(cause),
                Outcome::OtherLanguage(_) => {}
                Outcome::Unparsable(error) | Outcome::UnparsableCell { error, .. } => {
                    analysis.syntax_error = Some(error)
                }
                Outcome::Unchanged(done) | Outcome::Changed(done, _) => {
                    analysis.failures.extend(done.audit.report.failures.iter().map(|failure| {
                        format!("{} {}", name_rules(self.registry(), &failure.rules), failure.cause)
                    }));
                    analysis.audit = done.audit;
                }
            }
            return analysis;
        }
    }
}
