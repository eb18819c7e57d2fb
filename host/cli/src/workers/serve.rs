//! The worker's side: loads the plugins, then reads files and runs the pipeline on them.

use super::beacon::{Activity, Beacon};
use super::hush::Hush;
use super::protocol::{Done, Input, Job, Loaded, Outcome, Request, Task, receive, send};
use crate::baseline::{Fingerprint, fingerprints};
use crate::files::modules::Modules;
use crate::files::read;
use crate::project::{Code, PluginSource, Project, Root};
use filedescriptor::{FileDescriptor, StdioDescriptor};
use prose_core::audit::Audit;
use prose_core::{
    Finding, LoadError, ParseError, Pipeline, PipelineBuilder, Plugin, Report, RuleId, Source,
    encoding,
};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::{io, thread};

/// Room for a rule that recurses through the deepest tree. Only what is used is ever resident.
const STACK: usize = 128 << 20;

pub fn serve() -> ExitCode {
    if let Err(error) = listen() {
        eprintln!("worker: {error}");
    }
    // The parent has gone. A rule may be stuck, so no plugin's exit handler is given a turn.
    signal_hook::low_level::exit(0)
}

/// This thread only reads, so that it sees the parent's end whatever the rules are doing.
fn listen() -> Result<(), Box<dyn Error>> {
    let address = std::env::args_os().nth(2).ok_or("only prose itself starts workers")?;
    let beacon = Arc::new(Beacon::open(address.as_ref())?);
    // The pipes move out of the plugins' reach: they read nothing, and what they print is a log.
    let (nothing, _) = io::pipe()?;
    let mut requests = FileDescriptor::redirect_stdio(&nothing, StdioDescriptor::Stdin)?;
    let replies = FileDescriptor::redirect_stdio(&io::stderr(), StdioDescriptor::Stdout)?;
    let (queue, queued) = mpsc::channel();
    thread::Builder::new().name("rules".to_owned()).stack_size(STACK).spawn(move || {
        let work = std::panic::AssertUnwindSafe(|| answer(queued, replies, &beacon));
        // The parent must see the pipe close, even after a panic in the host.
        let _ = std::panic::catch_unwind(work);
        signal_hook::low_level::exit(101)
    })?;
    while let Ok(request) = receive(&mut requests) {
        queue.send(request)?;
    }
    Ok(())
}

fn answer(
    requests: mpsc::Receiver<Request>,
    mut replies: FileDescriptor,
    beacon: &Arc<Beacon>,
) -> io::Result<()> {
    let mut loaded = None;
    for request in requests {
        match request {
            Request::Load { project, switched_off } => {
                let runner = Runner::load(serde_json::from_str(&project)?, &switched_off, beacon);
                let reply: Loaded = match runner {
                    Ok(runner) => Ok(loaded.insert(runner).pipeline.registry().clone()),
                    Err(error) => Err(match &error {
                        LoadError::Plugin { detail, .. } => (error.to_string(), detail.clone()),
                        _ => (error.to_string(), None),
                    }),
                };
                beacon.show(Activity::Host);
                send(&mut replies, &reply)?;
            }
            Request::Run(jobs) => {
                let runner = loaded.as_mut().ok_or(io::ErrorKind::InvalidInput)?;
                let run = |(index, job)| {
                    beacon.start(index, Activity::Parsing);
                    runner.run(job, beacon).map_or_else(|outcome| outcome, Outcome::Done)
                };
                send(&mut replies, &jobs.into_iter().enumerate().map(run).collect::<Vec<_>>())?;
            }
        }
    }
    Ok(())
}

struct Runner {
    pipeline: Pipeline,
    root: Root,
    modules: Modules,
    has_baseline: bool,
}

impl Runner {
    fn load(
        project: Project,
        switched_off: &[RuleId],
        beacon: &Arc<Beacon>,
    ) -> Result<Self, LoadError> {
        let Project { config, root, plugins, has_baseline } = project;
        let mut builder = PipelineBuilder::new(&config);
        for (index, plugin) in plugins.into_iter().enumerate() {
            beacon.start(index, Activity::Loading);
            builder.add(&open(plugin)?)?;
        }
        let mut pipeline = builder.build()?;
        switched_off.iter().for_each(|&rule| pipeline.switch_off(rule));
        let beacon = Arc::clone(beacon);
        pipeline.observe(move |rule| beacon.show(rule.map_or(Activity::Host, Activity::Rule)));
        let src: Vec<PathBuf> = config.src.iter().map(|src| root.folder().join(src)).collect();
        Ok(Self { pipeline, modules: Modules::new(root.folder(), &src), root, has_baseline })
    }

