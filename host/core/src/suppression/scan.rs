//! Finds the directives in a file's comments, and works out how far each reaches.

use super::{Directive, DirectiveKind, Prefix};
use crate::{Lines, RuleId};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A line break that Python's tokenizer reports: not one after a backslash or inside a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineBreak {
    offset: usize,
    logical: bool,
}

impl LineBreak {
    /// The break at `offset`. It is `logical` for a `NEWLINE` token, and not for an `NL`.
    pub fn new(offset: usize, logical: bool) -> Self {
        Self { offset, logical }
    }
}

pub(super) fn directives<'a>(
    source: &str,
    comments: impl IntoIterator<Item = Range<usize>>,
    line_breaks: impl IntoIterator<Item = LineBreak>,
    slugs: impl IntoIterator<Item = &'a str>,
) -> Vec<Directive> {
    let mut found = Vec::new();
    for comment in comments {
        let Some(text) = source.get(comment.clone()).and_then(|text| text.strip_prefix('#')) else {
            continue;
        };
        let (first, mut hash) = (found.len(), comment.start);
        for piece in text.split('#') {
            found.extend(Directive::parse(piece, hash));
            hash += piece.len() + 1;
        }
        if found.len() > first {
            let before = source[..comment.start].trim_end_matches([' ', '\t', '\x0c', '\u{feff}']);
            let own_line = before.is_empty() || before.ends_with(['\n', '\r']);
            found[first..].iter_mut().for_each(|directive| directive.own_line = own_line);
        }
    }
    if !found.is_empty() {
        let known: FxHashMap<_, _> = slugs.into_iter().zip((0..).map(RuleId::new)).collect();
        for slug in found.iter_mut().flat_map(|directive| &mut directive.slugs).flatten() {
            slug.rule = known.get(slug.name.as_str()).copied();
        }
        place(&mut found, &Structure::new(source, line_breaks));
    }
    found
}

fn place(directives: &mut [Directive], structure: &Structure) {
    use DirectiveKind::{Ignore, Malformed, Off, On, Skip};
    let mut open: Option<usize> = None;
    for index in 0..directives.len() {
        let directive = &mut directives[index];
        let (at, own_line) = (directive.range.start, directive.own_line);
        let physical = structure.lines.range(structure.lines.row(at));
        directive.line = if own_line { physical.clone() } else { around(&structure.joined, at) };
        if (directive.kind, directive.prefix, own_line) == (Off, Prefix::Yapf, false) {
            directive.kind = Skip;
        }
        match directive.kind {
            Off | On if !own_line => directive.misplaced = true,
            Off if open.is_none() => {
                directive.reach = Some(physical.start..structure.lines.text().len());
                directive.unclosed = true;
                open = Some(index);
            }
            On => match open.take() {
                Some(off) => {
                    directives[off].unclosed = false;
                    directives[off].reach = Some(directives[off].line.start..physical.end);
                }
                None => directive.misplaced = true,
            },
            Skip if directive.slugs.is_none() && !own_line => {
                directive.reach = Some(around(&structure.logical, at));
            }
            Skip | Ignore => directive.reach = Some(around(&structure.joined, at)),
            Off | Malformed => {}
        }
    }
    let lines = &structure.lines;
    let rows =
        |reach: &Range<usize>| lines.row(reach.start)..=lines.row(reach.end).min(lines.count());
    directives.iter_mut().for_each(|directive| directive.rows = directive.reach.as_ref().map(rows));
}

/// A file's lines in all three senses.
struct Structure<'a> {
    lines: Lines<'a>,
    /// Physical lines, where those joined by a backslash or a string count as one.
    joined: Vec<Range<usize>>,
    logical: Vec<Range<usize>>,
}

impl<'a> Structure<'a> {
    fn new(source: &'a str, line_breaks: impl IntoIterator<Item = LineBreak>) -> Self {
        let mut this = Self { lines: Lines::new(source), joined: Vec::new(), logical: Vec::new() };
        let (mut start, mut statement) = (0, None);
        let end_of_file = LineBreak::new(source.len(), true);
        for LineBreak { offset, logical } in line_breaks.into_iter().chain([end_of_file]) {
            let Some(text) = source.get(start..offset) else { continue };
            let code = text.trim_start_matches([' ', '\t', '\x0c', '\u{feff}']);
            if !code.is_empty() && !code.starts_with('#') {
                statement.get_or_insert(start);
            }
            if logical && let Some(first) = statement.take() {
                this.logical.push(first..offset);
            }
            this.joined.push(start..offset);
            start = offset + if source[offset..].starts_with("\r\n") { 2 } else { 1 };
        }
        this
    }
}

fn around(ranges: &[Range<usize>], offset: usize) -> Range<usize> {
    let found = ranges.get(ranges.partition_point(|range| range.end < offset));
    found.cloned().unwrap_or(offset..offset)
}
