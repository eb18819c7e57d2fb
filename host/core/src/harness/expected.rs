//! Compares what the rules made of a case with what the case expects, or rewrites the expectations.

use super::case::{CaseFile, Expected, fixed_path};
use super::failure::{Check, Failure, describe};
use super::layout::{JoinedLines, terminated};
use super::markup::{Expectation, Markup};
use super::reasons;
use super::trial::{Seen, Trial};
use crate::{Finding, Lines, encoding};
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
            let lines = Lines::new(code);
            let found = seen.findings.iter().map(|one| describe(one, &lines, &trial.registry));
            let failure = Failure::new(Check::Findings, "expected no finding in valid code")
                .source("Source", code, &[])
                .diff("Findings (- expected, + found)", "", &found.collect::<String>());
            vec![failure]
        }
        Expected::Something(_) if seen.findings.is_empty() => vec![nothing_found(trial)],
        Expected::Something(None) => Vec::new(),
        // Whether an example ends in a line break is mostly an accident of how it is quoted.
        Expected::Something(Some(fixed))
            if *fixed == seen.fixed
                || (seen.fixed != code && terminated(fixed) == terminated(&seen.fixed)) =>
        {
            Vec::new()
        }
        Expected::Something(Some(fixed)) => vec![wrong_fix(code, fixed, seen)],
        Expected::File(file) => {
            let failures = findings(trial, file, seen).into_iter().chain(fixed(file, seen));
            failures.map(|failure| failure.note(UPDATE)).collect()
        }
    }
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
    let why = match seen.fixed == code {
        true => "expected a fix, and nothing was changed",
        false => "the fixed text is not the expected one",
    };
    let lines = Lines::new(code);
    let rows: Vec<_> = seen.findings.iter().map(|one| lines.row(one.range.start)).collect();
    let failure = Failure::new(Check::Fixed, why).source("Source", code, &rows);
    let failure = failure.diff("Fixed text (- expected, + found)", expected, &seen.fixed);
    failure.note(reasons::withheld_fixes(seen).join("\n"))
}

fn fixed(file: &CaseFile, seen: &Seen) -> Option<Failure> {
    let (code, beside) = (&file.markup.code, fixed_path(&file.path));
    match &file.fixed {
        Some(fixed) => (*fixed != seen.fixed).then(|| {
            wrong_fix(code, fixed, seen).note(format!("The expected text is {}.", beside.display()))
        }),
        None => (*code != seen.fixed).then(|| {
            let why = format!("fixes change the case, and there is no {}", beside.display());
            Failure::new(Check::Fixed, why).diff("Fixes (- before, + after)", code, &seen.fixed)
        }),
    }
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
    let markers = markup.markers.iter();
    let mut expected: Vec<_> =
        markers.flat_map(|m| m.expectations.iter().map(|one| (m.offset, one))).collect();
    // The most exacting choose first, so that a loose one does not take the finding that they need.
    expected.sort_by_key(|(_, one)| std::cmp::Reverse(one.message.as_ref().map(String::len)));
    for (offset, one) in expected {
        let tally = tallies.entry(lines.at(offset).start).or_default();
        let meets = |finding: &&Finding| {
            trial.registry[finding.rule].slug() == one.slug
                && one.message.as_ref().is_none_or(|part| finding.message.contains(part))
        };
        match tally.extra.iter().position(meets).map(|index| tally.extra.remove(index)) {
            Some(_) => tally.met.push(one),
            None => tally.missing.push(one),
        }
    }
    tallies.retain(|_, tally| !(tally.missing.is_empty() && tally.extra.is_empty()));
    tallies.into_iter().map(|(start, tally)| (lines.at(start), tally)).collect()
}

fn findings(trial: &Trial, file: &CaseFile, seen: &Seen) -> Option<Failure> {
    let (markup, registry) = (&file.markup, &trial.registry);
    let lines = Lines::new(&markup.file);
    let (mut missing, mut extra, mut rows, mut notes) =
        <(String, String, Vec<_>, String)>::default();
    for (line, tally) in wrong_lines(trial, markup, seen) {
        let row = lines.row(markup.in_file(line.start));
        rows.extend([row, lines.row(markup.in_file(line.end))]);
        for one in tally.missing {
            missing += &format!("{row}: {one}\n");
            let (slug, near) = (&one.slug, registry.nearest(&one.slug).unwrap_or_default());
            notes += &match registry.find(slug) {
                None => format!("There is no rule `{slug}`; the nearest is `{near}`.\n"),
                Some(id) if !registry[id].enabled => format!("The case switches `{slug}` off.\n"),
                Some(_) => continue,
            };
        }
        for finding in tally.extra {
            let start = markup.in_file(finding.range.start);
            let moved = Finding { range: start..start, ..finding.clone() };
            extra += &describe(&moved, &lines, registry);
        }
    }
    let counts = [missing.lines().count(), extra.lines().count()];
    let why = format!("the findings differ: {} missing, {} not expected", counts[0], counts[1]);
    (!rows.is_empty()).then(|| {
        let failure = Failure::new(Check::Findings, why).source("Source", &markup.file, &rows);
        failure.diff("Findings (- expected, + found)", &missing, &extra).note(notes)
    })
}

/// What to write so that the case expects what was seen. Expectations that hold stay as they are.
pub(super) fn update(trial: &Trial, file: &CaseFile, seen: &Seen) -> Result<Vec<Update>, Failure> {
    let expect = |(line, tally): (_, Tally)| {
        let added = tally.extra.iter().map(|finding| {
            let rule = &trial.registry[finding.rule];
            let had_message = tally.missing.iter().any(|one| one.slug == rule.slug());
            // What a format rule does shows in the fixed text, so its message would be noise.
            let message = (rule.is_lint() || had_message).then(|| finding.message.clone());
            Expectation { slug: rule.slug().to_owned(), message }
        });
        (line, tally.met.into_iter().cloned().chain(added).collect())
    };
    let changes: Vec<_> = wrong_lines(trial, &file.markup, seen).into_iter().map(expect).collect();
    let refuse = |why: String| Failure::new(Check::Case, format!("it cannot be updated: {why}"));
    let encode = |text| encoding::encode(&file.bytes, text).map_err(|e| refuse(e.to_string()));
    let mut updates = Vec::new();
    let text = file.markup.rewritten(&JoinedLines::new(&trial.case.source), &changes);
    if !Markup::parse(&text).is_ok_and(|markup| markup.code == file.markup.code) {
        return Err(refuse("the comments would change its code; add a final newline".to_owned()));
    }
    if !changes.is_empty() {
        updates.push((file.path.clone(), Some(encode(&text)?)));
    }
    if fixed(file, seen).is_some() {
        let content = (seen.fixed != file.markup.code).then(|| encode(&seen.fixed)).transpose()?;
        updates.push((fixed_path(&file.path), content));
    }
    Ok(updates)
}
