//! A run over files, as the user sees it: what failed, what changed, and the summary.

use crate::args::{Inputs, Options};
use crate::exit::{Exit, Fatal};
use crate::output::{self, Channel, Problem};
use prose_core::{Registry, RuleInfo};
use prose_engine::baseline::Update;
use prose_engine::cache::CacheFolder;
use prose_engine::files::read;
use prose_engine::text::{Escaped, count, name_rules};
use prose_engine::workspace::{BaselineChoice, Workspace};
use prose_engine::{
    Analysis, Change, Changes, Driver, FileOutcome, Input, Outcome, Plan, Task, name_of,
};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

/// What becomes of a text that rules have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The task changes no text.
    Report,
    Write,
    Diff,
}

/// What a command wants of a run, beside the files.
pub struct Request {
    pub task: Task,
    pub mode: Mode,
    pub baseline: BaselineChoice,
    pub baseline_update: Option<Update>,
}

/// One file on which the rules ran to the end.
pub struct File<'a> {
    pub name: &'a str,
    pub path: &'a Path,
    pub registry: &'a Registry,
    pub analysis: &'a Analysis,
}

pub struct Run {
    pub driver: Driver,
    pub plan: Plan,
    /// The paths that were walked. There are none for standard input.
    pub paths: Vec<PathBuf>,
    pub task: Task,
    pub mode: Mode,
    /// The revision of `--since`.
    pub since: Option<String>,
    /// What the directives of `--add-ignore` say.
    pub reason: Option<String>,
    pub totals: Totals,
}

/// What the files of a run add up to.
#[derive(Default)]
pub struct Totals {
    pub exit: Exit,
    pub files: usize,
    pub changed_files: usize,
    pub fixes: usize,
    /// One for each file that failed.
    pub problems: Vec<Problem>,
}

impl Run {
    /// Finds the files and loads the plugins, so that every mistake in the set-up shows before any
    /// file is touched.
    pub fn start(options: &Options, inputs: &Inputs, request: Request) -> Result<Self, Fatal> {
        let paths = inputs.paths_to_walk()?;
        let mut engine_options = options.for_engine();
        engine_options.exclude.clone_from(&inputs.exclude);
        engine_options.baseline = request.baseline;
        let workspace = Workspace::open(engine_options, output::events())?;

        let mut driver = Driver::new(output::events());
        driver.update_baselines(request.baseline_update);
        if request.task.is_cached()
            && !paths.is_empty()
            && !options.no_cache
            && let Some(folder) = CacheFolder::find_if_wanted()
        {
            driver.use_cache(folder);
        }
        let plan = if paths.is_empty() {
            let name = inputs.stdin_filename.clone().unwrap_or_default();
            // The input is read later, once nothing is wrong with the set-up.
            Plan::for_buffer(&mut driver, &workspace, &name, Input::Bytes(Vec::new()))?
        } else {
            Plan::for_paths(&mut driver, &workspace, &paths)?
        };
        let totals = Totals::default();
        Ok(Self {
            driver,
            plan,
            paths,
            task: request.task,
            mode: request.mode,
            since: None,
            reason: None,
            totals,
        })
    }

    pub fn reads_stdin(&self) -> bool {
        self.paths.is_empty()
    }

    /// Whether the code from standard input goes on to standard output.
    fn echoes(&self) -> bool {
        self.reads_stdin() && self.mode == Mode::Write
    }

    /// Where findings go: standard output, unless that is taken by the code or by a patch.
    pub fn channel(&self) -> Channel {
        if self.echoes() || self.mode == Mode::Diff { Channel::stderr() } else { Channel::stdout() }
    }

    /// The rules of all its projects, sorted by slug. A rule that several share is listed once.
    pub fn rules(&self) -> Vec<&RuleInfo> {
        let mut rules = BTreeMap::new();
        for &project in &self.plan.projects {
            for (_, rule) in self.driver.registry(project).iter() {
                let listed = rules.entry(output::rule_identity(rule)).or_insert(rule);
                if rule.enabled && !listed.enabled {
                    *listed = rule;
                }
            }
        }
        rules.into_values().collect()
    }

    /// Does the task on every file, in order of their paths, and gives each result to `report`.
    pub fn each(
        &mut self,
        out: &mut Channel,
        mut report: impl FnMut(&mut Channel, File),
    ) -> Result<(), Fatal> {
        let mut piped = self.read_stdin()?;
        if let Some(revision) = &self.since {
            self.plan.keep_changes_since(revision)?;
        }
        if self.task == Task::AddIgnores {
            self.plan.prepare_ignores(&mut self.driver, self.reason.as_deref());
        }
        for error in &self.plan.errors {
            self.totals.fail(out, Exit::Unreadable, Escaped(&error.to_string()));
        }
        let echoes = self.echoes();
        let mut patch = Channel::stdout();
        let changes = if self.mode == Mode::Write { Changes::Write } else { Changes::Return };
        self.driver.run(self.task, &self.plan.jobs, changes, &mut |file| {
            let path = file.job.path();
            let name = name_of(path);
            self.totals.add(&file, out);
            if let Outcome::Changed(_, Change { old, new }) = &file.outcome {
                if self.mode == Mode::Diff {
                    // A channel keeps its errors for the end.
                    let _ = output::diff::print(&mut patch, path, old, new);
                    // On a screen, a file's patch comes before its findings.
                    patch.send();
                    self.totals.exit = self.totals.exit.max(Exit::Pending);
                } else if echoes {
                    piped.clone_from(new);
                }
            }
            if let Some(analysis) = file.outcome.analysis() {
                report(out, File { name: &name, path, registry: file.registry, analysis });
            }
            if self.mode == Mode::Diff {
                out.send();
            }
        });
        self.driver.finish();
        if echoes {
            // Whatever went wrong, an editor that pipes its buffer through us gets it back.
            patch.write_all(&piped)?;
        }
        patch.finish(Exit::Clean)?;
        Ok(())
    }