    fn run(&mut self, job: Job, beacon: &Arc<Beacon>) -> Result<Box<Done>, Outcome> {
        let (path, writes) = (Path::new(&job.path), matches!(job.task, Task::Format | Task::Clean));
        let mut bytes = Vec::new();
        let mut place = None;
        let _hush = matches!(job.input, Input::Placed { quiet: true, .. }).then(Hush::start);
        let text = match job.input {
            Input::Text(text) => text,
            Input::Placed { text, path, module, .. } => {
                place = Some((path, module));
                text
            }
            Input::Disk(size) => {
                let read = read::file(path, size)
                    .map_err(|error| Outcome::Unreadable(error.to_string()))?;
                if writes {
                    bytes.clone_from(&read);
                }
                encoding::decode(read).map_err(|error| Outcome::Unreadable(error.to_string()))?
            }
        };
        let mut source = Source::parse(text).map_err(Outcome::Unparsable)?;
        if let Some((path, module)) = place {
            source = source.at(path, module);
        } else if !job.path.is_empty() {
            source = source.at(self.root.relative(path), self.modules.name(path));
        }
        beacon.show(Activity::Host);
        let (mut audit, mut times) = (self.perform(job.task, &source), Vec::new());
        if job.task == Task::Time {
            (audit.report, times) = super::stopwatch::check(&mut self.pipeline, &source, beacon);
        }
        let report = &audit.report;
        let is_quiet = report.findings.is_empty() && audit.directives.is_empty();
        let text = if is_quiet && report.fixed.is_none() { "" } else { source.text() }.to_owned();
        let bytes = if report.fixed.is_some() { bytes } else { Vec::new() };
        let fingerprints = self.fingerprints(source, report).map_err(Outcome::Unparsable)?;
        Ok(Box::new(Done { text, audit, bytes, fingerprints, times }))
    }

    fn fingerprints(
        &self,
        source: Source,
        report: &Report,
    ) -> Result<Vec<Fingerprint>, ParseError> {
        let wanted =
            |one: &&Finding| self.has_baseline && self.pipeline.registry()[one.rule].is_lint();
        let places: Vec<_> =
            report.findings.iter().filter(wanted).map(|one| one.range.clone()).collect();
        if places.is_empty() {
            return Ok(Vec::new());
        }
        Ok(fingerprints(&report.fixed.as_ref().map_or(Ok(source), Source::parse)?, &places))
    }

    fn perform(&self, task: Task, source: &Source) -> Audit {
        let mut audit = Audit::default();
        match task {
            Task::Check => audit.report = self.pipeline.check(source),
            Task::Time => {}
            Task::Format => audit.report = self.pipeline.format(source),
            Task::Audit | Task::Clean => audit = self.pipeline.audit(source),
        }
        if task == Task::Clean
            && audit.report.failures.is_empty()
            && let Some(cleaned) = audit.without_unused(source)
        {
            let mut after = self.pipeline.audit(&cleaned);
            after.report.fixed = Some(cleaned.text().to_owned());
            if after.report.failures.is_empty() {
                return after;
            }
            audit.report.failures = after.report.failures;
        }
        audit
    }
}

fn open(PluginSource { mut config, code }: PluginSource) -> Result<Plugin, LoadError> {
    let plugin = match code {
        Code::Style => Plugin::linked(prose_style::PLUGIN),
        Code::Library(path) => Plugin::load(path.as_ref())?,
        Code::Patterns(_, text) => {
            let source = [("path", config.path.clone()), ("text", text)];
            config.options.extend(source.map(|(key, value)| (key.to_owned(), value.into())));
            Plugin::linked(prose_patterns::PLUGIN)
        }
    };
    let plugin = plugin.with_origin(config.path).with_options(config.options);
    Ok(config.prefix.into_iter().fold(plugin, Plugin::with_prefix))
}
