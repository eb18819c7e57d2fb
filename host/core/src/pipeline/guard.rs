//! What a fix may not disturb: directives, other tools' pragmas, and the shebang and coding lines.

use crate::preamble::Preamble;
use crate::report::{Edit, Fix};
use crate::source::Source;
use crate::suppression::change::{BREAKS, Change};
use crate::suppression::directive::{Directive, DirectiveKind};
use crate::suppression::outline::Outline;
use crate::suppression::pragma::{is_bound_to_its_line, is_bound_to_the_next_line};
use prose_plugin_api::TokenKind;
use std::cell::OnceCell;
use std::ops::Range;

pub(super) struct Guard<'a> {
    source: &'a Source,
    directives: &'a [Directive],
    /// Each `ignore-next`, with the code that it stands above.
    ignore_nexts: Vec<(&'a Directive, &'a Range<usize>)>,
    /// These two are found when a fix first needs them.
    preamble: OnceCell<Preamble>,
    pragmas: OnceCell<Vec<Pragma>>,
}

/// Another tool's comment, such as `# noqa`.
struct Pragma {
    comment: Range<usize>,
    /// The comment, and the code that it covers.
    lines: Range<usize>,
    own_line: bool,
}

impl<'a> Guard<'a> {
    pub fn new(source: &'a Source, directives: &'a [Directive]) -> Self {
        let mut ignore_nexts = Vec::new();
        for directive in directives {
            if let Some(target) = &directive.target {
                ignore_nexts.push((directive, target));
            }
        }
        Self {
            source,
            directives,
            ignore_nexts,
            preamble: OnceCell::new(),
            pragmas: OnceCell::new(),
        }
    }

    pub fn keeps_preamble(&self, fix: &Fix) -> bool {
        let text = self.source.text();
        let third_line = self.source.line_starts().get(2).map_or(text.len(), |&at| at as usize);
        fix.edits[0].range.start > third_line
            || Preamble::after(text, &fix.edits)
                == *self.preamble.get_or_init(|| Preamble::of(text))
    }

    /// Moves the lines that `fix` would add between an `ignore-next` and its code to above the
    /// directive. A rule knows nothing of directives, so it cannot do that itself.
    pub fn lift_new_lines(&self, fix: &mut Fix) {
        let text = self.source.text();
        let mut previous_end = None;
        for edit in &mut fix.edits {
            let at = edit.range.start;
            if let Some((directive, _)) = self.ignore_nexts_near(&edit.range).first()
                && edit.range.is_empty()
                && at > directive.line.end
                && text[..at].ends_with(BREAKS)
                && self.ignore_nexts_near(&edit.range).iter().all(|(_, code)| at <= code.start)
                && edit.content.ends_with(BREAKS)
                && has_code(&edit.content)
                && previous_end.is_none_or(|end| end < directive.line.start)
            {
                edit.range = directive.line.start..directive.line.start;
            }
            previous_end = Some(edit.range.end);
        }
    }

    /// Where a directive stands that `fix` would change, or separate from its code.
    pub fn disturbed_directive(&self, fix: &Fix) -> Option<usize> {
        for edit in &fix.edits {
            let near = self.directives_near(edit);
            if !near.is_empty() {
                let [first, second] = Change::readings(self.source.text(), edit)
                    .map(|change| near.iter().find(|directive| !self.respects(&change, directive)));
                if let Some(directive) = first.and(second) {
                    return Some(directive.range.start);
                }
            }
            for (directive, code) in self.ignore_nexts_near(&edit.range) {
                if self.takes_code_away(fix, edit, code) {
                    return Some(directive.range.start);
                }
            }
        }
        None
    }

