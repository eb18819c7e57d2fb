//! `prose audit`: every directive and what it holds back, then each rule's coverage.

use super::run::{File, Mode, Request, Run};
use crate::args::{self, Options};
use crate::exit::{Exit, Fatal};
use crate::output::json::{self, Place};
use crate::output::table::{self, Cell, plain};
use crate::output::{Channel, Paint, Places};
use prose_core::Registry;
use prose_core::audit::{Audit, Audited, Status};
use prose_core::suppression::{DirectiveKind, Prefix};
use prose_engine::Task;
use prose_engine::text::count;
use prose_engine::workspace::BaselineChoice;
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::RangeInclusive;

pub fn run(options: &Options, audit: &args::Audit) -> Result<Exit, Fatal> {
    let as_json = options.wants_json("audit")?;
    let request = Request {
        task: if audit.fix { Task::Clean } else { Task::Audit },
        mode: if audit.fix { Mode::Write } else { Mode::Report },
        baseline: BaselineChoice::None,
        baseline_update: None,
    };
    let mut run = Run::start(options, &audit.inputs, request)?;
    let mut out = run.channel();
    let mut rows = Vec::new();
    let mut totals = Totals::default();
    run.each(&mut out, |out, File { name, registry, analysis, .. }| {
        let places = Places::new(analysis);
        totals.add(&analysis.audit, registry);
        for audited in &analysis.audit.directives {
            if as_json {
                // A channel keeps its errors for the end.
                let _ = json::record(out, &Record::new(name, &places, audited, registry));
            } else {
                rows.push(row(name, &places, audited, registry));
            }
        }
    })?;
    if !as_json {
        if !rows.is_empty() {
            table::print(
                &mut out,
                ["Place", "Status", "Directive", "Reach", "Held back", "Reason", "Note"],
                rows,
            )?;
            writeln!(out)?;
        }
        totals.print_coverage(&mut out)?;
    }

    let mut results = vec![count(totals.statuses.values().sum(), "directive")];
    results.extend(totals.statuses.iter().map(|(status, number)| format!("{number} {status}")));
    if audit.fix {
        results.push(format!("{} cleaned", count(run.totals.changed_files, "file")));
    }
    run.totals.exit = run.totals.exit.max(totals.exit);
    run.finish(&mut out, "Audited", results)
}

#[derive(Serialize)]
struct Record<'a> {
    filename: &'a str,
    #[serde(flatten)]
    place: Place,
    directive: &'a str,
    prefix: Prefix,
    kind: DirectiveKind,
    status: Status,
    reach: Option<Reach>,
    slugs: Option<Vec<SlugRecord<'a>>>,
    reason: Option<&'a str>,
    note: Option<&'a str>,
    held: Vec<Held<'a>>,
}

#[derive(Serialize)]
struct Reach {
    first_row: usize,
    last_row: usize,
    /// In a notebook, the cells that those rows count in.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_cell: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_cell: Option<usize>,
}

impl Reach {
    fn new(places: &Places, rows: &RangeInclusive<usize>) -> Self {
        Self {
            first_row: places.row_number(*rows.start()),
            last_row: places.row_number(*rows.end()),
            first_cell: places.cell(places.lines.full_range(*rows.start()).start),
            last_cell: places.cell(places.lines.full_range(*rows.end()).start),
        }
    }

    fn describe(&self) -> String {
        let Self { first_row, last_row, .. } = self;
        match self.last_cell {
            Some(cell) if self.last_cell != self.first_cell => {
                format!("line {first_row} to line {last_row} of cell {cell}")
            }
            _ if first_row == last_row => format!("line {first_row}"),
            _ => format!("lines {first_row}-{last_row}"),
        }
    }
}

#[derive(Serialize)]
struct SlugRecord<'a> {
    slug: &'a str,
    status: Status,
    nearest: Option<&'a str>,
}

#[derive(Serialize)]
struct Held<'a> {
    code: &'a str,
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

