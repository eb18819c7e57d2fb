//! The automatic checks that run a case again: as it is, and in the other shapes that files take.
//!
//! Each variant is compared with a control that differs from it in the one trait under test. A rule
//! that cares about what comes first in a file, say, then sees the same in both.

use super::failure::{Check, Failure};
use super::host::Pass;
use super::layout::{JoinedLines, line_break, terminated};
use super::trial::{Seen, Trial};
use crate::encoding;
use crate::preamble;
use crate::report::{Edit, Finding};
use crate::source::{Lines, Source};
use prose_plugin_api::Ranged;

/// Enough to catch an order that changes from run to run, all but rarely.
const RERUNS: usize = 8;
/// Letters of two and three bytes that are one column wide, and as many ASCII letters.
const FOREIGN: &str = "żǿḁḝḭ";
const PLAIN: &str = "zqxjk";

pub(super) fn second_run(trial: &mut Trial, first: &Seen) -> Result<(), Failure> {
    let text = trial.case.source.text();
    let check = Check::SecondRun;
    for _ in 0..RERUNS {
        let again = trial.see_variant(text, check, "on a second run")?;
        if again != *first {
            let lists = [first, &again].map(|seen| trial.list(text, &seen.findings));
            return Err(Failure::new(check, "a second run on the same text gives another result")
                .source("Source", text, &[])
                .diff("Findings (- first run, + second)", &lists[0], &lists[1])
                .diff("Fixed text (- first run, + second)", &first.fixed, &again.fixed)
                .note(
                    "Keep no state between files, and do not rely on the order of a `HashMap`.",
                ));
        }
    }
    let again = trial.see_variant(&first.fixed, check, "on the fixed text")?.fixed;
    if again != first.fixed {
        return Err(Failure::new(check, "a second run changes the fixed text again")
            .source("Source", text, &[])
            .diff("Fixed text (- first run, + second)", &first.fixed, &again));
    }
    Ok(())
}

/// A text, and the control that it should fare like.
struct Pair<'a> {
    check: Check,
    /// How the variant differs, to start a sentence with.
    change: &'a str,
    control: &'a str,
    variant: &'a str,
    /// Turns the control's findings and fixed text into those expected of the variant.
    convert: &'a dyn Fn(&str) -> String,
    /// Whether a finding in a text can be expected in the other.
    counts: &'a dyn Fn(&str, &Finding) -> bool,
    advice: &'a str,
}

/// The findings of `seen` in `text` that can be compared, as they should read for the variant.
fn comparable(trial: &Trial, pair: &Pair, text: &str, seen: &Seen) -> String {
    let findings = seen.findings.iter().filter(|finding| {
        !trial.is_exempt(finding.rule, pair.check) && (pair.counts)(text, finding)
    });
    (pair.convert)(&trial.list(text, findings)).replace("\r\n", "\n")
}

fn compare(trial: &Trial, pair: &Pair, control: &Seen, variant: &Seen) -> Result<(), Failure> {
    let expected = comparable(trial, pair, pair.control, control);
    let found = comparable(trial, pair, pair.variant, variant);
    let mut fixed = [(pair.convert)(&control.fixed), variant.fixed.clone()];
    if pair.check == Check::FinalNewline {
        fixed = fixed.map(|text| text.trim_end_matches(['\n', '\r']).to_owned());
    } else if pair.check == Check::NonAscii {
        fixed[1] = (pair.convert)(&fixed[1]);
    }
    let mut findings = control.findings.iter().chain(&variant.findings);
    if findings.any(|finding| trial.is_exempt(finding.rule, pair.check)) {
        fixed = Default::default();
    }
    if expected == found && fixed[0] == fixed[1] {
        return Ok(());
    }
    let lines = Lines::new(pair.variant);
    let rows: Vec<_> = variant.findings.iter().map(|one| lines.row(one.range.start)).collect();
    Err(Failure::new(pair.check, format!("{}, the case gives another result", pair.change))
        .source("Source", pair.variant, &rows)
        .diff("Findings (- expected, + found)", &expected, &found)
        .diff("Fixed text (- expected, + found)", &fixed[0], &fixed[1])
        .note(pair.advice))
}

/// A fault in the control is for [`final_newline`] to report, or is of the harness's own making.
fn attempt(trial: &mut Trial, pair: &Pair) -> Result<(), Failure> {
    if pair.control == pair.variant
        || [pair.control, pair.variant].map(Source::parse).iter().any(Result::is_err)
    {
        return Ok(());
    }
    let control = match pair.check {
        Check::FinalNewline => {
            trial.see_variant(pair.control, pair.check, "with a final newline")?
        }
        _ => match trial.see(pair.control, Pass::Check) {
            Ok(control) => control,
            Err(_) => return Ok(()),
        },
    };
    let variant = trial.see_variant(pair.variant, pair.check, pair.change)?;
    // A rule against non-ASCII text is right to find more.
    let mut reported = variant.findings.iter().map(|finding| &pair.variant[finding.range.clone()]);
    if variant.findings.len() > control.findings.len() && reported.any(has_foreign_letter) {
        return Ok(());
    }
    compare(trial, pair, &control, &variant)
}

fn has_foreign_letter(text: &str) -> bool {
    text.contains(|character| FOREIGN.contains(character))
}

fn with_crlf(text: &str) -> String {
    text.replace('\n', "\r\n")
}

