//! What an edit may not disturb: held lines, directives, and the shebang and coding lines.

use crate::suppression::{Directive, DirectiveKind};
use crate::{Edit, Source, encoding};
use prose_plugin_api::TokenKind;
use std::ops::Range;

const BREAKS: [char; 2] = ['\n', '\r'];

/// An edit without the text that it puts back unchanged at either end.
#[derive(Clone)]
pub(super) struct Change<'a> {
    text: &'a str,
    range: Range<usize>,
    content: &'a str,
}

impl<'a> Change<'a> {
    /// The two ways to trim an edit. They have the same result, so either may clear it.
    pub fn readings(text: &'a str, edit: &'a Edit) -> [Self; 2] {
        let whole = Self { text, range: edit.range.clone(), content: &edit.content };
        [whole.clone().trim_start().trim_end(), whole.trim_end().trim_start()]
    }

    fn old(&self) -> &'a str {
        &self.text[self.range.clone()]
    }

    fn trim_start(mut self) -> Self {
        let same = self.old().bytes().zip(self.content.bytes()).take_while(|(a, b)| a == b).count();
        let mut same = self.content.floor_char_boundary(same);
        same -= usize::from(self.content[..same].ends_with('\r') && self.splits_crlf(same, same));
        (self.range.start, self.content) = (self.range.start + same, &self.content[same..]);
        self
    }

    fn trim_end(mut self) -> Self {
        let pairs = self.old().bytes().rev().zip(self.content.bytes().rev());
        let same = pairs.take_while(|(a, b)| a == b).count();
        let kept = self.content.ceil_char_boundary(self.content.len() - same);
        let mut same = self.content.len() - kept;
        same -= usize::from(same > 0 && self.splits_crlf(self.range.len() - same, kept));
        (self.range.end, self.content) =
            (self.range.end - same, &self.content[..self.content.len() - same]);
        self
    }

    fn splits_crlf(&self, in_old: usize, in_new: usize) -> bool {
        let splits = |text: &str, at| text[..at].ends_with('\r') && text[at..].starts_with('\n');
        splits(self.old(), in_old) || splits(self.content, in_new)
    }

    /// Whether the change stays before `lines`, and leaves them starting a line.
    fn is_before(&self, lines: &Range<usize>) -> bool {
        let before =
            if self.content.is_empty() { &self.text[..self.range.start] } else { self.content };
        self.range.end < lines.start
            || (self.range.end == lines.start && (before.is_empty() || before.ends_with(BREAKS)))
    }

    /// Whether the change stays after `lines`, and leaves them their line break.
    fn is_after(&self, lines: &Range<usize>) -> bool {
        let rest = &self.text[lines.end..];
        let ending = ["\r\n", "\n", "\r"].into_iter().find(|ending| rest.starts_with(ending));
        let after =
            if self.content.is_empty() { &self.text[self.range.end..] } else { self.content };
        self.range.start >= lines.end + ending.map_or(1, str::len)
            || (self.range.start == lines.end
                && ending.map_or(after.starts_with(BREAKS), |ending| after.starts_with(ending)))
    }

    /// Whether held `lines` stay as they are. Nothing may follow an unclosed region.
    pub fn spares(&self, lines: &Range<usize>, unclosed: bool) -> bool {
        self.is_before(lines) || (!unclosed && self.is_after(lines))
    }

    /// Whether `directive` keeps its text, its meaning and its code.
    fn respects(&self, directive: &Directive, source: &Source) -> bool {
        let Directive { line, range, .. } = directive;
        if self.spares(line, false) {
            return true;
        }
        if self.range.start < line.start || self.range.end > line.end {
            return false;
        }
        let breaks = |text: &str| text.contains(BREAKS);
        if self.range.start >= range.end {
            // Only another piece of comment may follow, or the directive would read differently.
            let between = &self.text[range.end..self.range.start];
            let mut after =
                [between, self.content, &self.text[self.range.end..line.end]].into_iter();
            let next = after
                .find_map(|text| text.chars().find(|&c| !c.is_whitespace() || BREAKS.contains(&c)));
            return matches!(next, None | Some('#' | '\n' | '\r'));
        }
        if self.range.end > range.start {
            return false;
        }
        let is_code =
            |text: &str| !text.trim_start().is_empty() && !text.trim_start().starts_with('#');
        let (before, after) = (line.start..self.range.start, self.range.end..range.start);
        let pieces = match self.content.rsplit_once(BREAKS) {
            Some((_, last_line)) => ["", last_line, &self.text[after]],
            None => [&self.text[before], self.content, &self.text[after]],
        };
        let first = pieces.into_iter().find(|text| !text.trim_start().is_empty());
        let moves_code = breaks(self.old()) || breaks(self.content);
        first.is_some_and(is_code) != directive.own_line
            && (!moves_code || !parts_with_its_line(directive) || self.is_inside_a_string(source))
    }

    /// Line breaks there join the lines that they make.
    fn is_inside_a_string(&self, source: &Source) -> bool {
        let tokens = source.tokens();
        let next = tokens.partition_point(|token| (token.start as usize) < self.range.start);
        tokens[..next].last().is_some_and(|token| {
            token.kind == TokenKind::String as u32 && self.range.end < token.end as usize
        })
    }
}

