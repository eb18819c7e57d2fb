//! Reads the directives out of one comment.

use super::directive::{Directive, DirectiveKind, Prefix, Slug};
use super::pragma::{starts_pragma, strip_word};
use std::ops::Range;

const PREFIXES: [(&str, Prefix); 3] =
    [("prose", Prefix::Prose), ("fmt", Prefix::Fmt), ("yapf", Prefix::Yapf)];

/// Whether any `#` or `;` is followed by a prefix. Most files fail this, and it needs no tokens.
pub(super) fn may_hold_directives(text: &str) -> bool {
    memchr::memchr2_iter(b'#', b';', text.as_bytes())
        .any(|at| strip_prefix(&text[at + 1..]).is_some())
}

fn strip_prefix(text: &str) -> Option<(Prefix, &str)> {
    PREFIXES.into_iter().find_map(|(word, prefix)| Some((prefix, strip_word(text, word)?)))
}

/// The directives of the comment at `comment`, which starts with `#`.
pub(super) fn read_comment(source: &str, comment: Range<usize>) -> Vec<Directive> {
    let source = &source[..comment.end];
    let mut directives = Vec::new();
    let mut start = comment.start;
    while start < source.len() {
        let mut searched = start + 1;
        if let Some(directive) = read_directive(source, start) {
            searched = directive.range.end;
            directives.push(directive);
        }
        start = find_from(source, searched, &['#', ';']);
    }
    directives
}

/// The offset of the first of `marks` at or after `from`, or else the end of `text`.
fn find_from(text: &str, from: usize, marks: &[char]) -> usize {
    text[from..].find(marks).map_or(text.len(), |found| from + found)
}

/// Reads the directive that follows the `#` or `;` at `start`. `source` ends with the comment.
fn read_directive(source: &str, start: usize) -> Option<Directive> {
    let (prefix, rest) = strip_prefix(&source[start + 1..])?;
    let body = rest.trim_start().strip_prefix(':')?.trim_start();
    let keyword_start = source.len() - body.len();
    let piece_end = find_from(source, keyword_start, &['#']);
    let piece = source[keyword_start..piece_end].trim_end();
    let (keyword, tail) = piece.split_at(keyword_length(piece, prefix));
    let kind = kind_of(prefix, &keyword.to_ascii_lowercase(), tail)?;

    let end = source[..piece_end].trim_end().len();
    let mut directive = Directive::new(kind, prefix, start..end);
    if kind == DirectiveKind::Malformed {
        return Some(directive);
    }
    let reason_start;
    if prefix == Prefix::Prose
        && let Some(list) = tail.trim_start().strip_prefix('[')
        && let Some((names, after)) = list.split_once(']')
    {
        directive.slugs = Some(read_slugs(names, end - list.len()));
        reason_start = end - after.len();
    } else if tail.is_empty() {
        return Some(directive);
    } else if opens_reason(tail) {
        reason_start = end - tail.len();
    } else {
        directive.kind = DirectiveKind::Malformed;
        return Some(directive);
    }

    directive.range.end = source[..end_of_reason(source, piece_end)].trim_end().len();
    let reason = trim_reason(&source[reason_start..directive.range.end]);
    if !reason.is_empty() {
        directive.reason = Some(reason.to_owned());
    }
    Some(directive)
}

fn keyword_length(text: &str, prefix: Prefix) -> usize {
    let ends_word = |c: char| !c.is_alphanumeric() && c != '_';
    if prefix == Prefix::Prose
        && let Some(rest) = strip_word(text, "ignore-next")
        && rest.chars().next().is_none_or(ends_word)
    {
        return text.len() - rest.len();
    }
    text.find(ends_word).unwrap_or(text.len())
}

/// Returns nothing for a comment that is not meant as one of our directives.
fn kind_of(prefix: Prefix, keyword: &str, tail: &str) -> Option<DirectiveKind> {
    use Prefix::{Fmt, Prose, Yapf};
    match (prefix, keyword) {
        (Prose | Fmt, "off") | (Yapf, "disable") => Some(DirectiveKind::Off),
        (Prose | Fmt, "on") | (Yapf, "enable") => Some(DirectiveKind::On),
        (Prose | Fmt, "skip") => Some(DirectiveKind::Skip),
        (Prose, "ignore") => Some(DirectiveKind::Ignore),
        (Prose, "ignore-next") => Some(DirectiveKind::IgnoreNext),
        // The `alphabetize` rule reads this one by itself.
        (Prose, "keep") => None,
        // `# fmt: the format string` is an ordinary comment.
        (Fmt | Yapf, word) if word != "ignore" && !tail.is_empty() => None,
        _ => Some(DirectiveKind::Malformed),
    }
}

/// Whether `tail` may follow a bare keyword.
fn opens_reason(tail: &str) -> bool {
    let is_dash = matches!(tail.split_whitespace().next(), Some("-" | "--"));
    tail.trim_start().starts_with([':', ';']) || (is_dash && tail.starts_with(char::is_whitespace))
}

/// `text` without the punctuation that sets a reason off from its directive.
pub(crate) fn trim_reason(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() || "-:;".contains(c)).trim_end()
}

/// Where the next comment starts, looking from the `#` at `hash`. Any other `#` is part of the
/// reason, as in `see ticket #12`.
fn end_of_reason(source: &str, mut hash: usize) -> usize {
    while hash < source.len() {
        let before = &source[..hash];
        if before.ends_with("  ") || before.ends_with('\t') || starts_pragma(&source[hash + 1..]) {
            break;
        }
        hash = find_from(source, hash + 1, &['#']);
    }
    hash
}

/// The names of a `list` that starts at `offset`.
fn read_slugs(list: &str, mut offset: usize) -> Vec<Slug> {
    let mut slugs = Vec::new();
    for item in list.split(',') {
        let name = item.trim();
        if !name.is_empty() {
            let start = offset + item.len() - item.trim_start().len();
            slugs.push(Slug {
                name: name.to_ascii_lowercase().replace('_', "-"),
                range: start..start + name.len(),
                rule: None,
            });
        }
        offset += item.len() + 1;
    }
    slugs
}
