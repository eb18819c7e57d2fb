//! Writes the directives that suppress findings, for `--add-ignore` and for editors.

use super::change::{Change, leading_break};
use super::directive::{Directive, DirectiveKind};
use super::map::SuppressionMap;
use super::outline::{INDENT, Outline};
use super::pragma::is_bound_to_the_next_line;
pub use super::reason::as_reason;
use super::reason::without_coding;
use crate::preamble;
use crate::registry::Registry;
use crate::report::{Edit, Finding};
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Where a new directive goes. A list that already covers the finding is added to instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `ignore[…]` after the code, or `skip[…]` for a format rule.
    EndOfLine,
    /// `ignore-next[…]`, which no formatter detaches. Where a formatter would split the line into
    /// statements, as with `if x: print(x)`, it is `off[…]` above the line and `on[…]` below.
    Above,
    /// `off[…]` at the top of the file.
    WholeFile,
}

/// One directive to write or to extend. Those at one offset are written in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// The list of the directive with this index.
    List(usize),
    Ignore {
        line_end: usize,
    },
    Skip {
        line_end: usize,
    },
    WholeFile,
    Region {
        code_start: usize,
        line_end: usize,
    },
    IgnoreNext {
        code_start: usize,
    },
}

/// Chooses and writes directives for the findings of one file. It runs no rule, so it cannot know
/// that a rule still reports in the same place once there is a comment.
pub struct DirectiveWriter<'a> {
    source: &'a Source,
    registry: &'a Registry,
    reason: Option<String>,
    outline: Outline<'a>,
    map: SuppressionMap,
    /// The indexes of the directives with a list, by the start of their own line and of their reach.
    lists: FxHashMap<usize, Vec<usize>>,
}

impl<'a> DirectiveWriter<'a> {
    /// A writer that gives `reason` in each directive.
    pub fn new(source: &'a Source, registry: &'a Registry, reason: Option<&str>) -> Self {
        let map = source.suppression(registry.slugs());
        let mut lists: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (index, directive) in map.iter().enumerate() {
            if let (Some(reach), Some(_)) = (&directive.reach, &directive.slugs) {
                lists.entry(reach.start).or_default().push(index);
                if directive.kind != DirectiveKind::IgnoreNext {
                    lists.entry(directive.line.start).or_default().push(index);
                }
            }
        }
        let reason = reason.and_then(as_reason);
        Self { source, registry, reason, outline: source.outline(), map, lists }
    }

    /// The sorted edits that suppress `findings`. A finding that `form` cannot reach gets none.
    pub fn edits(&self, findings: &[&Finding], form: Form) -> Vec<Edit> {
        let mut places: BTreeMap<Place, BTreeSet<&str>> = BTreeMap::new();
        for finding in findings {
            if let Some(place) = self.choose(finding, form) {
                places.entry(place).or_default().insert(self.registry[finding.rule].slug());
            }
        }
        let mut edits = Vec::new();
        for (place, slugs) in places {
            self.write(place, &Vec::from_iter(slugs), &mut edits);
        }
        edits.sort_by_key(|edit| edit.range.start);
        edits
    }

    fn choose(&self, finding: &Finding, form: Form) -> Option<Place> {
        let is_lint = self.registry[finding.rule].is_lint();
        match form {
            Form::WholeFile => Some(Place::WholeFile),
            Form::EndOfLine if is_lint => self.ignore_on_line(finding.range.start),
            Form::EndOfLine => self.skip_on_line(finding),
            Form::Above if is_lint => self.ignore_above(finding.range.start),
            Form::Above => None,
        }
    }

    fn ignore_on_line(&self, offset: usize) -> Option<Place> {
        let line = self.outline.line_at(offset);
        let list = self.list_at(line.start, Directive::is_ignore);
        list.or(self.takes_a_comment(&line).then_some(Place::Ignore { line_end: line.end }))
    }

    /// A skip must stand on a line that the fix changes, which may not be where the finding starts.
    fn skip_on_line(&self, finding: &Finding) -> Option<Place> {
        let edits = &finding.fix.as_ref()?.edits;
        let offsets = [finding.range.start, edits.first()?.range.start, edits.last()?.range.end];
        let is_changed = |line: &Range<usize>| {
            edits.iter().any(|edit| {
                let readings = Change::readings(self.source.text(), edit);
                readings.iter().all(|change| !change.spares(line, false))
            })
        };
        let lines = offsets.map(|offset| self.outline.line_at(offset));
        // Where the fix changes none of them, the comment itself may still keep the rule away.
        let line = lines.iter().find(|line| is_changed(line)).unwrap_or(&lines[0]);
        let list = self.list_at(line.start, |list| list.kind == DirectiveKind::Skip);
        list.or(self.takes_a_comment(line).then_some(Place::Skip { line_end: line.end }))
    }

    fn ignore_above(&self, offset: usize) -> Option<Place> {
        let line = self.outline.line_at(offset);
        let code = self.outline.next_code(line.start).filter(|&code| code < line.end);
        let is_in_comment = self.source.comments_in(line.start..offset + 1).next().is_some();
        let Some(code) = code.filter(|_| !is_in_comment) else {
            // A finding in a comment moves with that comment, and so does what is added to it.
            return self.ignore_on_line(offset);
        };
        if let Some(list) = self.list_at(line.start, |list| list.kind == DirectiveKind::Ignore) {
            return Some(list);
        }
        if let Some(code_start) = self.outline.unit_around(offset.max(code)) {
            let first_line = self.outline.line_at(code_start);
            let list =
                self.list_at(first_line.start, |list| list.kind == DirectiveKind::IgnoreNext);
            return list.or(Some(Place::IgnoreNext { code_start }));
        }
        let lines = self.outline.decorated_line_at(offset);
        let code_start = self.outline.next_code(lines.start)?;
        Some(Place::Region { code_start, line_end: lines.end })
    }

