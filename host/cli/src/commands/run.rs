//! A run over files: finds them, has workers do them, reports what fails, and writes what changes.

use crate::args::{Inputs, Options};
use crate::exit::{Exit, Fatal};
use crate::files::{read, walk, write};
use crate::output::{self, Channel, Escaped, Problem, count};
use crate::project::Project;
use crate::workers::{Done, Input, Job, Outcome, Pool, Task, Worker};
use prose_core::{Globs, Registry, RuleId, encoding};
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What becomes of a text that rules have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    Write,
    Diff,
}

/// One file that workers have done.
pub struct File<'a> {
    pub name: &'a str,
    pub path: &'a Path,
    pub done: &'a mut Done,
    /// The rules that were selected but did not finish here.
    pub missing: Vec<RuleId>,
}

pub struct Run {
    pub project: Arc<Project>,
    pub registry: Arc<Registry>,
    worker: Option<Worker>,
    /// The paths to walk, or else the name of standard input.
    pub paths: Vec<PathBuf>,
    stdin: Option<PathBuf>,
    pub exit: Exit,
    pub files: usize,
    pub changed_files: usize,
    pub fixes: usize,
    /// One for each file that failed.
    pub problems: Vec<Problem>,
}

impl Run {
    /// Loads the plugins, so that every mistake in the set-up shows before any file is touched.
    pub fn start(options: &Options, inputs: &Inputs, names_baseline: bool) -> Result<Self, Fatal> {
        let mut paths = inputs.paths.clone();
        paths.retain(|path| path != Path::new("-"));
        let stdin =
            inputs.stdin || paths.len() < inputs.paths.len() || inputs.stdin_filename.is_some();
        if stdin && !paths.is_empty() {
            return Err(Fatal::usage("give paths or standard input, not both"));
        }
        if !stdin && paths.is_empty() {
            paths.push(".".into());
        }
        let mut project = Project::open(options)?;
        project.has_baseline |= names_baseline;
        let worker = Worker::start(project)?;
        Ok(Self {
            project: Arc::clone(worker.project()),
            registry: Arc::clone(worker.registry()),
            worker: Some(worker),
            paths,
            stdin: stdin.then(|| inputs.stdin_filename.clone().unwrap_or_default()),
            exit: Exit::Clean,
            files: 0,
            changed_files: 0,
            fixes: 0,
            problems: Vec::new(),
        })
    }

    /// Where findings go: standard output, unless that is taken by the code.
    pub fn channel(&self, changes: Option<Changes>) -> Channel {
        if self.echoes(changes) { Channel::stderr() } else { Channel::stdout() }
    }

    fn echoes(&self, changes: Option<Changes>) -> bool {
        self.stdin.is_some() && changes == Some(Changes::Write)
    }

