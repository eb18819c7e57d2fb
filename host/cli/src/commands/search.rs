//! `prose search`.

use super::check::print_findings;
use super::run::{Mode, Request, Run};
use crate::args::{Options, Search};
use crate::exit::{Exit, Fatal};
use crate::output::{self, Places, Printer};
use prose_engine::text::count;
use prose_engine::workspace::{self, BaselineChoice};
use prose_engine::{Changes, Task, name_of};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The most hints that are shown when nothing matches.
const MAX_HINTS: usize = 3;

pub fn run(options: &Options, search: &Search) -> Result<Exit, Fatal> {
    if !options.plugin.is_empty() || options.select.is_some() || !options.ignore.is_empty() {
        return Err(Fatal::usage(
            "`prose search` runs its pattern alone: remove `--plugin`, `--select` and `--ignore`",
        ));
    }
    let mut run = start(options, search)?;
    let mut out = run.channel();
    let mut printer = Printer::new(options.output_format, &run.rules());
    let mut matches = 0;
    run.each(&mut out, |out, file| {
        matches += file.analysis.report().findings.len();
        print_findings(out, &mut printer, &file);
    })?;
    printer.finish(&mut out, &run.totals.problems)?;
    let exit = out.finish(run.totals.exit)?;
    if out.is_closed() {
        return Ok(exit);
    }

    let found = match matches {
        0 => "no matches".to_owned(),
        1 => "1 match".to_owned(),
        _ => format!("{matches} matches"),
    };
    output::summary(format!("Searched {}: {found}.", count(run.totals.files, "file")));
    if matches > 0 {
        return Ok(exit);
    }
    if !options.quiet {
        for hint in hints(&mut run)?.iter().take(MAX_HINTS) {
            output::summary(format!("hint: {}: {}", hint.place, hint.reason));
        }
    }
    Ok(exit.max(Exit::Pending))
}

fn start(options: &Options, search: &Search) -> Result<Run, Fatal> {
    let mut options = options.clone();
    options.search = Some(workspace::Search {
        pattern: search.pattern.clone(),
        as_spelled: search.as_spelled.clone(),
        follows_imports: search.follow_imports,
    });
    // A pattern is seldom searched for twice, and would only crowd the cache.
    options.no_cache = true;
    let request = Request {
        task: Task::Check,
        mode: Mode::Report,
        baseline: BaselineChoice::None,
        baseline_update: None,
    };
    Run::start(&options, &search.inputs, request)
}

struct Hint {
    /// The first place that it is about.
    place: String,
    reason: String,
    files: usize,
}

/// Runs the search again to ask why it found nothing. The hint that holds for most files is first.
fn hints(run: &mut Run) -> Result<Vec<Hint>, Fatal> {
    for &id in &run.plan.projects {
        let mut project = run.driver.project(id).clone();
        project.config.explain = true;
        run.driver.replace(id, project)?;
    }
    let mut hints = BTreeMap::new();
    run.driver.run(Task::Check, &run.plan.jobs, Changes::Return, &mut |file| {
        let Some(analysis) = file.outcome.analysis() else { return };
        // Every file has some nearest code. It is worth showing only with a remedy, which follows a `;`.
        for miss in analysis.report().findings.iter().filter(|miss| has_remedy(&miss.message)) {
            let hint = hints.entry(miss.message.clone()).or_insert_with(|| {
                let position = Places::new(analysis).label(miss.range.start);
                let place = format!("{}:{position}", name_of(file.job.path()));
                Hint { place, reason: with_flags(&miss.message), files: 0 }
            });
            hint.files += 1;
        }
    });
    run.driver.finish();
    let mut hints: Vec<_> = hints.into_values().collect();
    hints.sort_by_key(|hint| Reverse(hint.files));
    Ok(hints)
}

/// A remedy names the keys of a rule, for which this command has flags.
fn with_flags(reason: &str) -> String {
    let reason = reason.replace("`as-spelled`", "`--as-spelled`");
    reason.replace("`follow-imports = true`", "`--follow-imports`")
}

/// Whether a `;` stands outside the code that the reason quotes.
fn has_remedy(reason: &str) -> bool {
    reason.split('`').step_by(2).any(|text| text.contains(';'))
}
