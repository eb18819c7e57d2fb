//! The comments of a case file that speak to the harness. Rules see the file without them.

use super::layout::{JoinedLines, line_break};
use crate::{Edit, Lines, Source};
use prose_plugin_api::TokenKind;
use std::fmt;
use std::ops::Range;

const GRAMMAR: &str = "Write `# expect: slug`, `# expect: slug \"part of the message\"`, or several \
                       of those with commas between";

/// One finding that a case expects.
#[derive(Clone, PartialEq)]
pub(super) struct Expectation {
    pub slug: String,
    /// A part of the message.
    pub message: Option<String>,
}

/// One piece of the file that rules do not see.
pub(super) struct Marker {
    /// Its place in the file.
    range: Range<usize>,
    /// Where it would stand in the code.
    pub offset: usize,
    pub expectations: Vec<Expectation>,
}

pub(super) struct Markup {
    /// The file as it is written.
    pub file: String,
    /// The file without its markers.
    pub code: String,
    pub markers: Vec<Marker>,
    /// The `# config:` lines, each at its row and column of the file so that errors point there.
    pub config: String,
    /// The `# options:` lines, likewise.
    pub options: String,
    pub path: Option<String>,
}

/// A mistake in a case file, and its row.
pub(super) type Mistake = (usize, String);

impl Markup {
    pub fn parse(file: &str) -> Result<Self, Mistake> {
        let source = Source::parse(file).map_err(|e| (e.position.row, e.to_string()))?;
        let (lines, mut this) = (Lines::new(file), Self::blank(file));
        let is_trivia = |kind| matches!(kind, TokenKind::Comment | TokenKind::Nl);
        let code = source.tokens().iter().find(|t| !is_trivia(TokenKind::from_number(t.kind)));
        let first_code = code.map_or(file.len(), |token| token.start as usize);
        let mut copied = 0;
        for comment in source.comments_in(0..file.len()) {
            let row = lines.row(comment.start);
            let line = lines.full_range(row);
            let mut found = Vec::new();
            if comment.start < first_code && this.header(&file[line.start..comment.end], row) {
                // A blank line after the header sets it apart, and is no part of the code.
                let gap = lines.range(row + 1).is_empty().then(|| lines.full_range(row + 1).end);
                found.push((line.start..gap.unwrap_or(line.end), Vec::new()));
            } else {
                found = expectations(file, &comment, &line).map_err(|why| (row, why))?;
            }
            for (range, expectations) in found {
                this.code += &file[copied..range.start];
                copied = range.end;
                this.markers.push(Marker { range, offset: this.code.len(), expectations });
            }
        }
        this.code += &file[copied..];
        Ok(this)
    }

    fn blank(file: &str) -> Self {
        let [code, config, options] = Default::default();
        Self { file: file.to_owned(), code, markers: Vec::new(), config, options, path: None }
    }

    /// Takes in `line` if it is one of the header's.
    fn header(&mut self, line: &str, row: usize) -> bool {
        if let Some(path) = keyword(line, "path") {
            self.path = Some(path.trim().to_owned());
            return true;
        }
        for (key, toml) in [("config", &mut self.config), ("options", &mut self.options)] {
            if let Some(text) = keyword(line, key) {
                *toml += &"\n".repeat(row - 1 - toml.lines().count());
                *toml += &format!("{}{text}\n", " ".repeat(line.len() - text.len()));
                return true;
            }
        }
        false
    }

    /// The place in the file of an offset in the code. It is after any marker that stood there.
    pub fn in_file(&self, offset: usize) -> usize {
        let before = self.markers.iter().take_while(|marker| marker.offset <= offset);
        offset + before.map(|marker| marker.range.len()).sum::<usize>()
    }

