//! In a worker: one project's pipeline, and the way of a file through it.

use super::beacon::{Activity, Beacon};
use super::excerpt::cited_lines;
use super::form;
use super::mute::MutedOutput;
use super::protocol::Loaded;
use super::stopwatch;
use crate::baseline::{Fingerprint, fingerprints};
use crate::job::{Ignores, Input, Job, Task};
use crate::outcome::{Analysis, Outcome};
use crate::project::Project;
use prose_core::audit::Audit;
use prose_core::index::Inquiry;
use prose_core::{
    LoadError, OutsideInputs, ParseError, Pipeline, PipelineBuilder, Report, RuleId, Source,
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

    pub fn run(&mut self, task: Task, job: Job, inquiry: Option<Arc<Inquiry>>) -> Outcome {
        let _muted = job.is_muted.then(MutedOutput::start);
        let path = Path::new(&job.path);
        let is_from_disk = matches!(job.input, Input::Disk(_));
        let mut content = None;
        let digest_to = job.is_cached.then_some(&mut content);
        let (source, form) = match form::open(path, job.input, task, digest_to) {
            Ok(opened) => opened,
            Err(outcome) => return outcome,
        };
        let mut source = source.at(job.place.path, job.place.module);
        if let Some(inquiry) = inquiry {
            source = source.asking(inquiry);
        }
        self.beacon.show(Activity::Host);
        let mut outcome = match self.analyse(task, source, &job.ignores) {
            Ok(analysis) => form.outcome(Box::new(analysis), path),
            Err(error) => Outcome::Unparsable(error),
        };
        if let Outcome::Unchanged(analysis) = &mut outcome {
            analysis.content = content;
            if is_from_disk && task.is_cached() && !analysis.original.is_empty() {
                analysis.original = cited_lines(&analysis.original, &mut analysis.audit.report);
            }
        }
        outcome
    }

    fn analyse(
        &mut self,
        task: Task,
        source: Source,
        ignores: &Ignores,
    ) -> Result<Analysis, ParseError> {
        let mut analysis = Analysis::default();
        match task {
            Task::Check => analysis.audit.report = self.pipeline.check(&source),
            Task::Format => analysis.audit.report = self.pipeline.format(&source),
            Task::Audit => analysis.audit = self.pipeline.audit(&source),
            Task::QuickAudit => analysis.audit = self.pipeline.quick_audit(&source),
            Task::Clean => analysis.audit = self.remove_unused_directives(&source),
            Task::AddIgnores => {
                let reason = ignores.reason.as_deref();
                analysis.audit.report =
                    self.pipeline.add_ignores(&source, reason, ignores.only.as_deref());
            }
            Task::Time => {
                (analysis.audit.report, analysis.rule_times) =
                    stopwatch::check(&mut self.pipeline, &source, &self.beacon);
            }
        }
        let audit = &analysis.audit;
        let has_ranges = !audit.report.findings.is_empty()
            || !audit.report.unreported.is_empty()
            || !audit.directives.is_empty();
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