pub(super) fn crlf(trial: &mut Trial, _: &Seen) -> Result<(), Failure> {
    let control = terminated(trial.case.source.text()).replace("\r\n", "\n");
    let pair = Pair {
        check: Check::Crlf,
        change: "with CRLF line endings",
        control: &control,
        variant: &with_crlf(&control),
        convert: &with_crlf,
        counts: &|_, _| true,
        advice: "A line break may be two bytes: use `Line` and tokens, rather than looking for `\\n`.",
    };
    if control.contains('\r') { Ok(()) } else { attempt(trial, &pair) }
}

pub(super) fn final_newline(trial: &mut Trial, _: &Seen) -> Result<(), Failure> {
    let control = terminated(trial.case.source.text()).replace("\r\n", "\n");
    let variant = control.strip_suffix(line_break(&control)).unwrap_or(&control);
    // What a rule says of the very end of the file may well differ.
    let pair = Pair {
        check: Check::FinalNewline,
        change: "with no final newline",
        control: &control,
        variant,
        convert: &str::to_owned,
        counts: &|text, finding| {
            finding.range.start < variant.len() && !only_ends_file(text, finding)
        },
        advice: "The last line may have no line break: `Line::full_range` ends where the line does.",
    };
    // Without its break, a blank last line would be no line at all.
    let last_line = variant.rsplit(['\n', '\r']).next().unwrap_or_default();
    if last_line.trim().is_empty() { Ok(()) } else { attempt(trial, &pair) }
}

/// Whether all that the finding's fix does is to add white space at the end of `text`.
fn only_ends_file(text: &str, finding: &Finding) -> bool {
    let Some(fix) = &finding.fix else { return false };
    fix.edits.iter().all(|edit| edit.range.start == text.len() && edit.content.trim().is_empty())
}

/// Rules never see the mark, so this is about the way from bytes to text and back.
pub(super) fn bom(trial: &mut Trial, plain: &Seen) -> Result<(), Failure> {
    let marked = format!("\u{feff}{}", trial.case.source.text());
    // A case that declares another encoding cannot have one.
    let Ok(text) = encoding::decode(marked.clone().into_bytes()) else { return Ok(()) };
    let seen = trial.see_variant(&text, Check::Bom, "with a byte-order mark")?;
    let written = encoding::encode(marked.as_bytes(), &seen.fixed)
        .map_or_else(|error| error.to_string(), |bytes| String::from_utf8_lossy(&bytes).into());
    let expected = format!("\u{feff}{}", plain.fixed.trim_start_matches('\u{feff}'));
    if seen.findings == plain.findings && written == expected {
        return Ok(());
    }
    let lists = [plain, &seen].map(|seen| trial.list(&text, &seen.findings));
    Err(Failure::new(Check::Bom, "with a byte-order mark, the case gives another result")
        .source("Source", &marked, &[])
        .diff("Findings (- expected, + found)", &lists[0], &lists[1])
        .diff("Written file (- expected, + found)", &expected, &written)
        .note("The host takes the mark off and puts it back: a fix must not write one."))
}

pub(super) fn non_ascii(trial: &mut Trial, seen: &Seen) -> Result<(), Failure> {
    let source = &trial.case.source;
    let top = preamble::end(source.text());
    let comment = format!("# {PLAIN}{}", line_break(source.text()));
    try_inserting(trial, "with non-ASCII text above it", &[top], &comment)?;

    let starts = statement_starts(source, &seen.findings);
    let statement = format!("_ = \"{PLAIN}\"; ");
    try_inserting(trial, "with non-ASCII text earlier on the line", &starts, &statement)
}

/// Inserts `added` at each of `places`: as it is for the control, and with foreign letters.
fn try_inserting(
    trial: &mut Trial,
    change: &str,
    places: &[usize],
    added: &str,
) -> Result<(), Failure> {
    let [control, variant] = [PLAIN, FOREIGN].map(|word| {
        let edits = places.iter().map(|&at| Edit::new(at..at, added.replace(PLAIN, word)));
        Edit::apply(trial.case.source.text(), &edits.collect::<Vec<_>>())
    });
    let pair = Pair {
        check: Check::NonAscii,
        change,
        control: &control,
        variant: &variant,
        convert: &with_foreign_letters,
        counts: &|_, _| true,
        advice: "Offsets count bytes, and widths count characters: do not mix the two.",
    };
    attempt(trial, &pair)
}

fn with_foreign_letters(text: &str) -> String {
    text.replace(PLAIN, FOREIGN).replace(&PLAIN.to_uppercase(), &FOREIGN.to_uppercase())
}

/// The starts of the lines with findings that another statement and a `;` can go before.
fn statement_starts(source: &Source, findings: &[Finding]) -> Vec<usize> {
    let lines = JoinedLines::new(source);
    let mut starts = Vec::new();
    source.view(|file| {
        for statement in file.root().descendants().filter(|node| node.is_statement()) {
            let is_compound = statement.descendants().any(|inner| inner.is_statement());
            if is_compound || statement.text().starts_with("from __future__") {
                continue;
            }
            let line = lines.at(statement.start());
            let starts_line = file.slice(line.start..statement.start()).trim().is_empty();
            if starts_line && findings.iter().any(|finding| lines.at(finding.range.start) == line) {
                starts.push(statement.start());
            }
        }
    });
    starts
}
