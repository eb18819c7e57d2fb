//! One project's worker, and what it makes of a document.

use super::document::Document;
use crate::baseline::{Baseline, Fingerprint};
use crate::exit::Fatal;
use crate::files::walk;
use crate::output::name_rules;
use crate::project::Project;
use crate::workers::{Input, Job, Outcome, Task, Worker};
use prose_core::audit::Audit;
use prose_core::{Globs, ParseError, Registry, RuleId};
use std::collections::HashMap;
use std::time::Instant;

pub struct Checker {
    worker: Worker,
    exclude: Globs,
    baseline: Option<Baseline>,
    /// For each document, the rules that timed out on it and what the user is told of that.
    /// Running them again would stall every keystroke.
    benched: HashMap<String, Vec<(RuleId, String)>>,
}

/// What a task made of one text.
#[derive(Default)]
pub struct Analysis {
    pub audit: Audit,
    fingerprints: Vec<Fingerprint>,
    pub syntax_error: Option<ParseError>,
    /// What went wrong in rules, as the user is told.
    pub failures: Vec<String>,
}

impl Checker {
    pub fn start(project: Project) -> Result<Self, Fatal> {
        let baseline = project.config.baseline.as_ref().map(|path| {
            let path = project.root.folder().join(path);
            // The configuration need not be trusted, and reading a device or a pipe might never end.
            if path.exists() && !path.is_file() {
                return Err(Fatal::usage(format!("baseline {}: not a file", path.display())));
            }
            Baseline::open(&path, None)
        });
        let (exclude, baseline) =
            (Globs::from_lists(&project.config.exclude)?, baseline.transpose()?);
        Ok(Self { worker: Worker::start(project)?, exclude, baseline, benched: HashMap::new() })
    }

    pub fn registry(&self) -> &Registry {
        self.worker.registry()
    }

    /// Whether plugins were left out, whose rules a directive may be meant for.
    pub fn is_partial(&self) -> bool {
        self.worker.project().config.partial
    }

    /// Installed libraries are left out too: people open them to read, not to change.
    pub fn excludes(&self, document: &Document) -> bool {
        let Some(path) = &document.path else { return false };
        let path = self.worker.project().root.relative(path);
        self.exclude.matches(&path) || path.split('/').any(|part| walk::SKIPPED.contains(&part))
    }

    pub fn pardon(&mut self, uri: &str) {
        self.benched.remove(uri);
    }

    /// The findings that `prose check` would report, and the directives.
    pub fn check(&mut self, document: &Document) -> Analysis {
        if self.excludes(document) {
            return Analysis::default();
        }
        let mut analysis = self.run(Task::Audit, document, document.code());
        if let Some((baseline, path)) = self.baseline.as_mut().zip(document.path.as_ref()) {
            let fingerprints = std::mem::take(&mut analysis.fingerprints);
            let findings = &mut analysis.audit.report.findings;
            baseline.sift(path, findings, fingerprints, self.worker.registry(), &[]);
        }
        analysis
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
            let (path, start) = (document.path.clone().unwrap_or_default().into(), Instant::now());
            self.worker.switch_off(&off);
            match self.worker.run(Job { task, path, input: Input::Text(code.to_owned()) }) {
                Outcome::Crashed { rule: Some(rule), how } if !off.contains(&rule) => {
                    let mut told = format!("{} {how}", name_rules(self.registry(), &[rule]));
                    if start.elapsed() >= self.worker.project().rule_timeout() {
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
                Outcome::Crashed { how, .. } => analysis.failures.push(format!("a worker {how}")),
                Outcome::Unreadable(cause) => analysis.failures.push(cause),
                Outcome::Unparsable(error) => analysis.syntax_error = Some(error),
                Outcome::Done(done) => {
                    analysis.failures.extend(done.audit.report.failures.iter().map(|failure| {
                        format!("{} {}", name_rules(self.registry(), &failure.rules), failure.cause)
                    }));
                    (analysis.audit, analysis.fingerprints) = (done.audit, done.fingerprints);
                }
            }
            return analysis;
        }
    }
}