    /// Does `task` on every file, in order of their paths, and gives each result to `report`.
    pub fn each(
        &mut self,
        task: Task,
        changes: Option<Changes>,
        out: &mut Channel,
        mut report: impl FnMut(&mut Channel, File),
    ) -> Result<(), Fatal> {
        let mut piped = Vec::new();
        let jobs = self.jobs(task, &mut piped)?;
        let pool = Pool::new(self.worker.take().expect("a run is made once"));
        pool.run(&jobs, &mut |job, outcome, switched_off| {
            let path = Path::new(&job.path);
            let name = if job.path.is_empty() { "<stdin>".into() } else { path.to_string_lossy() };
            self.files += 1;
            if let Some(mut done) = self.unpack(path, &name, outcome, out) {
                if let Err(cause) = self.save(path, &name, &done, changes, &mut piped, out) {
                    self.fail(out, Exit::Failure, cause);
                }
                let failed = done.audit.report.failures.iter().flat_map(|failure| &failure.rules);
                let missing = switched_off.iter().chain(failed).copied().collect();
                report(out, File { name: &name, path, done: &mut done, missing });
            }
            // With nobody reading there is no point in going on, unless files are being written.
            match out.is_closed() && changes != Some(Changes::Write) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        if self.echoes(changes) {
            // Whatever went wrong, an editor that pipes its buffer through us gets it back.
            let mut code = Channel::stdout();
            code.write_all(&piped)?;
            code.finish(Exit::Clean)?;
        }
        Ok(())
    }

    fn jobs(&mut self, task: Task, piped: &mut Vec<u8>) -> Result<Vec<Job>, Fatal> {
        let (exclude, root) =
            (Globs::from_lists(&self.project.config.exclude)?, &self.project.root);
        let is_excluded =
            |path: &Path| !exclude.is_empty() && exclude.matches(&root.relative(path));
        let (mut jobs, mut errors) = (Vec::new(), Vec::new());
        if let Some(path) = &self.stdin {
            let name =
                if path.as_os_str().is_empty() { "<stdin>".as_ref() } else { path.as_path() };
            *piped = read::stdin()
                .map_err(|error| Fatal::new(Exit::Unreadable, format!("<stdin>: {error}")))?;
            match encoding::decode(piped.clone()) {
                _ if name == path && is_excluded(path) => {}
                Ok(text) => jobs.push(Job { task, path: path.into(), input: Input::Text(text) }),
                Err(error) => errors.push(format!("{}: {error}", name.display())),
            }
        } else {
            let (found, failed) = walk::walk(&self.paths, &is_excluded);
            let job = |file: walk::Found| Job {
                task,
                path: file.path.into(),
                input: Input::Disk(file.size),
            };
            jobs.extend(found.into_iter().map(job));
            errors.extend(failed.iter().map(ToString::to_string));
        }
        for error in errors {
            self.fail(&mut Channel::stderr(), Exit::Unreadable, Escaped(&error));
        }
        Ok(jobs)
    }

    /// Reports what went wrong with a file, and returns what there is to show for it.
    fn unpack(
        &mut self,
        path: &Path,
        name: &str,
        outcome: Outcome,
        out: &mut Channel,
    ) -> Option<Box<Done>> {
        let (name, registry) = (Escaped(name), Arc::clone(&self.registry));
        let blame = |who: String, how: &dyn std::fmt::Display| format!("{name}: {who} {how}");
        match outcome {
            Outcome::Done(done) => {
                let failures = done.audit.report.failures.iter();
                let messages: Vec<_> = failures
                    .map(|one| blame(output::name_rules(&registry, &one.rules), &one.cause))
                    .collect();
                if !messages.is_empty() {
                    self.fail(out, Exit::Failure, messages.join("\n"));
                }
                return Some(done);
            }
            Outcome::Unreadable(cause) => {
                self.fail(out, Exit::Unreadable, format!("{name}: {cause}"));
            }
            Outcome::Unparsable(error) => {
                let (row, column) = (error.position.row, error.position.column);
                self.fail(out, Exit::Unreadable, format!("{name}:{row}:{column}: {error}")).place =
                    Some((path.to_owned(), error.position));
            }
            Outcome::Crashed { rule, how } => {
                let who = rule
                    .map_or("a worker".to_owned(), |rule| output::name_rules(&registry, &[rule]));
                self.fail(out, Exit::Failure, blame(who, &how));
            }
        }
        None
    }

    fn fail(
        &mut self,
        out: &mut Channel,
        exit: Exit,
        message: impl std::fmt::Display,
    ) -> &mut Problem {
        // Earlier findings go first, for a reader who sees both streams.
        out.send();
        output::error(&message);
        self.exit = self.exit.max(exit);
        self.problems.push_mut(Problem { message: message.to_string(), place: None })
    }

    fn save(
        &mut self,
        path: &Path,
        name: &str,
        done: &Done,
        changes: Option<Changes>,
        piped: &mut Vec<u8>,
        out: &mut Channel,
    ) -> Result<(), String> {
        let Some((fixed, changes)) = done.audit.report.fixed.as_ref().zip(changes) else {
            return Ok(());
        };
        let old = if self.stdin.is_some() { &*piped } else { &done.bytes };
        let new =
            encoding::encode(old, fixed).map_err(|error| format!("{}: {error}", Escaped(name)))?;
        match changes {
            Changes::Diff => {
                output::diff::print(out, name, old, &new).map_err(|error| error.to_string())?;
                self.exit = self.exit.max(Exit::Pending);
            }
            Changes::Write if self.stdin.is_some() => *piped = new,
            Changes::Write => {
                write::replace(path, old, &new)
                    .map_err(|error| Escaped(&error.to_string()).to_string())?;
            }
        }
        self.changed_files += 1;
        self.fixes += done.audit.report.fixes_applied;
        Ok(())
    }

    /// Ends the output, and prints the summary: what ran on how many files, and then `results`.
    pub fn finish(
        self,
        out: &mut Channel,
        verb: &str,
        mut results: Vec<String>,
    ) -> Result<Exit, Fatal> {
        out.finish(self.exit)?;
        let enabled = || self.registry.iter().map(|(_, rule)| rule).filter(|rule| rule.enabled);
        let mut plugins: Vec<_> = enabled().map(|rule| rule.plugin.as_str()).collect();
        plugins.sort_unstable();
        plugins.dedup();
        let from = if plugins.is_empty() {
            String::new()
        } else {
            format!(" from {}", plugins.join(", "))
        };
        if !self.problems.is_empty() {
            results.push(format!("{} failed", count(self.problems.len(), "file")));
        }
        if !out.is_closed() {
            let (files, rules) = (count(self.files, "file"), count(enabled().count(), "rule"));
            output::summary(format!("{verb} {files} with {rules}{from}: {}.", results.join(", ")));
        }
        Ok(self.exit)
    }
}
