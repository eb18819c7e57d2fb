//! One directive, and the grammar that it is read by.

use crate::RuleId;
use serde::{Deserialize, Serialize};
use std::ops::{Range, RangeInclusive};

/// What a directive asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DirectiveKind {
    /// Opens a region.
    Off,
    /// Closes a region.
    On,
    /// Holds back edits. After code, `# yapf: disable` is one.
    Skip,
    /// Hides lint findings.
    Ignore,
    /// Looks like a directive, breaks the grammar, and does nothing.
    Malformed,
}

/// The word before a directive's colon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Prefix {
    /// `prose:`
    Prose,
    /// `fmt:`, which other formatters read too.
    Fmt,
    /// `yapf:`, likewise.
    Yapf,
}

/// One name between a directive's brackets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slug {
    /// The name in lower case, with `-` for `_`.
    pub name: String,
    /// Where it is written.
    pub range: Range<usize>,
    /// The rule that it names, if one is known.
    pub rule: Option<RuleId>,
}

/// One directive. A comment may hold several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Directive {
    /// What it asks for.
    pub kind: DirectiveKind,
    /// The word before its colon.
    pub prefix: Prefix,
    /// From its `#` to the end of its reason.
    pub range: Range<usize>,
    /// The lines that it covers, without the last line break. An `on` covers none, and neither does
    /// an `off` inside a region, nor a malformed or misplaced directive.
    pub reach: Option<Range<usize>>,
    /// The same lines, counted from 1.
    pub rows: Option<RangeInclusive<usize>>,
    /// What its brackets hold; `None` if it is bare.
    pub slugs: Option<Vec<Slug>>,
    /// Why, if it says.
    pub reason: Option<String>,
    /// It is an `off` or `on` after code, or an `on` that closes nothing.
    pub misplaced: bool,
    /// It opens a region that no `on` closes.
    pub(crate) unclosed: bool,
    /// No code stands before it on its physical line.
    pub(crate) own_line: bool,
    /// Its line, with those that a backslash or a string joins to it.
    pub(crate) line: Range<usize>,
}

/// Takes a directive's first word off the text that follows a `#`.
fn strip_prefix(piece: &str) -> Option<(&str, Prefix)> {
    let prefixes = [("prose", Prefix::Prose), ("fmt", Prefix::Fmt), ("yapf", Prefix::Yapf)];
    let start = piece.trim_start();
    prefixes.into_iter().find_map(|(word, prefix)| {
        let (head, rest) = start.split_at_checked(word.len())?;
        head.eq_ignore_ascii_case(word).then_some((rest, prefix))
    })
}

/// Whether any `#` is followed by such a word. Most files fail this, and it needs no tokens.
pub(crate) fn may_hold_directives(text: &str) -> bool {
    memchr::memchr_iter(b'#', text.as_bytes()).any(|at| strip_prefix(&text[at + 1..]).is_some())
}

impl Directive {
    /// Reads one piece of a comment: the text after a `#` at `hash`, up to the next.
    pub(super) fn parse(piece: &str, hash: usize) -> Option<Self> {
        use DirectiveKind::{Ignore, Malformed, Off, On, Skip};
        let (rest, prefix) = strip_prefix(piece)?;
        let body = rest.trim_start().strip_prefix(':')?.trim();
        let end = hash + 1 + piece.trim_end().len();
        let length = body.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(body.len());
        let (keyword, tail) = (body[..length].to_ascii_lowercase(), &body[length..]);
        let kind = match (prefix, keyword.as_str()) {
            (Prefix::Prose | Prefix::Fmt, "off") | (Prefix::Yapf, "disable") => Off,
            (Prefix::Prose | Prefix::Fmt, "on") | (Prefix::Yapf, "enable") => On,
            (Prefix::Prose | Prefix::Fmt, "skip") => Skip,
            (Prefix::Prose, "ignore") => Ignore,
            // Prose 0.2 has this for its `alphabetize` rule, which reads it by itself.
            (Prefix::Prose, "keep") => return None,
            // `# fmt: the format string` is an ordinary comment.
            (Prefix::Fmt | Prefix::Yapf, word) if word != "ignore" && !tail.is_empty() => {
                return None;
            }
            _ => Malformed,
        };
        let takes_list = prefix == Prefix::Prose && matches!(kind, Skip | Ignore);
        let list = tail.trim_start().strip_prefix('[').filter(|_| takes_list);
        let (kind, slugs, reason) = match list.and_then(|list| Some((list, list.split_once(']')?)))
        {
            Some((list, (names, reason))) => (kind, Some(slugs(names, end - list.len())), reason),
            None if kind != Malformed && opens_reason(tail) => (kind, None, tail),
            None => (Malformed, None, ""),
        };
        let reason = reason.trim_start_matches(|c: char| c.is_whitespace() || "-:;".contains(c));
        Some(Self {
            kind,
            prefix,
            range: hash..end,
            reach: None,
            rows: None,
            slugs,
            reason: (!reason.is_empty()).then(|| reason.to_owned()),
            misplaced: false,
            unclosed: false,
            own_line: false,
            line: 0..0,
        })
    }
}

/// Whether `tail` may follow a bare keyword.
fn opens_reason(tail: &str) -> bool {
    let dash = matches!(tail.split_whitespace().next(), Some("-" | "--"));
    tail.is_empty()
        || tail.trim_start().starts_with([':', ';'])
        || (dash && tail.starts_with(char::is_whitespace))
}

fn slugs(list: &str, mut offset: usize) -> Vec<Slug> {
    let mut slugs = Vec::new();
    for item in list.split(',') {
        let (name, start) = (item.trim(), offset + item.len() - item.trim_start().len());
        if !name.is_empty() {
            let range = start..start + name.len();
            slugs.push(Slug {
                name: name.to_ascii_lowercase().replace('_', "-"),
                range,
                rule: None,
            });
        }
        offset += item.len() + 1;
    }
    slugs
}
