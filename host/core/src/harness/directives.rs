//! The automatic checks that a user can silence a rule: `ignore`, `ignore-next`, `skip` and `off`.
//!
//! The host filters for every rule. What is left to go wrong is a finding or a fix that is not where
//! the directive is, and a rule that fails on the comment.

use super::failure::{Check, Failure};
use super::layout::{JoinedLines, line_break, terminated};
use super::trial::{Seen, Trial};
use crate::preamble;
use crate::registry::RuleId;
use crate::report::{Edit, Finding, Fix};
use crate::source::{Lines, Source};
use crate::suppression::directive::DirectiveKind;
use crate::suppression::write::{DirectiveWriter, Form};
use prose_plugin_api::Ranged;
use std::collections::BTreeSet;
use std::ops::Range;

const IGNORE_ADVICE: &str =
    "A finding belongs to the line where it starts, and a comment must not move it.";

pub(super) fn ignore(trial: &mut Trial, rule: RuleId, seen: &Seen) -> Result<(), Failure> {
    if !trial.registry[rule].is_lint() {
        return Ok(());
    }
    let text = trial.case.source.text();
    let lines = JoinedLines::new(&trial.case.source);
    let mut targets = Vec::new();
    for finding in &seen.findings {
        let line = lines.at(finding.range.start);
        if finding.range.start < text.len() && takes_comment(text, &line) {
            targets.push((finding, vec![line]));
        }
    }
    mark_lines(trial, (rule, Check::Ignore), seen, targets, IGNORE_ADVICE)?;
    ignore_next(trial, rule, seen)
}

/// Tries the directives that `--add-ignore` would write.
fn ignore_next(trial: &mut Trial, rule: RuleId, before: &Seen) -> Result<(), Failure> {
    let source = &trial.case.source;
    let inside = inner_lines(source);
    let mut targets: Vec<_> = before.findings.iter().collect();
    targets.retain(|finding| inside.contains(&finding.range.start));
    let edits = DirectiveWriter::new(source, &trial.registry, None).edits(&targets, Form::Above);
    let text = Edit::apply(source.text(), &edits);
    if edits.is_empty() || Source::parse(&text).is_err() {
        return Ok(());
    }
    let directive = format!("`# prose: ignore-next[{}]`", trial.registry[rule].slug());
    let after = trial.see_variant(&text, Check::Ignore, &format!("with {directive}"))?;
    let left = still_reported(&after, before, &inside);
    // As with `ignore`, a comment may change what else the rule finds, so one fewer is enough.
    if left.len() < targets.len() {
        return Ok(());
    }
    let failure = Failure::new(Check::Ignore, format!("{directive} does not hide the finding"));
    Err(still_there(trial, failure, &text, &left, &after).note(IGNORE_ADVICE))
}

pub(super) fn skip(trial: &mut Trial, rule: RuleId, seen: &Seen) -> Result<(), Failure> {
    let source = &trial.case.source;
    let text = source.text();
    let lines = JoinedLines::new(source);
    let mut targets = Vec::new();
    for finding in &seen.findings {
        let Some(fix) = trial.fix(finding) else { continue };
        let changed = changed_lines(text, &lines, fix);
        // A user tries the reported line, and then the others of its statement.
        let statement = statement_around(source, &finding.range);
        let mut near: Vec<_> =
            lines.over(&statement).filter(|line| changed.contains(line)).collect();
        if near.is_empty() {
            near.push(lines.at(finding.range.start));
        }
        if !changed.is_empty() && near.iter().all(|line| takes_comment(text, line)) {
            targets.push((finding, near));
        }
    }
    let advice = "`skip` holds the lines that a fix edits: report the finding where its fix is.";
    mark_lines(trial, (rule, Check::Skip), seen, targets, advice)
}

/// A comment would make a blank line into something else, and would spoil a shebang.
fn takes_comment(text: &str, line: &Range<usize>) -> bool {
    !text[line.clone()].trim().is_empty() && line.start >= preamble::end(text)
}

/// The lines of code that `fix` changes. No `skip` holds back lines that are added between others.
fn changed_lines(text: &str, lines: &JoinedLines, fix: &Fix) -> Vec<Range<usize>> {
    // The lines after the fix are left out, or one of them could pass for a twin that it deletes.
    let rows = Lines::new(text);
    let end = fix.edits.last().map_or(0, |edit| edit.range.end);
    let line = rows.full_range(rows.row(end));
    let through_fix = Edit::apply(&text[..end], &fix.edits);
    let is_whole = through_fix.is_empty() || through_fix.ends_with(['\n', '\r']);
    let rest = if line.start == end && is_whole { "" } else { &text[end..line.end] };
    let old = terminated(&text[..end + rest.len()]);
    let fixed = terminated(&(through_fix + rest));
    let diff = similar::TextDiff::from_lines(&old, &fixed);
    let removed = diff.ops().iter().filter(|step| step.tag() != similar::DiffTag::Equal);
    let starts = removed.flat_map(|step| step.old_range()).map(|row| rows.range(row + 1).start);
    starts.map(|start| lines.at(start)).filter(|line| takes_comment(text, line)).collect()
}

/// `range`, widened to the statement where it starts, or else to the module.
///
/// Neighbours of the same kind count too: a rule that sorts or aligns a run of them reports one.
fn statement_around(source: &Source, range: &Range<usize>) -> Range<usize> {
    source.view(|file| {
        let mut statements = file.root().descendants().filter(|node| node.is_statement());
        let own = statements.rfind(|statement| statement.outer_range().contains(&range.start));
        let own = own.unwrap_or(file.root().into());
        let mut first = own;
        while let Some(previous) = first.previous_sibling()
            && previous.kind() == own.kind()
        {
            first = previous;
        }
        let mut last = own;
        while let Some(next) = last.next_sibling()
            && next.kind() == own.kind()
        {
            last = next;
        }
        first.outer_range().start.min(range.start)..last.end().max(range.end)
    })
}