    /// The file with other expectations for some lines of the code.
    pub fn rewritten(
        &self,
        lines: &JoinedLines,
        changes: &[(Range<usize>, Vec<Expectation>)],
    ) -> String {
        let mut edits = Vec::new();
        for (line, expectations) in changes {
            let stale =
                |one: &&Marker| !one.expectations.is_empty() && lines.at(one.offset) == *line;
            edits.extend(self.markers.iter().filter(stale).map(|m| Edit::new(m.range.clone(), "")));
            let list: Vec<_> = expectations.iter().map(ToString::to_string).collect();
            let (comment, text) =
                (format!("# expect: {}", list.join(", ")), &self.code[line.clone()]);
            // After white space, the comment would take that white space with it when it is removed.
            let (at, content) = match text.ends_with(|last: char| !last.is_whitespace()) {
                _ if list.is_empty() => continue,
                true if !text.starts_with("#!") => (line.end, format!("  {comment}")),
                _ => {
                    let indent = &text[..text.len() - text.trim_start().len()];
                    (line.start, format!("{indent}{comment}{}", line_break(&self.file)))
                }
            };
            edits.push(Edit::new(self.in_file(at)..self.in_file(at), content));
        }
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Edit::apply(&self.file, &edits)
    }
}

/// What follows `# key:` at the start of `text`.
fn keyword<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.strip_prefix('#')?.trim_start().strip_prefix(key)?.strip_prefix(':')
}

type Found = Vec<(Range<usize>, Vec<Expectation>)>;

/// The `# expect:` pieces of one comment, each with the text that goes when it is removed.
fn expectations(file: &str, comment: &Range<usize>, line: &Range<usize>) -> Result<Found, String> {
    let (mut found, mut at) = (Found::new(), comment.start);
    while let Some(hash) = file[at..comment.end].find('#').map(|hash| at + hash) {
        at = hash + 1;
        let Some(list) = keyword(&file[hash..comment.end], "expect") else { continue };
        let (expectations, rest) =
            items(list).ok_or_else(|| format!("this expectation is malformed\n{GRAMMAR}"))?;
        at = comment.end - rest.len();
        match found.last_mut().filter(|(range, _)| range.end == hash) {
            Some((range, earlier)) => {
                range.end = at;
                earlier.extend(expectations);
            }
            None => found.push((hash..at, expectations)),
        }
    }
    if let Some((range, _)) = found.last_mut().filter(|(range, _)| range.end == comment.end) {
        range.start = line.start + file[line.start..range.start].trim_end().len();
        if range.start == line.start {
            range.end = line.end;
        }
    }
    Ok(found)
}

/// Reads a list, and returns the rest of the comment too.
fn items(mut text: &str) -> Option<(Vec<Expectation>, &str)> {
    let mut list = Vec::new();
    loop {
        text = text.trim_start();
        let is_end = |c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c);
        let (slug, rest) = text.split_at(text.find(is_end).unwrap_or(text.len()));
        let slug = (!slug.is_empty()).then(|| slug.to_ascii_lowercase().replace('_', "-"))?;
        text = rest.trim_start();
        let mut message = None;
        if text.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(text).into_iter();
            message = Some(strings.next()?.ok()?);
            text = text[strings.byte_offset()..].trim_start();
        }
        list.push(Expectation { slug, message });
        match text.strip_prefix(',') {
            Some(rest) => text = rest,
            None => return (text.is_empty() || text.starts_with('#')).then_some((list, text)),
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.slug)?;
        self.message.iter().try_for_each(|text| write!(f, " {}", serde_json::Value::from(&**text)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_see_the_file_without_what_speaks_to_the_harness() {
        for (file, code) in [
            ("a  # expect: x\n", "a\n"),
            ("a  # expect: x \"# ,\\\"\", y  # expect: z\r\nb", "a\r\nb"),
            ("a  # note  # expect: x\n", "a  # note\n"),
            ("a  # expect: x  # prose: skip\n", "a  # prose: skip\n"),
            ("if a:\n    # expect: x\n\n    b\n", "if a:\n\n    b\n"),
            ("# path: a.py\n# config: src = []\n\n#!/bin/sh\n", "#!/bin/sh\n"),
            ("s = '# expect: x'\n# path: kept\n", "s = '# expect: x'\n# path: kept\n"),
        ] {
            assert_eq!(Markup::parse(file).unwrap().code, code);
        }
    }

    #[test]
    fn a_malformed_expectation_is_refused_with_its_row() {
        for comment in ["", "x y", "x,", "x \"open", "x: message"] {
            let mistake = Markup::parse(&format!("a\nb  # expect: {comment}\n")).err();
            assert_eq!(mistake.map(|(row, _)| row), Some(2), "{comment}");
        }
    }
}
