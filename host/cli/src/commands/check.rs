//! `prose check` and `prose format`.

use super::run::{Changes, File, Run};
use crate::args::{Check, Options, Reformat};
use crate::baseline::{Baseline, Update};
use crate::exit::{Exit, Fatal};
use crate::output::{self, FileFindings, Format, Printer, count};
use crate::workers::Task;
use prose_core::{Applicability, Finding, Lines, Registry};
use std::mem::take;
use std::path::Path;
use std::sync::Arc;

pub fn check(options: &Options, check: &Check) -> Result<Exit, Fatal> {
    let update = (check.write_baseline.then_some(Update::Write))
        .or(check.prune_baseline.then_some(Update::Prune));
    let run = Run::start(options, &check.inputs, check.baseline.is_some())?;
    if update.is_some() && run.paths.is_empty() && check.inputs.stdin_filename.is_none() {
        return Err(Fatal::usage("a baseline records files by name: give `--stdin-filename`"));
    }
    let baseline = baseline(&run, check.baseline.as_deref(), update)?;
    report(options, run, None, baseline)
}

pub fn format(options: &Options, format: &Reformat) -> Result<Exit, Fatal> {
    if format.diff && options.output_format != Format::Text {
        return Err(Fatal::usage(
            "`--diff` prints text; `prose check` gives fixes in the other formats",
        ));
    }
    let run = Run::start(options, &format.inputs, format.baseline.is_some())?;
    let baseline = baseline(&run, format.baseline.as_deref(), None)?;
    report(options, run, Some(if format.diff { Changes::Diff } else { Changes::Write }), baseline)
}

fn baseline(
    run: &Run,
    flag: Option<&Path>,
    update: Option<Update>,
) -> Result<Option<Baseline>, Fatal> {
    let configured = run.project.config.baseline.as_ref().map(|path| run.project.root.join(path));
    match flag.or(configured.as_deref()) {
        Some(path) => Baseline::open(path, update).map(Some),
        None if update.is_none() => Ok(None),
        None => Err(Fatal::usage(
            "name the baseline with `--baseline FILE`, or `baseline` in the configuration",
        )),
    }
}

fn report(
    options: &Options,
    mut run: Run,
    changes: Option<Changes>,
    mut baseline: Option<Baseline>,
) -> Result<Exit, Fatal> {
    let (registry, mut out) = (Arc::clone(&run.registry), run.channel(changes));
    let (mut printer, mut tally) = (Printer::new(options.output_format), Tally::default());
    let task = if changes.is_some() { Task::Format } else { Task::Check };
    run.each(task, changes, &mut out, |out, File { name, path, done, missing }| {
        if let Some(baseline) = &mut baseline {
            let (findings, prints) =
                (&mut done.audit.report.findings, take(&mut done.fingerprints));
            tally.known += baseline.sift(path, findings, prints, &registry, &missing);
        }
        let report = &done.audit.report;
        let lines = Lines::new(report.fixed.as_ref().unwrap_or(&done.text));
        tally.add(&report.findings, &registry);
        // A channel keeps its errors for the end.
        let _ = printer.print(
            out,
            &FileFindings {
                name,
                path,
                lines: &lines,
                findings: &report.findings,
                registry: &registry,
            },
        );
    })?;
    printer.finish(&mut out, &registry, &run.problems)?;

    let mut results = Vec::new();
    let (fixes, files) = (count(run.fixes, "fix"), count(run.changed_files, "file"));
    match changes {
        Some(_) if run.changed_files == 0 => results.push("nothing to change".to_owned()),
        Some(Changes::Diff) => results.push(format!("{fixes} to apply in {files}")),
        Some(Changes::Write) => results.push(format!("{fixes} applied in {files}")),
        None => {}
    }
    results.extend(tally.describe(changes.is_some()));
    run.exit = run.exit.max(tally.exit());
    if let Some(baseline) = baseline {
        match baseline.save(&run.paths, &registry) {
            Ok(change) => results.extend(change),
            Err(error) => {
                out.send();
                output::error(error);
                run.exit = Exit::Failure;
            }
        }
    }
    run.finish(
        &mut out,
        if changes == Some(Changes::Write) { "Formatted" } else { "Checked" },
        results,
    )
}

#[derive(Default)]
struct Tally {
    lint: usize,
    pending: usize,
    /// Lint findings with a safe fix, and with an unsafe one.
    fixable: [usize; 2],
    known: usize,
}

impl Tally {
    fn add(&mut self, findings: &[Finding], registry: &Registry) {
        let lint = || findings.iter().filter(|finding| registry[finding.rule].is_lint());
        self.lint += lint().count();
        self.pending += findings.len() - lint().count();
        for fix in lint().filter_map(|finding| finding.fix.as_ref()) {
            self.fixable[usize::from(fix.applicability != Applicability::Safe)] += 1;
        }
    }

    fn exit(&self) -> Exit {
        match (self.lint, self.pending) {
            (0, 0) => Exit::Clean,
            (0, _) => Exit::Pending,
            _ => Exit::Lint,
        }
    }

    fn describe(&self, formatted: bool) -> Vec<String> {
        let ways = ["`prose format`", "`prose format --unsafe-fixes`"];
        let fixable: Vec<_> = (self.fixable.iter().zip(ways))
            .filter(|(number, _)| **number > 0)
            .map(|(number, way)| format!("{number} fixable with {way}"))
            .collect();
        let fixable =
            if fixable.is_empty() { String::new() } else { format!(" ({})", fixable.join(", ")) };
        let left = if formatted { " left" } else { "" };
        let parts = [
            (self.lint > 0, format!("{}{left}{fixable}", count(self.lint, "lint finding"))),
            (self.pending > 0, format!("{} pending", count(self.pending, "format change"))),
            (self.exit() == Exit::Clean && !formatted, "no findings".to_owned()),
            (self.known > 0, format!("{} in the baseline", self.known)),
        ];
        parts.into_iter().filter_map(|(shown, part)| shown.then_some(part)).collect()
    }
}