    /// The directives on the lines that `edit` touches.
    fn directives_near(&self, edit: &Edit) -> &'a [Directive] {
        let first = self.directives.partition_point(|one| one.line.end < edit.range.start);
        let rest = &self.directives[first..];
        let near = &rest[..rest.partition_point(|one| one.line.start <= edit.range.end)];
        // Past the edit, the directives of one line all fare alike, so the first stands for them.
        let beyond = near.partition_point(|one| one.range.start < edit.range.end);
        let stands_for_all =
            |one: &Directive| one.kind != DirectiveKind::Malformed && depends_on_its_line(one);
        match near[beyond..].iter().position(stands_for_all) {
            Some(position) => &near[..=beyond + position],
            None => near,
        }
    }

    /// The `ignore-next` directives for which `range` touches the way down to their code.
    fn ignore_nexts_near(&self, range: &Range<usize>) -> &[(&'a Directive, &'a Range<usize>)] {
        let first = self.ignore_nexts.partition_point(|(_, code)| code.start < range.start);
        let rest = &self.ignore_nexts[first..];
        &rest[..rest.partition_point(|(directive, _)| directive.line.end <= range.end)]
    }

    /// Whether `directive` keeps its text, its meaning and the code on its line.
    fn respects(&self, change: &Change, directive: &Directive) -> bool {
        let line = &directive.line;
        if directive.kind == DirectiveKind::Malformed || change.spares(line, false) {
            return true;
        }
        if change.range.start < line.start || change.range.end > line.end {
            return false;
        }
        if change.range.start >= directive.range.end {
            return leaves_the_end_alone(change, directive);
        }
        if change.range.end > directive.range.start {
            return false;
        }
        if follows_code_after(change, directive) == directive.own_line {
            return false;
        }
        !change.involves_a_break()
            || !depends_on_its_line(directive)
            || self.is_inside_a_string(change)
    }

    /// Whether other code would come first below an `ignore-next` that stands above `code`.
    fn takes_code_away(&self, fix: &Fix, edit: &Edit, code: &Range<usize>) -> bool {
        let text = self.source.text();
        for change in Change::readings(text, edit) {
            let (whole_lines, _) = change.content.rsplit_once(BREAKS).unwrap_or_default();
            let adds_code_above = change.range.end <= code.start && has_code(whole_lines);
            let deletes_it = contains(&change.range, code) && !has_code(change.content);
            if adds_code_above || deletes_it {
                return true;
            }
        }
        let old = &text[code.clone()];
        if !contains(&edit.range, code) || edit.content.trim_start().starts_with(old) {
            return false;
        }
        // It is replaced, and may turn up elsewhere, as when a rule sorts statements.
        let (_, later_lines) = edit.content.trim_start().split_once(BREAKS).unwrap_or_default();
        later_lines.contains(old)
            || fix.edits.iter().any(|other| other != edit && other.content.contains(old))
    }

    /// Where a pragma stands that `fix` would separate from the code that it covers.
    pub fn separated_pragma(&self, fix: &Fix) -> Option<usize> {
        let text = self.source.text();
        let pragmas = self.pragmas.get_or_init(|| find_pragmas(self.source));
        let mut at_risk: Vec<&Pragma> = Vec::new();
        for edit in &fix.edits {
            let first = pragmas.partition_point(|pragma| pragma.lines.end < edit.range.start);
            let near = pragmas[first..].iter();
            for pragma in near.take_while(|pragma| pragma.lines.start <= edit.range.end) {
                let readings = Change::readings(text, edit);
                if readings.iter().all(|change| self.may_separate(change, pragma)) {
                    at_risk.push(pragma);
                }
            }
        }
        at_risk.dedup_by_key(|pragma| pragma.comment.start);

        // A fix may well rewrite a pragma's line along with others, and leave it as it was.
        let span = at_risk.first()?.lines.start..at_risk.last()?.lines.end;
        let result = format!("\n{}\n", squeezed(&self.lines_after(fix, span)));
        let mut rest = result.as_str();
        for pragma in at_risk {
            let start = if pragma.own_line { "\n" } else { "" };
            let expected = format!("{start}{}\n", squeezed(&text[pragma.lines.clone()]));
            match rest.find(&expected) {
                Some(found) => rest = &rest[found + expected.len() - 1..],
                None => return Some(pragma.comment.start),
            }
        }
        None
    }

    fn may_separate(&self, change: &Change, pragma: &Pragma) -> bool {
        let touches_comment =
            change.range.start < pragma.comment.end && change.range.end > pragma.comment.start;
        !change.spares(&pragma.lines, false)
            && (touches_comment || change.involves_a_break())
            && !self.is_inside_a_string(change)
    }

    /// The lines of `span` and those that `fix` changes, once it is applied.
    fn lines_after(&self, fix: &Fix, span: Range<usize>) -> String {
        let text = self.source.text();
        let start = span.start.min(fix.edits[0].range.start);
        let end = span.end.max(fix.edits[fix.edits.len() - 1].range.end);
        let mut copied = text[..start].rfind(BREAKS).map_or(0, |at| at + 1);
        let end = text[end..].find(BREAKS).map_or(text.len(), |at| end + at);
        let mut result = String::new();
        for edit in &fix.edits {
            result += &text[copied..edit.range.start];
            result += &edit.content;
            copied = edit.range.end;
        }
        result + &text[copied..end]
    }

    /// Line breaks there join the lines that they make.
    fn is_inside_a_string(&self, change: &Change) -> bool {
        let tokens = self.source.tokens();
        let next = tokens.partition_point(|token| (token.start as usize) < change.range.start);
        tokens[..next].last().is_some_and(|token| {
            token.kind == TokenKind::String as u32 && change.range.end < token.end as usize
        })
    }
}