/// Puts a directive on the lines of each target, and fails if it has no effect.
fn mark_lines(
    trial: &mut Trial,
    (rule, check): (RuleId, Check),
    before: &Seen,
    targets: Vec<(&Finding, Vec<Range<usize>>)>,
    advice: &str,
) -> Result<(), Failure> {
    let directive = format!("# prose: {}[{}]", check.name(), trial.registry[rule].slug());
    let ends: BTreeSet<_> = targets.iter().flat_map(|(_, lines)| lines).map(|l| l.end).collect();
    let edits: Vec<_> =
        ends.iter().map(|&at| Edit::new(at..at, format!("  {directive}"))).collect();
    let text = Edit::apply(trial.case.source.text(), &edits);
    if targets.is_empty() || Source::parse(&text).is_err() {
        return Ok(());
    }
    let after = trial.see_variant(&text, check, &format!("with `{directive}`"))?;
    let old = Lines::new(trial.case.source.text());
    let new = Lines::new(&text);
    let marked: BTreeSet<_> =
        targets.iter().map(|(target, _)| identity(trial, check, &old, target)).collect();
    let mut left: Vec<_> = after.findings.iter().collect();
    left.retain(|finding| marked.contains(&identity(trial, check, &new, finding)));
    let had = before
        .findings
        .iter()
        .filter(|finding| marked.contains(&identity(trial, check, &old, finding)))
        .count();
    if left.is_empty() || (check == Check::Ignore && left.len() < had) {
        return Ok(());
    }
    let what = if check == Check::Ignore { "hide the finding" } else { "hold back the fix" };
    let failure = Failure::new(check, format!("`{directive}` does not {what}"));
    Err(still_there(trial, failure, &text, &left, &after).note(advice))
}

/// A finding's message, and for `skip` the row and the new text of each edit.
type Identity = (String, Option<Vec<(usize, String)>>);

/// A comment may well change what a rule does around it, so for `skip` only the same fix counts.
fn identity(trial: &Trial, check: Check, lines: &Lines, finding: &Finding) -> Identity {
    let mut edits = None;
    if check == Check::Skip
        && let Some(fix) = trial.fix(finding)
    {
        let placed =
            fix.edits.iter().map(|edit| (lines.row(edit.range.start), edit.content.clone()));
        edits = Some(placed.collect());
    }
    (finding.message.clone(), edits)
}

/// Tries a bare region around the whole case, and then one that names the rule.
pub(super) fn off(trial: &mut Trial, rule: RuleId, before: &Seen) -> Result<(), Failure> {
    let list = format!("[{}]", trial.registry[rule].slug());
    try_region(trial, rule, before, "")?;
    try_region(trial, rule, before, &list)
}

fn try_region(trial: &mut Trial, rule: RuleId, before: &Seen, list: &str) -> Result<(), Failure> {
    let source = &trial.case.source;
    let whole = terminated(source.text());
    let (head, body) = whole.split_at(preamble::end(&whole));
    let ending = line_break(&whole);
    let text = format!("{head}# prose: off{list}{ending}{body}# prose: on{list}{ending}");
    let has_region = source.suppression([]).iter().any(|one| one.kind == DirectiveKind::On);
    if has_region || Source::parse(&text).is_err() {
        return Ok(());
    }
    let region = format!("a `# prose: off{list}` region");
    let after = trial.see_variant(&text, Check::Off, &format!("inside {region}"))?;
    let left = still_reported(&after, before, &inner_lines(source));
    if left.is_empty() {
        return Ok(());
    }
    let why = format!("{region} does not silence `{}`", trial.registry[rule].slug());
    Err(still_there(trial, Failure::new(Check::Off, why), &text, &left, &after).note(
        "A region holds the lines in it: report the finding where its cause and its fix are.",
    ))
}

/// The text after the first line of code, up to the end of the last. What a rule says of the head
/// or the end of a file may be said outside any directive's reach.
fn inner_lines(source: &Source) -> Range<usize> {
    let first_code = source.view(|file| file.token_after(0).map_or(0, |token| token.start()));
    JoinedLines::new(source).at(first_code).end + 1..source.text().trim_end().len()
}

/// The findings of `after` whose message `before` has too, and only within `range`.
fn still_reported<'a>(after: &'a Seen, before: &Seen, range: &Range<usize>) -> Vec<&'a Finding> {
    let mut left = Vec::new();
    for finding in &after.findings {
        let alike: Vec<_> =
            before.findings.iter().filter(|old| old.message == finding.message).collect();
        if !alike.is_empty() && alike.iter().all(|old| range.contains(&old.range.start)) {
            left.push(finding);
        }
    }
    left
}

fn still_there(
    trial: &Trial,
    failure: Failure,
    text: &str,
    left: &[&Finding],
    seen: &Seen,
) -> Failure {
    let lines = Lines::new(text);
    let rows: Vec<_> = left.iter().map(|finding| lines.row(finding.range.start)).collect();
    failure
        .source("Source", text, &rows)
        .diff("Findings (- expected, + found)", "", &trial.list(text, left.iter().copied()))
        .diff("Fixed text (- expected, + found)", text, &seen.fixed)
}
