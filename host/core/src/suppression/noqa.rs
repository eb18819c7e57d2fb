//! `# noqa` comments, read as flake8 reads them.
//!
//! flake8 searches the text of a line, strings included, and obeys only the first `# noqa` on it.

use super::grammar::trim_reason;
use super::outline::Outline;
use super::pragma::{starts_pragma, strip_word};
use crate::config::Suppress;
use crate::source::Source;
use std::ops::Range;

/// One `# noqa` or `# flake8: noqa`.
pub(crate) struct Noqa<'a> {
    /// Where its `#` stands.
    pub offset: usize,
    /// Codes, or the starts of codes. It is empty if the comment is bare.
    codes: Vec<&'a str>,
    has_reason: bool,
}

impl Noqa<'_> {
    /// Whether it applies to a finding that has one of `codes`.
    fn applies_to(&self, codes: &[&str]) -> bool {
        self.codes.is_empty()
            || self.codes.iter().any(|start| codes.iter().any(|code| code.starts_with(start)))
    }

    /// Whether it counts for a rule with these codes and this setting. Only a whole code names one.
    pub fn counts_under(&self, suppress: Suppress, codes: &[&str]) -> bool {
        suppress.accepts(self.codes.iter().any(|code| codes.contains(code)), self.has_reason)
    }
}

/// All the `# noqa` comments of a file.
#[derive(Default)]
pub(crate) struct NoqaComments<'a> {
    whole_file: Option<Noqa<'a>>,
    /// Each with the line that it covers, in order.
    by_line: Vec<(Range<usize>, Noqa<'a>)>,
}

impl<'a> NoqaComments<'a> {
    pub fn new(source: &'a Source) -> Self {
        let text = source.text();
        let mut comments = Self::default();
        let mut outline: Option<Outline> = None;
        for offset in memchr::memchr_iter(b'#', text.as_bytes()) {
            if is_for_the_whole_file(text, offset) {
                comments.whole_file = Some(Noqa { offset, codes: Vec::new(), has_reason: false });
            }
            let Some(rest) = strip_word(&text[offset..], "# noqa") else { continue };
            let line = outline.get_or_insert_with(|| source.outline()).line_at(offset);
            if comments.by_line.last().is_none_or(|(last, _)| *last != line) {
                let (codes, after) = read_codes(rest);
                comments.by_line.push((line, Noqa { offset, codes, has_reason: is_reason(after) }));
            }
        }
        comments
    }

    /// The comments that would hide a finding that starts at `offset` and has one of `codes`.
    pub fn hiding(&self, offset: usize, codes: &[&str]) -> Vec<&Noqa<'a>> {
        let mut found = Vec::new();
        let index = self.by_line.partition_point(|(line, _)| line.end < offset);
        if let Some((line, noqa)) = self.by_line.get(index)
            && line.start <= offset
            && noqa.applies_to(codes)
        {
            found.push(noqa);
        }
        found.extend(&self.whole_file);
        found
    }
}

/// Whether `# flake8: noqa` stands at `offset`, first on its line. flake8 ignores any codes after it.
fn is_for_the_whole_file(text: &str, offset: usize) -> bool {
    let Some(rest) = strip_word(&text[offset..], "# flake8") else { return false };
    let Some(rest) = rest.strip_prefix([':', '=']) else { return false };
    let before = text[..offset].trim_end_matches(is_space);
    let rest = rest.trim_start_matches(is_space);
    (before.is_empty() || before.ends_with(['\n', '\r']))
        && !rest.starts_with(['\n', '\r'])
        && strip_word(rest, "noqa").is_some()
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\n' | '\r')
}

/// Splits what follows `# noqa` into its codes and the rest.
fn read_codes(text: &str) -> (Vec<&str>, &str) {
    let mut codes = Vec::new();
    let Some(list) = text.strip_prefix(':') else { return (codes, text) };
    let mut rest = list.strip_prefix(is_space).unwrap_or(list);
    loop {
        // Codes with nothing between them count as one, which matches no finding.
        let mut length = 0;
        while let Some(more) = code_length(&rest[length..]) {
            length += more;
        }
        if length == 0 {
            return (codes, rest);
        }
        codes.push(&rest[..length]);
        rest = rest[length..].trim_start_matches(|c| c == ',' || is_space(c));
    }
}

/// The length of the letters and then the digits that `text` starts with, if it has both.
pub(crate) fn code_length(text: &str) -> Option<usize> {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let digits = text[letters..].bytes().take_while(u8::is_ascii_digit).count();
    (letters > 0 && digits > 0).then_some(letters + digits)
}

/// Whether the text after the codes says why, and is not just another pragma.
fn is_reason(text: &str) -> bool {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    line.split(['#', ';']).any(|piece| !trim_reason(piece).is_empty() && !starts_pragma(piece))
}