fn contains(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn has_code(text: &str) -> bool {
    text.split(BREAKS).any(|line| line.trim_start().starts_with(|first| first != '#'))
}

/// Whether wrapping or joining its line would change what a directive covers.
fn depends_on_its_line(directive: &Directive) -> bool {
    matches!(directive.kind, DirectiveKind::Skip | DirectiveKind::Ignore) || directive.own_line
}

/// Only another comment may follow a directive, or it would read differently.
fn leaves_the_end_alone(change: &Change, directive: &Directive) -> bool {
    let between = &change.text[directive.range.end..change.range.start];
    let rest = &change.text[change.range.end..directive.line.end];
    let mut after = between.chars().chain(change.content.chars()).chain(rest.chars());
    let next = after.find(|&c| !c.is_whitespace() || BREAKS.contains(&c));
    matches!(next, None | Some('#' | '\n' | '\r'))
}

/// Whether code stands before `directive` on its line, after a change that ends before it.
fn follows_code_after(change: &Change, directive: &Directive) -> bool {
    let before = &change.text[directive.line.start..change.range.start];
    let after = &change.text[change.range.end..directive.range.start];
    let pieces = match change.content.rsplit_once(BREAKS) {
        Some((_, last_line)) => ["", last_line, after],
        None => [before, change.content, after],
    };
    let first = pieces.into_iter().find_map(|piece| piece.trim_start().chars().next());
    first.is_some_and(|first| first != '#')
}

fn find_pragmas(source: &Source) -> Vec<Pragma> {
    let text = source.text();
    let mut outline: Option<Outline> = None;
    let mut pragmas = Vec::new();
    for comment in source.comments_in(0..text.len()) {
        if !is_bound_to_its_line(&text[comment.clone()]) {
            continue;
        }
        let outline = outline.get_or_insert_with(|| source.outline());
        let mut lines = outline.line_at(comment.start);
        let own_line = !has_code(&text[lines.start..comment.start]);
        if own_line && is_bound_to_the_next_line(&text[comment.clone()]) {
            lines.end = outline.line_at(lines.end + "\r\n".len()).end;
        }
        pragmas.push(Pragma { comment, lines, own_line });
    }
    pragmas
}

/// `text` without what a layout rule may change within a line.
fn squeezed(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\'', "\"");
    text.replace([' ', '\t', '\x0c', ','], "")
}
