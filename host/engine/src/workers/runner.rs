//! In a worker: one project's pipeline, and the way of a file through it.

use super::beacon::{Activity, Beacon};
use super::mute::MutedOutput;
use super::protocol::Loaded;
use super::stopwatch;
use crate::baseline::{Fingerprint, fingerprints};
use crate::files::read;
use crate::job::{Input, Job, Task, name_of};
use crate::outcome::{Analysis, Change, Outcome};
use crate::project::Project;
use prose_core::audit::Audit;
use prose_core::{
    LoadError, OutsideInputs, ParseError, Pipeline, PipelineBuilder, Report, RuleId, Source,
    encoding,
};
use std::path::Path;
use std::sync::Arc;

pub(super) struct Runner {
    pipeline: Pipeline,
    has_baseline: bool,
    beacon: Arc<Beacon>,
}

impl Runner {
    pub fn load(
        project: Project,
        switched_off: &[RuleId],
        beacon: &Arc<Beacon>,
    ) -> Result<Self, LoadError> {
        let mut builder = PipelineBuilder::new(&project.config);
        for (index, plugin) in project.plugins.into_iter().enumerate() {
            beacon.start(index, Activity::Loading);
            builder.add(&plugin.load()?)?;
        }
        let mut pipeline = builder.build()?;
        for &rule in switched_off {
            pipeline.switch_off(rule);
        }
        let observer = Arc::clone(beacon);
        pipeline.observe(move |rule| observer.show(rule.map_or(Activity::Host, Activity::Rule)));
        Ok(Self { pipeline, has_baseline: project.baseline.is_some(), beacon: Arc::clone(beacon) })
    }

    pub fn describe(&self) -> Loaded {
        Loaded {
            registry: self.pipeline.registry().clone(),
            warnings: self.pipeline.warnings().to_vec(),
            inputs: self.take_outside_inputs(),
        }
    }

    pub fn take_outside_inputs(&self) -> OutsideInputs {
        self.pipeline.take_outside_inputs()
    }

    pub fn run(&mut self, task: Task, job: Job) -> Outcome {
        let _muted = job.is_muted.then(MutedOutput::start);
        let path = Path::new(&job.path);
        let (text, old_bytes) = match read_input(path, job.input, task) {
            Ok(read) => read,
            Err(outcome) => return outcome,
        };
        let source = match Source::parse(text) {
            Ok(source) => source.at(job.place.path, job.place.module),
            Err(error) => return Outcome::Unparsable(error),
        };
        self.beacon.show(Activity::Host);
        match self.analyse(task, source) {
            Ok(analysis) => with_new_bytes(Box::new(analysis), old_bytes, path),
            Err(error) => Outcome::Unparsable(error),
        }
    }

    fn analyse(&mut self, task: Task, source: Source) -> Result<Analysis, ParseError> {
        let mut analysis = Analysis::default();
        match task {
            Task::Check => analysis.audit.report = self.pipeline.check(&source),
            Task::Format => analysis.audit.report = self.pipeline.format(&source),
            Task::Audit => analysis.audit = self.pipeline.audit(&source),
            Task::Clean => analysis.audit = self.remove_unused_directives(&source),
            Task::Time => {
                (analysis.audit.report, analysis.rule_times) =
                    stopwatch::check(&mut self.pipeline, &source, &self.beacon);
            }
        }
        let audit = &analysis.audit;
        let has_ranges = !audit.report.findings.is_empty() || !audit.directives.is_empty();
        if has_ranges && audit.report.fixed.is_none() {
            analysis.original = source.text().to_owned();
        }
        if self.has_baseline {
            analysis.fingerprints = self.fingerprints(source, analysis.report())?;
        }
        Ok(analysis)
    }

    fn remove_unused_directives(&self, source: &Source) -> Audit {
        let mut before = self.pipeline.audit(source);
        if !before.report.failures.is_empty() {
            return before;
        }
        let Some(cleaned) = before.without_unused(source) else { return before };
        let mut after = self.pipeline.audit(&cleaned);
        if !after.report.failures.is_empty() {
            before.report.failures = after.report.failures;
            return before;
        }
        after.report.fixed = Some(cleaned.text().to_owned());
        after
    }

    fn fingerprints(
        &self,
        source: Source,
        report: &Report,
    ) -> Result<Vec<Fingerprint>, ParseError> {
        let mut places = Vec::new();
        for finding in &report.findings {
            if self.pipeline.registry()[finding.rule].is_lint() {
                places.push(finding.range.clone());
            }
        }
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let reported_on = match &report.fixed {
            Some(fixed) => Source::parse(fixed)?,
            None => source,
        };
        Ok(fingerprints(&reported_on, &places))
    }
}

/// A job's text. If it was decoded here and `task` may change it, also the bytes that it came from.
fn read_input(path: &Path, input: Input, task: Task) -> Result<(String, Option<Vec<u8>>), Outcome> {
    let bytes = match input {
        Input::Text(text) => return Ok((text, None)),
        Input::Bytes(bytes) => bytes,
        Input::Disk(state) => {
            read::file(path, state.size).map_err(|error| Outcome::Unreadable(error.to_string()))?
        }
    };
    let kept = task.may_change_text().then(|| bytes.clone());
    let text = encoding::decode(bytes).map_err(|error| Outcome::Undecodable(error.to_string()))?;
    Ok((text, kept))
}

/// The outcome of an analysis: a fixed text is encoded as the old bytes were.
fn with_new_bytes(analysis: Box<Analysis>, old_bytes: Option<Vec<u8>>, path: &Path) -> Outcome {
    let Some(fixed) = &analysis.report().fixed else { return Outcome::Unchanged(analysis) };
    let Some(old) = old_bytes else { return Outcome::Changed(analysis, Change::default()) };
    match encoding::encode(&old, fixed) {
        Ok(new) => Outcome::Changed(analysis, Change { old, new }),
        Err(error) => Outcome::NotWritten(analysis, format!("{}: {error}", name_of(path))),
    }
}
