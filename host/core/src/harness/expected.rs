//! Compares what the rules made of a case with what the case expects, or rewrites the expectations.

use super::case::{CaseFile, Expected, fixed_path};
use super::failure::{Check, Failure, describe};
use super::layout::{JoinedLines, terminated};
use super::markup::{Expectation, Markup};
use super::reasons;
use super::trial::{Seen, Trial};
use crate::encoding;
use crate::registry::Registry;
use crate::report::Finding;
use crate::source::Lines;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

const UPDATE: &str = "If the rules are right, `prose test --update` rewrites the expectations.";

/// A file's new content, or `None` if it is to be removed.
pub type Update = (PathBuf, Option<Vec<u8>>);

/// How `seen` differs from what the case expects.
pub(super) fn compare(trial: &mut Trial, seen: &Seen) -> Vec<Failure> {
    let code = trial.case.source.text();
    match &trial.case.expected {
        Expected::Nothing if seen.findings.is_empty() => Vec::new(),
        Expected::Nothing => {
            let found = trial.list(code, &seen.findings);
            let failure = Failure::new(Check::Findings, "expected no finding in valid code")
                .source("Source", code, &[])
                .diff("Findings (- expected, + found)", "", &found);
            vec![failure]
        }
        Expected::Something(_) if seen.findings.is_empty() => {
            vec![nothing_found(trial).note(reasons::withheld_fixes(seen).join("\n"))]
        }
        Expected::Something(None) => Vec::new(),
        Expected::Something(Some(fixed)) if is_fixed_as(code, fixed, seen) => Vec::new(),
        Expected::Something(Some(fixed)) => vec![wrong_fix(code, fixed, seen)],
        Expected::File(file) => {
            let failures = findings(trial, file, seen).into_iter().chain(fixed(file, seen));
            failures.map(|failure| failure.note(UPDATE)).collect()
        }
    }
}

/// Whether an example ends in a line break is mostly an accident of how it is quoted.
fn is_fixed_as(code: &str, expected: &str, seen: &Seen) -> bool {
    expected == seen.fixed
        || (seen.fixed != code && terminated(expected) == terminated(&seen.fixed))
}

fn nothing_found(trial: &mut Trial) -> Failure {
    let why = "expected a finding in invalid code, and there is none";
    let failure =
        Failure::new(Check::Findings, why).source("Source", trial.case.source.text(), &[]);
    let hints = reasons::near_misses(trial);
    if !hints.is_empty() {
        return failure.note(hints.join("\n"));
    }
    match trial.registry.iter().map(|(_, rule)| rule).find(|rule| rule.enabled) {
        Some(rule) if rule.description.include.len() + rule.description.exclude.len() > 0 => {
            let path = &trial.case.place.path;
            failure.note(format!("The rule runs only on some paths, and the example is at {path}."))
        }
        Some(rule) if !rule.is_lint() => {
            failure.note("A format rule's finding counts only with a fix that changes the text.")
        }
        _ => failure,
    }
}

fn wrong_fix(code: &str, expected: &str, seen: &Seen) -> Failure {
    let why = if seen.fixed == code {
        "expected a fix, and nothing was changed"
    } else {
        "the fixed text is not the expected one"
    };
    let lines = Lines::new(code);
    let rows: Vec<_> = seen.findings.iter().map(|one| lines.row(one.range.start)).collect();
    let failure = Failure::new(Check::Fixed, why).source("Source", code, &rows);
    let failure = failure.diff("Fixed text (- expected, + found)", expected, &seen.fixed);
    failure.note(reasons::withheld_fixes(seen).join("\n"))
}

fn fixed(file: &CaseFile, seen: &Seen) -> Option<Failure> {
    let code = &file.markup.code;
    if *file.fixed.as_ref().unwrap_or(code) == seen.fixed {
        return None;
    }
    let beside = fixed_path(&file.path);
    Some(match &file.fixed {
        Some(fixed) => {
            wrong_fix(code, fixed, seen).note(format!("The expected text is {}.", beside.display()))
        }
        None => {
            let why = format!("fixes change the case, and there is no {}", beside.display());
            Failure::new(Check::Fixed, why).diff("Fixes (- before, + after)", code, &seen.fixed)
        }
    })
}

/// One line of a case: its expectations, paired off with its findings.
#[derive(Default)]
struct Tally<'a> {
    met: Vec<&'a Expectation>,
    missing: Vec<&'a Expectation>,
    extra: Vec<&'a Finding>,
}