    /// A list that stands on the line that starts at `line_start`, or whose reach starts there.
    fn list_at(&self, line_start: usize, is_wanted: fn(&Directive) -> bool) -> Option<Place> {
        let directives = self.map.directives();
        let lists = self.lists.get(&line_start)?.iter().copied();
        let wanted = lists.filter(|&index| is_wanted(&directives[index]));
        wanted.min_by_key(|&index| directives[index].reason.is_none()).map(Place::List)
    }

    /// The system would pass a comment after a shebang to the interpreter.
    fn takes_a_comment(&self, line: &Range<usize>) -> bool {
        line.start > 0 || !self.source.text().starts_with("#!")
    }

    fn write(&self, place: Place, slugs: &[&str], edits: &mut Vec<Edit>) {
        match place {
            Place::List(index) => self.extend(&self.map.directives()[index], slugs, edits),
            Place::Ignore { line_end } => edits.push(self.after_code(line_end, "ignore", slugs)),
            Place::Skip { line_end } => edits.push(self.after_code(line_end, "skip", slugs)),
            Place::IgnoreNext { code_start } => {
                edits.push(self.above_code(code_start, "ignore-next", slugs));
            }
            Place::Region { code_start, line_end } => {
                edits.push(self.above_code(code_start, "off", slugs));
                let ending = self.line_break_at(line_end);
                let on = format!("{}# prose: on[{}]", self.indent(code_start), slugs.join(", "));
                edits.push(Edit::new(line_end..line_end, format!("{ending}{on}")));
            }
            Place::WholeFile => edits.push(self.at_the_top(slugs)),
        }
    }

    /// Adds the slugs and the reason that `directive` lacks.
    fn extend(&self, directive: &Directive, slugs: &[&str], edits: &mut Vec<Edit>) {
        let text = &self.source.text()[directive.range.clone()];
        let listed = directive.listed();
        let mut addition = String::new();
        for slug in slugs.iter().filter(|&&slug| listed.iter().all(|old| old.name != slug)) {
            if !listed.is_empty() || !addition.is_empty() {
                addition += ", ";
            }
            addition += slug;
        }
        if !addition.is_empty() {
            let list_start = directive.range.start + text.find('[').map_or(0, |at| at + 1);
            let at = listed.last().map_or(list_start, |last| last.range.end);
            edits.push(Edit::new(at..at, addition));
        }

        let end = directive.range.end;
        let Some(reason) = self.reason_at(end) else { return };
        match &directive.reason {
            None => edits.push(Edit::new(end..end, format!(" {reason}"))),
            Some(old) if old.contains(&reason) => {}
            Some(_) => edits.push(Edit::new(end..end, format!(", {reason}"))),
        }
    }

    fn after_code(&self, line_end: usize, keyword: &str, slugs: &[&str]) -> Edit {
        let line = self.outline.line_at(line_end);
        let comment = self.comment(line_end, keyword, slugs);
        let code = self.source.text()[line.clone()].trim_end_matches([' ', '\t']);
        if code.is_empty() {
            return Edit::new(line_end..line_end, comment);
        }
        Edit::new(line.start + code.len()..line_end, format!("  {comment}"))
    }

    fn above_code(&self, code_start: usize, keyword: &str, slugs: &[&str]) -> Edit {
        let text = self.source.text();
        let mut at = self.outline.line_at(code_start).start;
        // Another tool's pragma for the next line must stay right above its code.
        while at > 0 {
            let above = self.outline.line_at(at - 1);
            let comment = text[above.clone()].trim_start_matches(INDENT);
            if !comment.starts_with('#') || !is_bound_to_the_next_line(comment) {
                break;
            }
            at = above.start;
        }
        let indent = self.indent(code_start);
        let comment = self.comment(at, keyword, slugs);
        Edit::new(at..at, format!("{indent}{comment}{}", self.line_break_at(at)))
    }

    fn at_the_top(&self, slugs: &[&str]) -> Edit {
        let text = self.source.text();
        let first_cell = self.source.cells().and_then(|cells| cells.cell_at(0));
        let at = first_cell.map_or_else(|| preamble::end(text), |cell| cell.code.start);
        let comment = self.comment(at, "off", slugs);
        let ending = self.line_break_at(at);
        if at > 0 && !text[..at].ends_with(['\n', '\r']) {
            return Edit::new(at..at, format!("{ending}{comment}"));
        }
        Edit::new(at..at, format!("{comment}{ending}"))
    }

    /// The text of a new directive that goes at `offset`.
    fn comment(&self, offset: usize, keyword: &str, slugs: &[&str]) -> String {
        let directive = format!("# prose: {keyword}[{}]", slugs.join(", "));
        match self.reason_at(offset) {
            Some(reason) => format!("{directive} {reason}"),
            None => directive,
        }
    }

    fn reason_at(&self, offset: usize) -> Option<String> {
        let reason = self.reason.as_deref()?;
        let is_near_the_top = self.outline.physical.row(offset) <= 2;
        Some(if is_near_the_top { without_coding(reason) } else { reason.to_owned() })
    }

    fn indent(&self, code_start: usize) -> String {
        let line = self.outline.line_at(code_start);
        self.source.text()[line.start..code_start].replace(['\x0c', '\u{feff}'], "")
    }

    /// The line break of the line at `offset`, or else of the line before.
    fn line_break_at(&self, offset: usize) -> &'static str {
        let lines = &self.outline.physical;
        let row = lines.row(offset);
        for row in [row, row.max(2) - 1] {
            if let Some(ending) = leading_break(&self.source.text()[lines.range(row).end..]) {
                return ending;
            }
        }
        "\n"
    }
}