    /// Gives standard input to its job, if the run is on that, and returns it.
    fn read_stdin(&mut self) -> Result<Vec<u8>, Fatal> {
        if !self.reads_stdin() {
            return Ok(Vec::new());
        }
        let bytes = read::stdin(self.plan.jobs.first().map_or(Path::new(""), |job| job.path()))
            .map_err(|error| Fatal::new(Exit::Unreadable, format!("<stdin>: {error}")))?;
        if let Some(job) = self.plan.jobs.first_mut() {
            job.input = Input::Bytes(bytes.clone());
        }
        Ok(bytes)
    }

    /// Ends the output, and prints the summary: what ran on how many files, and then `results`.
    pub fn finish(
        self,
        out: &mut Channel,
        verb: &str,
        mut results: Vec<String>,
    ) -> Result<Exit, Fatal> {
        let exit = out.finish(self.totals.exit)?;
        if out.is_closed() {
            return Ok(exit);
        }
        if !self.totals.problems.is_empty() {
            results.push(format!("{} failed", count(self.totals.problems.len(), "file")));
        }
        let files =
            count(self.totals.files, if self.since.is_some() { "changed file" } else { "file" });
        let rules = self.describe_rules();
        output::summary(format!("{verb} {files} with {rules}: {}.", results.join(", ")));
        if self.plan.notebooks_passed_over > 0 {
            output::summary(format!(
                "Passed over {}; to take them, add `include = [\"*.ipynb\"]` to the configuration.",
                count(self.plan.notebooks_passed_over, "notebook")
            ));
        }
        Ok(exit)
    }

    /// "3 rules from acme, style".
    fn describe_rules(&self) -> String {
        let mut enabled = self.rules();
        enabled.retain(|rule| rule.enabled);
        let number = count(enabled.len(), "rule");
        if enabled.is_empty() {
            return number;
        }
        let mut plugins: Vec<_> = enabled.iter().map(|rule| rule.plugin.as_str()).collect();
        plugins.sort_unstable();
        plugins.dedup();
        format!("{number} from {}", plugins.join(", "))
    }
}

impl Totals {
    /// Counts a file, and reports what went wrong with it.
    fn add(&mut self, file: &FileOutcome, out: &mut Channel) {
        let path = file.job.path();
        let name = name_of(path);
        let name = Escaped(&name);
        self.files += usize::from(!matches!(file.outcome, Outcome::OtherLanguage(_)));
        match &file.outcome {
            Outcome::Unchanged(analysis) => {
                let mut lines = Vec::new();
                for failure in &analysis.report().failures {
                    let who = name_rules(file.registry, &failure.rules);
                    lines.push(format!("{name}: {who} {}", failure.cause));
                }
                if !lines.is_empty() {
                    self.fail(out, Exit::Failure, lines.join("\n"));
                }
            }
            Outcome::Changed(analysis, _) => {
                self.changed_files += 1;
                self.fixes += analysis.report().fixes_applied;
            }
            Outcome::NotWritten(_, message) => {
                self.fail(out, Exit::Failure, Escaped(message));
            }
            Outcome::Unreadable(cause) => {
                self.fail(out, Exit::Unreadable, format!("{name}: {cause}"));
            }
            Outcome::Undecodable(cause) => {
                self.fail(out, Exit::Unreadable, format!("{name}: {cause}")).is_bad_code = true;
            }
            Outcome::Unparsable(error) => {
                let at = error.position;
                let message = format!("{name}:{}:{}: {error}", at.row, at.column);
                self.fail(out, Exit::Unreadable, message).at_bad_code(path, at);
            }
            Outcome::UnparsableCell { error, cell, in_file } => {
                let at = error.position;
                let message = format!("{name}:cell {cell}:{}:{}: {error}", at.row, at.column);
                self.fail(out, Exit::Unreadable, message).at_bad_code(path, *in_file);
            }
            Outcome::OtherLanguage(language) => {
                let language = Escaped(language);
                output::events()
                    .note(format!("{name}: passed over, since its kernel is {language}"));
            }
            Outcome::Crashed(crash) => {
                let who = match crash.rule {
                    Some(rule) => name_rules(file.registry, &[rule]),
                    None => "a worker".to_owned(),
                };
                self.fail(out, Exit::Failure, format!("{name}: {who} {}", crash.cause));
            }
        }
    }

    fn fail(&mut self, out: &mut Channel, exit: Exit, message: impl Display) -> &mut Problem {
        // Earlier findings go first, for a reader who sees both streams.
        out.send();
        output::error(&message);
        self.exit = self.exit.max(exit);
        self.problems.push_mut(Problem {
            message: message.to_string(),
            place: None,
            is_bad_code: false,
        })
    }
}
