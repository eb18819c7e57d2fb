//! Text output: each finding under its source, and its fix as a diff.

use super::channel::{Channel, Paint};
use super::findings::FileFindings;
use super::places::Places;
use prose_core::{Applicability, Edit, Finding, Fix, Level, Lines, RuleInfo};
use prose_engine::text::escape::is_plain;
use prose_engine::text::{Escaped, count};
use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The most bytes that are shown of one side of a place, so that a huge line costs no more than a short one.
const CONTEXT: usize = 160;
/// The most lines that are shown of a finding, and of each side of a change.
const FINDING_ROWS: usize = 3;
const CHANGE_ROWS: usize = 8;

pub(super) fn findings(out: &mut Channel, file: &FileFindings) -> io::Result<()> {
    let places = file.places;
    let lines = &places.lines;
    let width = lines.count().max(1).ilog10() as usize + 1;
    let mut page = Page { out, places, lines, width };
    for finding in file.findings {
        headline(page.out, file, finding)?;
        page.underline(&finding.range, paint_for(&file.registry[finding.rule]))?;
        if let Some(fix) = &finding.fix {
            page.fix(fix)?;
        }
        writeln!(page.out)?;
    }
    Ok(())
}

/// The concise format: the first line of each finding.
pub(super) fn headlines(out: &mut Channel, file: &FileFindings) -> io::Result<()> {
    file.findings.iter().try_for_each(|finding| headline(out, file, finding))
}

fn headline(out: &mut Channel, file: &FileFindings, finding: &Finding) -> io::Result<()> {
    let rule = &file.registry[finding.rule];
    let name = out.paint(Paint::Strong, Escaped(file.name));
    let place = file.places.label(finding.range.start);
    let slug = out.paint(paint_for(rule), rule.slug());
    let level = if rule.level == Level::Warning { "warning: " } else { "" };
    writeln!(out, "{name}:{place}: {slug}: {level}{}", Escaped(&finding.message))
}

fn paint_for(rule: &RuleInfo) -> Paint {
    if rule.is_lint() && rule.level == Level::Error { Paint::Bad } else { Paint::Doubtful }
}

struct Page<'a> {
    out: &'a mut Channel,
    places: &'a Places<'a>,
    lines: &'a Lines<'a>,
    /// The width of the row numbers.
    width: usize,
}

/// Source text as it takes up room on the screen.
fn shown(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        text.into()
    } else {
        Escaped(text).to_string().replace('\t', "    ").into()
    }
}

/// The start of `text`, with `…` for what is cut off.
fn head(text: &str) -> Cow<'_, str> {
    if text.len() <= CONTEXT {
        return text.into();
    }
    format!("{}…", &text[..text.floor_char_boundary(CONTEXT)]).into()
}

/// The end of `text`, with `…` for what is cut off.
fn tail(text: &str) -> Cow<'_, str> {
    if text.len() <= CONTEXT {
        return text.into();
    }
    format!("…{}", &text[text.ceil_char_boundary(text.len() - CONTEXT)..]).into()
}

