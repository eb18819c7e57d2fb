//! Finds the docstrings that the rules may lay out.

use crate::spacing::{BREAKS, starts_line};
use prose_plugin_api::prelude::*;
use std::ops::Range;
use std::rc::Rc;

/// A docstring that is one triple-quoted string and starts its line.
pub struct Docstring {
    range: Range<usize>,
    /// What stands between the quotes.
    pub inside: Range<usize>,
    pub is_raw: bool,
    pub is_multiline: bool,
}

/// The docstrings of the module, its classes and its functions.
pub fn docstrings(file: &File) -> Rc<Vec<Docstring>> {
    file.memo(|| {
        let kinds = [Kind::Module, Kind::ClassDef, Kind::FunctionDef, Kind::AsyncFunctionDef];
        let owners = kinds.into_iter().flat_map(|kind| file.nodes_of(kind));
        owners.filter_map(|owner| Docstring::new(owner.docstring()?)).collect()
    })
}

impl Docstring {
    fn new(string: Constant) -> Option<Self> {
        let part = string.string_parts().next()?;
        let is_plain = part.range() == string.range() && part.quotes().len() == 3;
        if !is_plain || !starts_line(string.file(), part.start()) {
            return None;
        }
        Some(Self {
            range: part.range(),
            inside: part.body_range(),
            is_raw: part.prefix().contains(['r', 'R']),
            is_multiline: string.is_multiline(),
        })
    }

    /// The text between the quotes.
    pub fn body<'a>(&self, file: &'a File) -> &'a str {
        file.slice(&self.inside)
    }

    /// The indentation of the opening quotes.
    pub fn indent<'a>(&self, file: &'a File) -> &'a str {
        file.line_at(self.start()).indent()
    }

    /// The text on the line of the opening quotes.
    pub fn first_line<'a>(&self, file: &'a File) -> &'a str {
        self.body(file).split(BREAKS).next().unwrap_or_default()
    }

    /// The text on the line of the closing quotes.
    pub fn last_line<'a>(&self, file: &'a File) -> &'a str {
        self.body(file).rsplit(BREAKS).next().unwrap_or_default()
    }

    /// Each line, with the part of its text that is between the quotes.
    pub fn lines<'a>(&self, file: &'a File) -> impl Iterator<Item = (Line<'a>, &'a str)> + use<'a> {
        let Range { start, end } = self.inside;
        std::iter::successors(Some(file.line_at(start)), |line| line.next())
            .map(|line| (line, line.range()))
            .take_while(move |(_, range)| range.start <= end)
            .map(move |(line, range)| {
                (line, file.slice(range.start.max(start)..range.end.min(end)))
            })
    }

    /// Whether a line break after `text` would be escaped, and so be no line break.
    pub fn would_escape(&self, text: &str) -> bool {
        let backslashes = text.len() - text.trim_end_matches('\\').len();
        !self.is_raw && backslashes % 2 == 1
    }
}

impl Ranged for Docstring {
    fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}
