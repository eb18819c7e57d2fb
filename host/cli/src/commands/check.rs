//! `prose check` and `prose format`.

use super::run::{File, Mode, Request, Run};
use crate::args::{Check, Format, Options, Reformat};
use crate::exit::{Exit, Fatal};
use crate::output::{self, FileFindings, Places, Printer};
use prose_core::Applicability;
use prose_engine::Task;
use prose_engine::baseline::Update;
use prose_engine::text::count;
use prose_engine::workspace::BaselineChoice;
use std::path::PathBuf;

pub fn check(options: &Options, check: &Check) -> Result<Exit, Fatal> {
    let baseline_update = match check {
        Check { write_baseline: true, .. } => Some(Update::Write),
        Check { prune_baseline: true, .. } => Some(Update::Prune),
        _ => None,
    };
    let baseline = baseline_choice(check.baseline.clone());
    let request = Request { task: Task::Check, mode: Mode::Report, baseline, baseline_update };
    let run = Run::start(options, &check.inputs, request)?;
    if baseline_update.is_some() {
        if run.reads_stdin() && check.inputs.stdin_filename.is_none() {
            return Err(Fatal::usage("a baseline records files by name: give `--stdin-filename`"));
        }
        if !run.driver.has_baseline() {
            return Err(Fatal::usage(
                "name the baseline with `--baseline FILE`, or `baseline` in the configuration",
            ));
        }
    }
    report(options, run, Mode::Report)
}

pub fn format(options: &Options, format: &Reformat) -> Result<Exit, Fatal> {
    if format.diff && options.output_format != Format::Text {
        return Err(Fatal::usage(
            "`--diff` prints text; `prose check` gives fixes in the other formats",
        ));
    }
    let mode = if format.diff { Mode::Diff } else { Mode::Write };
    let baseline = baseline_choice(format.baseline.clone());
    let request = Request { task: Task::Format, mode, baseline, baseline_update: None };
    report(options, Run::start(options, &format.inputs, request)?, mode)
}

fn baseline_choice(flag: Option<PathBuf>) -> BaselineChoice {
    flag.map_or(BaselineChoice::Configured, BaselineChoice::File)
}

fn report(options: &Options, mut run: Run, mode: Mode) -> Result<Exit, Fatal> {
    let mut out = run.channel();
    let mut printer = Printer::new(options.output_format, &run.rules());
    let mut tally = Tally::default();
    run.each(&mut out, |out, file| {
        tally.add(&file);
        let findings = &file.analysis.report().findings;
        if findings.is_empty() {
            return;
        }
        let File { name, path, registry, analysis } = file;
        let places = &Places::new(analysis);
        // A channel keeps its errors for the end.
        let _ = printer.print(out, &FileFindings { name, path, places, findings, registry });
    })?;
    printer.finish(&mut out, &run.totals.problems)?;

    let mut results = Vec::new();
    results.extend(describe_changes(&run, mode));
    results.extend(tally.describe(mode));
    run.totals.exit = run.totals.exit.max(tally.exit());
    for saved in run.driver.save_baselines(&run.paths) {
        match saved {
            Ok(change) => results.push(change),
            Err(error) => {
                out.send();
                output::error(error);
                run.totals.exit = Exit::Failure;
            }
        }
    }
    let verb = if mode == Mode::Write { "Formatted" } else { "Checked" };
    run.finish(&mut out, verb, results)
}

fn describe_changes(run: &Run, mode: Mode) -> Option<String> {
    let fixes = count(run.totals.fixes, "fix");
    let files = count(run.totals.changed_files, "file");
    match mode {
        Mode::Report => None,
        _ if run.totals.changed_files == 0 => Some("nothing to change".to_owned()),
        Mode::Diff => Some(format!("{fixes} to apply in {files}")),
        Mode::Write => Some(format!("{fixes} applied in {files}")),
    }
}

/// The findings of a run, counted.
#[derive(Default)]
struct Tally {
    lint: usize,
    lint_with_safe_fix: usize,
    lint_with_unsafe_fix: usize,
    pending_changes: usize,
    hidden_by_baseline: usize,
}

impl Tally {
    fn add(&mut self, file: &File) {
        self.hidden_by_baseline += file.analysis.hidden_by_baseline;
        for finding in &file.analysis.report().findings {
            if !file.registry[finding.rule].is_lint() {
                self.pending_changes += 1;
                continue;
            }
            self.lint += 1;
            match &finding.fix {
                Some(fix) if fix.applicability == Applicability::Safe => {
                    self.lint_with_safe_fix += 1
                }
                Some(_) => self.lint_with_unsafe_fix += 1,
                None => {}
            }
        }
    }

    fn exit(&self) -> Exit {
        if self.lint > 0 {
            Exit::Lint
        } else if self.pending_changes > 0 {
            Exit::Pending
        } else {
            Exit::Clean
        }
    }

    fn describe(&self, mode: Mode) -> Vec<String> {
        let mut parts = Vec::new();
        if self.lint > 0 {
            let left = if mode == Mode::Report { "" } else { " left" };
            parts.push(format!(
                "{}{left}{}",
                count(self.lint, "lint finding"),
                self.describe_fixes()
            ));
        }
        if self.pending_changes > 0 {
            parts.push(format!("{} pending", count(self.pending_changes, "format change")));
        }
        if parts.is_empty() && mode == Mode::Report {
            parts.push("no findings".to_owned());
        }
        if self.hidden_by_baseline > 0 {
            parts.push(format!("{} in the baseline", self.hidden_by_baseline));
        }
        parts
    }

    fn describe_fixes(&self) -> String {
        let mut ways = Vec::new();
        if self.lint_with_safe_fix > 0 {
            ways.push(format!("{} fixable with `prose format`", self.lint_with_safe_fix));
        }
        if self.lint_with_unsafe_fix > 0 {
            let number = self.lint_with_unsafe_fix;
            ways.push(format!("{number} fixable with `prose format --unsafe-fixes`"));
        }
        if ways.is_empty() { String::new() } else { format!(" ({})", ways.join(", ")) }
    }
}