impl Page<'_> {
    fn gutter(&mut self, row: Option<usize>, mark: &str) -> io::Result<()> {
        let width = self.width;
        let row = row.map(|row| self.places.row_number(row));
        let number = std::fmt::from_fn(|f| match row {
            Some(row) => write!(f, " {row:width$} {mark} "),
            None => write!(f, " {:width$} {mark} ", ""),
        });
        let number = self.out.paint(Paint::Frame, number);
        write!(self.out, "{number}")
    }

    fn underline(&mut self, range: &Range<usize>, paint: Paint) -> io::Result<()> {
        let text = self.lines.text();
        let first = self.lines.row(range.start);
        let last = self.lines.row(range.end.saturating_sub(1)).max(first);
        for row in first..=last.min(first + FINDING_ROWS - 1) {
            let line = self.lines.range(row);
            let end = range.end.clamp(line.start, line.end);
            let start = if row == first {
                range.start.min(end)
            } else {
                // Indentation is not underlined.
                end - text[line.start..end].trim_start().len()
            };
            let parts = [
                tail(&text[line.start..start]),
                head(&text[start..end]),
                head(&text[end..line.end]),
            ];
            let [before, inside, after] = parts.each_ref().map(|part| shown(part));
            self.gutter(Some(row), "|")?;
            writeln!(self.out, "{before}{inside}{after}")?;
            if row == first || !inside.is_empty() {
                let marks = self.out.paint(paint, "^".repeat(inside.width().max(1)));
                self.gutter(None, "|")?;
                writeln!(self.out, "{}{marks}", " ".repeat(before.width()))?;
            }
        }
        self.more((last + 1 - first).saturating_sub(FINDING_ROWS))
    }

    fn more(&mut self, rows: usize) -> io::Result<()> {
        if rows == 0 {
            return Ok(());
        }
        self.gutter(None, ":")?;
        writeln!(self.out, "and {}", count(rows, "more line"))
    }

    fn fix(&mut self, fix: &Fix) -> io::Result<()> {
        self.gutter(None, "=")?;
        let is_safe = fix.applicability == Applicability::Safe;
        writeln!(self.out, "{}", if is_safe { "fix" } else { "unsafe fix" })?;
        let lines = self.lines;
        let mut changes = fix.edits.chunk_by(|a, b| are_close(lines, a, b));
        for edits in changes.by_ref().take(CHANGE_ROWS) {
            self.change(edits)?;
        }
        self.more(changes.count())
    }

    /// Shows the lines of some neighbouring edits, before and after.
    fn change(&mut self, edits: &[Edit]) -> io::Result<()> {
        let (old_text, new_text) = before_and_after(self.lines, edits);
        let old = rows(&old_text);
        let new = rows(&new_text);
        let same_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let from_the_end = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
        let same_end = from_the_end.take_while(|(a, b)| a == b).count();

        let first_row = self.lines.row(edits[0].range.start) + same_start;
        self.changed_rows(
            &old[same_start..old.len() - same_end],
            Some(first_row),
            "-",
            Paint::Bad,
        )?;
        self.changed_rows(&new[same_start..new.len() - same_end], None, "+", Paint::Good)
    }

    /// Shows one side of a change. Its lines are numbered if there is a `first_row`.
    fn changed_rows(
        &mut self,
        lines: &[&str],
        first_row: Option<usize>,
        mark: &str,
        paint: Paint,
    ) -> io::Result<()> {
        for (nth, line) in lines.iter().take(CHANGE_ROWS).enumerate() {
            self.gutter(first_row.map(|first| first + nth), mark)?;
            let line = &line[..line.floor_char_boundary(4 * CONTEXT)];
            let line = self.out.paint(paint, shown(line));
            writeln!(self.out, "{line}")?;
        }
        self.more(lines.len().saturating_sub(CHANGE_ROWS))
    }
}

/// Whether two edits are shown as one change.
fn are_close(lines: &Lines, first: &Edit, second: &Edit) -> bool {
    lines.row(first.range.end) == lines.row(second.range.start)
        && second.range.start - first.range.end <= CONTEXT
}

/// The lines that `edits` touch, as they are and as they will be.
fn before_and_after(lines: &Lines, edits: &[Edit]) -> (String, String) {
    let text = lines.text();
    let start = edits[0].range.start;
    let end = edits[edits.len() - 1].range.end;
    let line_start = lines.range(lines.row(start)).start;
    let line_end = lines.range(lines.row(end)).end.max(end);
    let left = tail(&text[line_start..start]);
    let right = head(&text[end..line_end]);
    let old = format!("{left}{}{right}", &text[start..end]);

    let mut new = left.into_owned();
    let mut copied = start;
    for edit in edits {
        new.push_str(&text[copied..edit.range.start]);
        new.push_str(&edit.content);
        copied = edit.range.end;
    }
    new.push_str(&right);
    (old, new)
}

fn rows(text: &str) -> Vec<&str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')).collect()
}