/// Whether wrapping or joining its line would change what a directive covers.
fn parts_with_its_line(directive: &Directive) -> bool {
    matches!(directive.kind, DirectiveKind::Skip | DirectiveKind::Ignore) || directive.own_line
}

/// Whether an edit leaves every directive its text, its meaning and its code.
pub(super) fn respects_directives(source: &Source, directives: &[Directive], edit: &Edit) -> bool {
    let rest = &directives[directives.partition_point(|one| one.line.end < edit.range.start)..];
    let mut near = &rest[..rest.partition_point(|one| one.line.start <= edit.range.end)];
    // Past the edit, the directives of one line all fare alike; the first that counts stands for them.
    let beyond = near.partition_point(|one| one.range.start < edit.range.end);
    let counts = |one: &Directive| one.kind != DirectiveKind::Malformed;
    if let Some(first) =
        near[beyond..].iter().position(|one| counts(one) && parts_with_its_line(one))
    {
        near = &near[..=beyond + first];
    }
    near.is_empty()
        || Change::readings(source.text(), edit).iter().any(|change| {
            near.iter().filter(|one| counts(one)).all(|one| change.respects(one, source))
        })
}

/// What a file's first two lines tell the system and Python.
#[derive(PartialEq, Eq)]
pub(crate) struct Preamble {
    has_shebang: bool,
    /// The line, and the encoding that it declares.
    coding: Option<(usize, String)>,
}

impl Preamble {
    /// The preamble of `text` after sorted `edits`. It reads no further than it must.
    pub fn after<'a>(text: &'a str, edits: impl IntoIterator<Item = &'a Edit>) -> Self {
        let mut copied = 0;
        let mut pieces = Vec::new();
        for edit in edits {
            pieces.extend([&text[copied..edit.range.start], &edit.content]);
            copied = edit.range.end;
        }
        pieces.push(&text[copied..]);
        let mut characters = pieces.into_iter().flat_map(str::chars).peekable();
        let mut preamble = Self { has_shebang: false, coding: None };
        for index in 0..2 {
            let mut line = String::new();
            line.extend(std::iter::from_fn(|| characters.next_if(|c| " \t\x0c".contains(*c))));
            if !matches!(characters.peek(), Some('#' | '\n' | '\r')) {
                break;
            }
            line.extend(std::iter::from_fn(|| characters.next_if(|c| !BREAKS.contains(c))));
            characters.next_if_eq(&'\r');
            characters.next_if_eq(&'\n');
            preamble.has_shebang |= index == 0 && line.starts_with("#!");
            if let Some(name) = encoding::declared(&line) {
                preamble.coding = Some((index, name.to_owned()));
                break;
            }
        }
        preamble
    }
}
