//! `prose check` and `prose format`.

use super::run::{File, Mode, Request, Run};
use super::tally::Tally;
use crate::args::{Check, Format, Options, Reformat, Reporting};
use crate::exit::{Exit, Fatal};
use crate::output::{self, Channel, FileFindings, Places, Printer};
use prose_engine::Task;
use prose_engine::baseline::Update;
use prose_engine::text::{Escaped, count};

pub fn check(options: &Options, check: &Check) -> Result<Exit, Fatal> {
    let baseline_update = match check {
        Check { write_baseline: true, .. } => Some(Update::Write),
        Check { prune_baseline: true, .. } => Some(Update::Prune),
        _ => None,
    };
    let request = Request {
        task: if check.add_ignore { Task::AddIgnores } else { Task::Check },
        mode: if check.add_ignore { Mode::Write } else { Mode::Report },
        baseline: check.reporting.baseline(),
        baseline_update,
    };
    let mut run = Run::start(options, &check.inputs, request)?;
    run.since.clone_from(&check.since);
    run.reason.clone_from(&check.reason);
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
    report(options, &check.reporting, run)
}

pub fn format(options: &Options, format: &Reformat) -> Result<Exit, Fatal> {
    if format.diff && !matches!(options.output_format, Format::Text | Format::Concise) {
        return Err(Fatal::usage(
            "`--diff` prints text; `prose check` gives fixes in the other formats",
        ));
    }
    let request = Request {
        task: Task::Format,
        mode: if format.diff { Mode::Diff } else { Mode::Write },
        baseline: format.reporting.baseline(),
        baseline_update: None,
    };
    report(options, &format.reporting, Run::start(options, &format.inputs, request)?)
}

fn report(options: &Options, reporting: &Reporting, mut run: Run) -> Result<Exit, Fatal> {
    let mut out = run.channel();
    let mut printer = if reporting.statistics {
        Printer::statistics(options.wants_json("check --statistics")?)
    } else {
        Printer::new(options.output_format, &run.rules())
    };
    let mut tally = Tally::default();
    run.each(&mut out, |out, file| {
        tally.add(&file);
        print_findings(out, &mut printer, &file);
        if output::is_verbose() {
            explain_withheld_fixes(out, &file);
        }
    })?;
    printer.finish(&mut out, &run.totals.problems)?;

    let mut results = Vec::new();
    results.extend(describe_changes(&run));
    results.extend(tally.describe(run.task));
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
    if run.task == Task::AddIgnores {
        out.send();
        for why in tally.obstacles_to_directives(run.reason.is_some()) {
            output::warning(why);
        }
    }
    let is_formatted = run.task == Task::Format && run.mode == Mode::Write;
    run.finish(&mut out, if is_formatted { "Formatted" } else { "Checked" }, results)
}

pub(super) fn print_findings(out: &mut Channel, printer: &mut Printer, file: &File) {
    let File { name, path, registry, analysis } = *file;
    let findings = &analysis.report().findings;
    if !findings.is_empty() {
        let places = &Places::new(analysis);
        // A channel keeps its errors for the end.
        let _ = printer.print(out, &FileFindings { name, path, places, findings, registry });
    }
}

fn explain_withheld_fixes(out: &mut Channel, file: &File) {
    let report = file.analysis.report();
    let places = Places::new(file.analysis);
    for finding in report.findings.iter().chain(&report.unreported) {
        if let Some(reason) = &finding.withheld {
            let place = places.label(finding.range.start);
            let slug = file.registry[finding.rule].slug();
            // The findings go first, for a reader who sees both streams.
            out.send();
            output::detail(format!(
                "{}:{place}: {slug}: fix withheld: {reason}",
                Escaped(file.name)
            ));
        }
    }
}

fn describe_changes(run: &Run) -> Option<String> {
    let fixes = count(run.totals.fixes, "fix");
    let files = count(run.totals.changed_files, "file");
    match run.mode {
        Mode::Report => None,
        _ if run.totals.changed_files == 0 => Some("nothing to change".to_owned()),
        _ if run.task == Task::AddIgnores => {
            Some(format!("{} suppressed in {files}", count(run.totals.fixes, "finding")))
        }
        Mode::Diff => Some(format!("{fixes} to apply in {files}")),
        Mode::Write => Some(format!("{fixes} applied in {files}")),
    }
}