impl<'a> Record<'a> {
    fn new(
        filename: &'a str,
        places: &Places<'a>,
        audited: &'a Audited,
        registry: &'a Registry,
    ) -> Self {
        let directive = &audited.directive;
        let slugs = directive.slugs.as_ref().map(|slugs| {
            let each = slugs.iter().zip(&audited.slugs).map(|(slug, &status)| SlugRecord {
                slug: &slug.name,
                status,
                nearest: slug.rule.is_none().then(|| registry.nearest(&slug.name)).flatten(),
            });
            each.collect()
        });
        let held = audited.held.iter().map(|finding| Held {
            code: registry[finding.rule].slug(),
            message: &finding.message,
            place: Place::new(places, &finding.range),
        });
        Self {
            filename,
            place: Place::new(places, &directive.range),
            directive: &places.lines.text()[directive.range.clone()],
            prefix: directive.prefix,
            kind: directive.kind,
            status: audited.status,
            reach: directive.rows.as_ref().map(|rows| Reach::new(places, rows)),
            slugs,
            reason: directive.reason.as_deref(),
            note: audited.note.as_deref(),
            held: held.collect(),
        }
    }
}

fn row(name: &str, places: &Places, audited: &Audited, registry: &Registry) -> [Cell; 7] {
    let directive = &audited.directive;
    let reason = directive.reason.as_deref().unwrap_or_default();
    let text = &places.lines.text()[directive.range.start + 1..directive.range.end - reason.len()];
    let reach = match &directive.rows {
        Some(rows) => Reach::new(places, rows).describe(),
        None => "-".to_owned(),
    };
    let mut held: BTreeMap<_, usize> = BTreeMap::new();
    audited
        .held
        .iter()
        .for_each(|finding| *held.entry(registry[finding.rule].slug()).or_default() += 1);
    let held: Vec<_> = held.iter().map(|(slug, number)| format!("{number} {slug}")).collect();
    [
        plain(format!("{name}:{}", places.label(directive.range.start))),
        (
            audited.status.to_string(),
            if audited.status.needs_attention() { Paint::Bad } else { Paint::Good },
        ),
        plain(text.trim().trim_end_matches([' ', '-', ':', ';'])),
        plain(reach),
        plain(if held.is_empty() { "-".to_owned() } else { held.join(", ") }),
        plain(reason),
        plain(audited.note.as_deref().unwrap_or_default()),
    ]
}

#[derive(Default)]
struct Totals {
    files: usize,
    lines: usize,
    /// By slug.
    rules: BTreeMap<String, RuleTotals>,
    statuses: BTreeMap<String, usize>,
    exit: Exit,
}

#[derive(Default)]
struct RuleTotals {
    reported: usize,
    suppressed: usize,
    lines_off: usize,
    files_off: usize,
}

impl Totals {
    fn add(&mut self, audit: &Audit, registry: &Registry) {
        self.files += 1;
        self.lines += audit.lines;
        for coverage in &audit.coverage {
            let rule = self.rules.entry(registry[coverage.rule].slug().to_owned()).or_default();
            rule.suppressed += coverage.suppressed;
            rule.lines_off += coverage.lines_off;
            rule.files_off += usize::from(coverage.file_off);
        }
        for finding in &audit.report.findings {
            self.rules.entry(registry[finding.rule].slug().to_owned()).or_default().reported += 1;
        }
        for audited in &audit.directives {
            *self.statuses.entry(audited.status.to_string()).or_default() += 1;
            if audited.status.needs_attention() {
                self.exit = Exit::Lint;
            }
        }
    }

    fn print_coverage(&self, out: &mut Channel) -> io::Result<()> {
        let share = |part: usize, whole: usize| {
            plain(format!("{part} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64))
        };
        let rows = self.rules.iter().map(|(slug, rule)| {
            [
                plain(slug),
                plain(rule.reported),
                plain(rule.suppressed),
                share(rule.lines_off, self.lines),
                share(rule.files_off, self.files),
            ]
        });
        table::print(out, ["Rule", "Reported", "Suppressed", "Lines off", "Files off"], rows)
    }
}
