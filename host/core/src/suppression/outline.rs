//! A text's lines, statements and bracketed items, as directives see them.

use super::brackets::Brackets;
use crate::source::Lines;
use std::cell::OnceCell;
use std::ops::Range;

/// What may stand before the code or the comment of a line.
pub(crate) const INDENT: [char; 4] = [' ', '\t', '\x0c', '\u{feff}'];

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

/// Here a *line* is a physical one, with those that a backslash or a string joins to it. No range
/// includes its last line break.
pub(crate) struct Outline<'a> {
    pub text: &'a str,
    pub physical: Lines<'a>,
    lines: Vec<Range<usize>>,
    /// Where the code starts on each line that has any.
    code_starts: Vec<usize>,
    logical_lines: Vec<Range<usize>>,
    brackets: OnceCell<Brackets>,
    /// For each of `code_starts`, where the first line starts that a directive there covers.
    reach_starts: OnceCell<Vec<usize>>,
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str, line_breaks: impl IntoIterator<Item = LineBreak>) -> Self {
        let mut outline = Self {
            text,
            physical: Lines::new(text),
            lines: Vec::new(),
            code_starts: Vec::new(),
            logical_lines: Vec::new(),
            brackets: OnceCell::new(),
            reach_starts: OnceCell::new(),
        };
        let mut start = 0;
        let mut logical_start = None;
        let end_of_file = LineBreak::new(text.len(), true);
        for LineBreak { offset, logical } in line_breaks.into_iter().chain([end_of_file]) {
            let Some(line) = text.get(start..offset) else { continue };
            let code = line.trim_start_matches(INDENT);
            if !code.is_empty() && !code.starts_with('#') {
                outline.code_starts.push(offset - code.len());
                logical_start.get_or_insert(start);
            }
            if logical && let Some(first) = logical_start.take() {
                outline.logical_lines.push(first..offset);
            }
            outline.lines.push(start..offset);
            start = offset + if text[offset..].starts_with("\r\n") { 2 } else { 1 };
        }
        outline
    }

    /// The line that holds `offset`. A line break belongs to the line that it ends.
    pub fn line_at(&self, offset: usize) -> Range<usize> {
        let following = self.lines.partition_point(|line| line.start <= offset);
        self.lines[..following].last().cloned().unwrap_or(offset..offset)
    }

    /// The logical line that holds `offset`, or else the next one.
    pub fn logical_line_at(&self, offset: usize) -> Range<usize> {
        let index = self.logical_index(offset);
        self.logical_lines.get(index).cloned().unwrap_or(offset..offset)
    }

    /// Where the first line of code starts that starts at or after `offset`, without its indent.
    pub fn next_code(&self, offset: usize) -> Option<usize> {
        self.code_starts.get(self.code_index(offset)).copied()
    }

    /// The line at `offset`, and if it starts with a closing bracket, those back to the opening one.
    pub fn reach_back(&self, offset: usize) -> Range<usize> {
        let line = self.line_at(offset);
        if !self.text[line.clone()].trim_start_matches(INDENT).starts_with([')', ']', '}']) {
            return line;
        }
        let starts = self.reach_starts.get_or_init(|| self.find_reach_starts());
        starts[self.code_index(line.start)]..line.end
    }

    /// The statement or bracketed item that starts at `start`, the first code of a line. Of a
    /// compound statement, it is the decorators and the header.
    pub fn unit_from(&self, start: usize) -> Range<usize> {
        let line = self.line_at(start);
        let mut index = self.logical_index(start);
        if self.logical_lines.get(index).is_some_and(|logical| logical.start == line.start) {
            while self.is_decorator(index) && index + 1 < self.logical_lines.len() {
                index += 1;
            }
            return start..self.logical_lines[index].end;
        }
        let starts_with_closer = self.brackets().opening(start).is_some();
        match self.brackets().items_around(start).next() {
            Some(item) if !starts_with_closer => start..item.end,
            _ => start..line.end,
        }
    }

    /// Where the smallest unit starts that holds the code at `offset` and starts a line.
    ///
    /// There is none for code that a formatter would move to a statement of its own, such as the
    /// body in `if x: y`.
    pub fn unit_around(&self, offset: usize) -> Option<usize> {
        for item in self.brackets().items_around(offset) {
            if self.code_starts.binary_search(&item.start).is_ok() {
                return Some(item.start);
            }
        }
        let logical = self.logical_line_at(offset);
        if self.brackets().has_split_in(logical.start..offset) {
            return None;
        }
        self.next_code(self.decorated_line_at(offset).start)
    }

    /// The logical line that holds `offset`, with the decorators above it.
    pub fn decorated_line_at(&self, offset: usize) -> Range<usize> {
        let mut line = self.logical_line_at(offset);
        let mut index = self.logical_index(offset);
        while index > 0 && self.is_decorator(index - 1) {
            index -= 1;
            line.start = self.logical_lines[index].start;
        }
        line
    }

    fn is_decorator(&self, index: usize) -> bool {
        self.text[self.logical_lines[index].clone()].trim_start_matches(INDENT).starts_with('@')
    }

    fn logical_index(&self, offset: usize) -> usize {
        self.logical_lines.partition_point(|line| line.end < offset)
    }

    fn code_index(&self, offset: usize) -> usize {
        self.code_starts.partition_point(|&start| start < offset)
    }

    fn brackets(&self) -> &Brackets {
        self.brackets.get_or_init(|| Brackets::new(self.text, &self.logical_lines))
    }

    fn find_reach_starts(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = Vec::with_capacity(self.code_starts.len());
        for &code in &self.code_starts {
            let mut start = self.line_at(code).start;
            if let Some(opening) = self.brackets().opening(code) {
                let opening_line = self.code_index(self.line_at(opening).start);
                start = starts.get(opening_line).copied().unwrap_or(start);
            }
            starts.push(start);
        }
        starts
    }
}