/// The lines whose findings are not the expected ones.
fn wrong_lines<'a>(
    trial: &Trial,
    markup: &'a Markup,
    seen: &'a Seen,
) -> Vec<(Range<usize>, Tally<'a>)> {
    let lines = JoinedLines::new(&trial.case.source);
    let mut tallies = BTreeMap::<usize, Tally>::new();
    for finding in &seen.findings {
        tallies.entry(lines.at(finding.range.start).start).or_default().extra.push(finding);
    }
    let mut expected = Vec::new();
    for marker in &markup.markers {
        expected.extend(marker.expectations.iter().map(|expectation| (marker.offset, expectation)));
    }
    // The most exacting choose first, so that a loose one does not take the finding that they need.
    expected.sort_by_key(|(_, expectation)| Reverse(expectation.message.as_ref().map(String::len)));
    for (offset, expectation) in expected {
        let tally = tallies.entry(lines.at(offset).start).or_default();
        match tally.extra.iter().position(|finding| meets(finding, expectation, &trial.registry)) {
            Some(position) => {
                tally.extra.remove(position);
                tally.met.push(expectation);
            }
            None => tally.missing.push(expectation),
        }
    }
    tallies.retain(|_, tally| !(tally.missing.is_empty() && tally.extra.is_empty()));
    tallies.into_iter().map(|(start, tally)| (lines.at(start), tally)).collect()
}

fn meets(finding: &Finding, expectation: &Expectation, registry: &Registry) -> bool {
    registry[finding.rule].slug() == expectation.slug
        && expectation.message.as_ref().is_none_or(|part| finding.message.contains(part))
}

fn findings(trial: &Trial, file: &CaseFile, seen: &Seen) -> Option<Failure> {
    let markup = &file.markup;
    let lines = Lines::new(&markup.file);
    let mut missing = String::new();
    let mut extra = String::new();
    let mut notes = String::new();
    let mut rows = Vec::new();
    for (line, tally) in wrong_lines(trial, markup, seen) {
        let row = lines.row(markup.in_file(line.start));
        rows.extend([row, lines.row(markup.in_file(line.end))]);
        for expectation in tally.missing {
            missing += &format!("{row}: {expectation}\n");
            notes.extend(why_never_found(&expectation.slug, &trial.registry));
        }
        for finding in tally.extra {
            let start = markup.in_file(finding.range.start);
            let moved = Finding { range: start..start, ..finding.clone() };
            extra += &describe(&moved, &lines, &trial.registry);
        }
    }
    if rows.is_empty() {
        return None;
    }
    let why = format!(
        "the findings differ: {} missing, {} not expected",
        missing.lines().count(),
        extra.lines().count()
    );
    let failure = Failure::new(Check::Findings, why).source("Source", &markup.file, &rows);
    Some(
        failure
            .diff("Findings (- expected, + found)", &missing, &extra)
            .note(notes + &reasons::withheld_fixes(seen).join("\n")),
    )
}

fn why_never_found(slug: &str, registry: &Registry) -> Option<String> {
    match registry.find(slug) {
        Some(rule) if registry[rule].enabled => None,
        Some(_) => Some(format!("The case switches `{slug}` off.\n")),
        None => {
            let near = registry.nearest(slug).unwrap_or_default();
            Some(format!("There is no rule `{slug}`; the nearest is `{near}`.\n"))
        }
    }
}

/// What to write so that the case expects what was seen. Expectations that hold stay as they are.
pub(super) fn update(trial: &Trial, file: &CaseFile, seen: &Seen) -> Result<Vec<Update>, Failure> {
    let mut changes = Vec::new();
    for (line, tally) in wrong_lines(trial, &file.markup, seen) {
        changes.push((line, corrected(&tally, &trial.registry)));
    }
    let text = file.markup.rewritten(&JoinedLines::new(&trial.case.source), &changes);
    if !Markup::parse(&text).is_ok_and(|markup| markup.code == file.markup.code) {
        return Err(cannot_update("the comments would change its code; add a final newline"));
    }

    let mut updates = Vec::new();
    if !changes.is_empty() {
        updates.push((file.path.clone(), Some(encoded(file, &(text + &file.sections))?)));
    }
    if fixed(file, seen).is_some() {
        let is_changed = seen.fixed != file.markup.code;
        let content = if is_changed { Some(encoded(file, &seen.fixed)?) } else { None };
        updates.push((fixed_path(&file.path), content));
    }
    Ok(updates)
}

/// The expectations that one line's findings meet.
fn corrected(tally: &Tally, registry: &Registry) -> Vec<Expectation> {
    let mut expectations: Vec<_> = tally.met.iter().copied().cloned().collect();
    for finding in &tally.extra {
        let rule = &registry[finding.rule];
        let had_message = tally.missing.iter().any(|expectation| expectation.slug == rule.slug());
        // What a format rule does shows in the fixed text, so its message would be noise.
        let message = (rule.is_lint() || had_message).then(|| finding.message.clone());
        expectations.push(Expectation { slug: rule.slug().to_owned(), message });
    }
    expectations
}

fn encoded(file: &CaseFile, text: &str) -> Result<Vec<u8>, Failure> {
    encoding::encode(&file.bytes, text).map_err(cannot_update)
}

fn cannot_update(why: impl std::fmt::Display) -> Failure {
    Failure::new(Check::Case, format!("it cannot be updated: {why}"))
}
