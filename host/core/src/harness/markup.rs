//! The comments of a case file that speak to the harness. Rules see the file without them.

use super::layout::{JoinedLines, line_break};
use crate::report::Edit;
use crate::source::{Lines, Source};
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

#[derive(Default)]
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
        let lines = Lines::new(file);
        let first_code = first_code(&source);
        let mut markup = Self { file: file.to_owned(), ..Self::default() };
        let mut copied = 0;
        for comment in source.comments_in(0..file.len()) {
            let row = lines.row(comment.start);
            let line = lines.full_range(row);
            let is_header =
                comment.start < first_code && markup.header(&file[line.start..comment.end], row);
            let found = if is_header {
                // A blank line after the header sets it apart, and is no part of the code.
                let last_row = if lines.range(row + 1).is_empty() { row + 1 } else { row };
                vec![(line.start..lines.full_range(last_row).end, Vec::new())]
            } else {
                expectations(file, &comment, &line).map_err(|why| (row, why))?
            };
            for (range, expectations) in found {
                markup.code += &file[copied..range.start];
                copied = range.end;
                markup.markers.push(Marker { range, offset: markup.code.len(), expectations });
            }
        }
        markup.code += &file[copied..];
        Ok(markup)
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
            for marker in &self.markers {
                if !marker.expectations.is_empty() && lines.at(marker.offset) == *line {
                    edits.push(Edit::new(marker.range.clone(), ""));
                }
            }
            if !expectations.is_empty() {
                edits.push(self.comment_for(line, expectations));
            }
        }
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Edit::apply(&self.file, &edits)
    }

    /// The edit of the file that gives a line of the code these expectations.
    fn comment_for(&self, line: &Range<usize>, expectations: &[Expectation]) -> Edit {
        let list: Vec<_> = expectations.iter().map(ToString::to_string).collect();
        let comment = format!("# expect: {}", list.join(", "));
        let text = &self.code[line.clone()];
        // After white space, the comment would take that white space with it when it is removed.
        let fits_after =
            text.ends_with(|last: char| !last.is_whitespace()) && !text.starts_with("#!");
        if fits_after {
            let end = self.in_file(line.end);
            return Edit::new(end..end, format!("  {comment}"));
        }
        let start = self.in_file(line.start);
        let indent = &text[..text.len() - text.trim_start().len()];
        Edit::new(start..start, format!("{indent}{comment}{}", line_break(&self.file)))
    }
}

/// Where the first token stands that is no comment or blank line.
fn first_code(source: &Source) -> usize {
    for token in source.tokens() {
        if !matches!(TokenKind::from_number(token.kind), TokenKind::Comment | TokenKind::Nl) {
            return token.start as usize;
        }
    }
    source.text().len()
}

/// What follows `# key:` at the start of `text`.
fn keyword<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.strip_prefix('#')?.trim_start().strip_prefix(key)?.strip_prefix(':')
}

type Found = Vec<(Range<usize>, Vec<Expectation>)>;

/// The `# expect:` pieces of one comment, each with the text that goes when it is removed.
fn expectations(file: &str, comment: &Range<usize>, line: &Range<usize>) -> Result<Found, String> {
    let mut found = Found::new();
    let mut at = comment.start;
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
        let end = text.find(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));
        let (slug, rest) = text.split_at(end.unwrap_or(text.len()));
        if slug.is_empty() {
            return None;
        }
        let slug = slug.to_ascii_lowercase().replace('_', "-");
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
        match &self.message {
            Some(text) => write!(f, " {}", serde_json::Value::from(text.as_str())),
            None => Ok(()),
        }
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
