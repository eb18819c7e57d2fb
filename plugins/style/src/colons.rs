//! Finds the groups of colons that `align-colons` pads and `singleton-rule` leaves bare.

use crate::alignment::{Row, has_human_comment, is_next_line, parameter_groups, statement_groups};
use crate::docstring::docstrings;
use crate::markup;
use crate::spacing::{line_breaks, token_from};
use prose_plugin_api::prelude::*;
use std::rc::Rc;

/// The colons of a file's dicts, class fields, parameters and `Args:` sections.
#[derive(Default)]
pub struct Colons {
    /// Groups of two or more, each colon on its own line.
    pub groups: Vec<Vec<Row>>,
    /// Those that line up with nothing, and yet have blanks before them.
    pub padded_alone: Vec<Row>,
}

impl Colons {
    pub fn of(file: &File) -> Rc<Self> {
        file.memo(|| Self::find(file))
    }

    fn find(file: &File) -> Self {
        let mut colons = Self::default();
        for dict in file.nodes::<Dict>() {
            colons.add_dict(dict);
        }
        for class in file.nodes::<ClassDef>() {
            statement_groups(file, class.body(), field_colon, |group| colons.add(group));
        }
        for function in file.nodes::<FunctionDef>() {
            parameter_groups(function, parameter_colon, |group| colons.add(group));
        }
        for docstring in docstrings(file).iter() {
            if docstring.body(file).contains("Args:") {
                colons.add(&arguments_section(file, docstring.lines(file)));
            }
        }
        colons
    }

    fn add(&mut self, group: &[Row]) {
        match group {
            [] => {}
            [row] if row.gap.is_empty() => {}
            [row] => self.padded_alone.push(row.clone()),
            _ => self.groups.push(group.to_vec()),
        }
    }

    fn add_dict(&mut self, dict: Dict) {
        let file = dict.file();
        if dict.is_interpolated() {
            return;
        }
        let known_groups = self.groups.len();
        let mut group = Vec::new();
        let mut last_end = None;
        for (key, value) in dict.items() {
            let start = key.unwrap_or(value).start();
            let above = last_end;
            last_end = Some(value.outer_range().end);
            if !above.is_some_and(|above| is_next_line(file, above, start)) {
                self.add(&group);
                group.clear();
            }
            let Some(row) = key.and_then(after) else { continue };
            // An entry that follows another on its line is in no column.
            if above.is_some_and(|above| line_breaks(file.slice(above..start)) == 0) {
                self.add(&[row]);
            } else {
                group.push(row);
            }
        }
        self.add(&group);
        // Comments would cut the column into ragged pieces.
        if self.groups.len() > known_groups && has_human_comment(file, dict) {
            self.groups.truncate(known_groups);
        }
    }
}

/// The row of the colon that follows `node`.
pub fn after(node: Node) -> Option<Row> {
    let colon = token_from(node.file(), node.end(), ":")?;
    Row::new(node.file(), colon)
}

/// The row of the colon that ends the head of a `case`.
pub fn case_colon(case: MatchCase) -> Option<Row> {
    after(case.guard().unwrap_or(case.pattern()))
}

fn field_colon(statement: Node) -> Option<Row> {
    after(statement.cast::<AnnAssign>()?.target())
}

fn parameter_colon(parameter: Arg) -> Option<Row> {
    parameter.annotation()?;
    after(*parameter.arg())
}

/// The colons of the entries under the first `Args:` heading, down to a blank line.
fn arguments_section<'a>(
    file: &File,
    lines: impl Iterator<Item = (Line<'a>, &'a str)>,
) -> Vec<Row> {
    let mut verbatim = markup::Verbatim::default();
    let mut lines = lines.skip(1);
    let heading =
        lines.find(|(_, text)| !verbatim.next_line_is_code(text) && text.trim() == "Args:");
    let Some((heading, _)) = heading else { return Vec::new() };
    let entry_indent = heading.next().map(Line::indent);

    let mut rows = Vec::new();
    for (line, text) in lines {
        if text.trim().is_empty() || line.indent().len() <= heading.indent().len() {
            break;
        }
        if verbatim.next_line_is_code(text) || Some(line.indent()) != entry_indent {
            continue;
        }
        if let Some(offset) = entry_colon(text) {
            let colon = line.start() + offset;
            rows.extend(Row::new(file, colon..colon + 1));
        }
    }
    rows
}

/// Where the colon stands in `name: text` or `name (type): text`.
fn entry_colon(text: &str) -> Option<usize> {
    let name = text.trim_start().trim_start_matches('*');
    let colon = colon_outside_brackets(text)?;
    // Padding would break a URL, and after a backslash it would end an escape.
    let is_entry = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text[colon + 1..].chars().next().is_none_or(char::is_whitespace)
        && !text[..colon].trim_end().ends_with('\\');
    is_entry.then_some(colon)
}

fn colon_outside_brackets(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            ':' if depth == 0 => return Some(offset),
            _ => {}
        }
    }
    None
}
