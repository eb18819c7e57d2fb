//! Finds the groups of colons that `align-colons` pads and `singleton-rule` leaves bare.

use crate::alignment::{Row, has_remark, is_next_line, parameter_groups, statement_groups};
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
        file.memo(|| {
            let mut colons = Self::default();
            file.nodes::<Dict>().for_each(|dict| colons.add_dict(dict));
            for class in file.nodes::<ClassDef>() {
                let field = |node: Node| after(node.cast::<AnnAssign>()?.target());
                statement_groups(file, class.body(), field, |group| colons.add(group));
            }
            for function in file.nodes::<FunctionDef>() {
                let annotated = |arg: Arg| arg.annotation().and_then(|_| after(*arg.arg()));
                parameter_groups(function, annotated, |group| colons.add(group));
            }
            for docstring in docstrings(file).iter().filter(|one| one.body(file).contains("Args:"))
            {
                colons.add(&arguments_section(file, docstring.lines(file)));
            }
            colons
        })
    }

    fn add(&mut self, group: &[Row]) {
        match group {
            [] => {}
            [row] => self.padded_alone.extend((!row.gap.is_empty()).then(|| row.clone())),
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
            let above = last_end.replace(value.outer_range().end);
            if !above.is_some_and(|above| is_next_line(file, above, start)) {
                self.add(&std::mem::take(&mut group));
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
        // Remarks would cut the column into ragged pieces.
        if self.groups.len() > known_groups && has_remark(file, dict) {
            self.groups.truncate(known_groups);
        }
    }
}

/// The row of the colon that follows `node`.
pub fn after(node: Node) -> Option<Row> {
    Row::new(node.file(), token_from(node.file(), node.end(), ":")?)
}

/// The colons of the entries under the first `Args:` heading, down to a blank line.
fn arguments_section<'a>(
    file: &File,
    lines: impl Iterator<Item = (Line<'a>, &'a str)>,
) -> Vec<Row> {
    let mut verbatim = markup::Verbatim::default();
    let mut lines = lines.skip(1).map(|(line, text)| (line, text, verbatim.holds(text)));
    let Some((heading, ..)) = lines.find(|&(_, text, code)| !code && text.trim() == "Args:") else {
        return Vec::new();
    };
    let is_inside = |&(line, text, _): &(Line, &str, bool)| {
        !text.trim().is_empty() && line.indent().len() > heading.indent().len()
    };
    let depth = heading.next().map(Line::indent);
    let entries = lines
        .take_while(is_inside)
        .filter(|&(line, _, code)| !code && Some(line.indent()) == depth);
    let row = |(line, text, _): (Line, &str, bool)| {
        let colon = line.start() + entry_colon(text)?;
        Row::new(file, colon..colon + 1)
    };
    entries.filter_map(row).collect()
}

/// Where the colon stands in `name: text` or `name (type): text`.
fn entry_colon(text: &str) -> Option<usize> {
    let name = text.trim_start().trim_start_matches('*');
    let mut depth = 0;
    let (colon, _) = text.char_indices().find(|&(_, c)| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ':' && depth == 0
    })?;
    // Padding would break a URL, and after a backslash it would end an escape.
    let is_entry = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text[colon + 1..].chars().next().is_none_or(char::is_whitespace)
        && !text[..colon].trim_end().ends_with('\\');
    is_entry.then_some(colon)
}
