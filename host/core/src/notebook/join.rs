//! Joins a notebook's code cells into one module, with stand-ins for what is not Python.

use super::magics::{self, Magic};
use crate::source::cells::{Frame, StandIn, StandInKind};
use crate::source::{ParseError, Source};
use std::collections::HashSet;

/// Letters that are valid in a name, and take two bytes each.
const SIGNS: [std::ops::RangeInclusive<char>; 3] = ['ɐ'..='ʯ', 'Ա'..='Ֆ', 'Ѐ'..='ҁ'];

/// The module that rules see.
pub(super) struct Joined {
    pub text: String,
    pub frame: Frame,
    /// The first error of a cell that does not parse by itself. Its range counts in `text`.
    pub syntax_error: Option<ParseError>,
}

/// Joins `cells`, each with its number. It gives `None` if their code uses every possible sign.
pub(super) fn join(cells: &[(usize, &str)]) -> Option<Joined> {
    let used: HashSet<char> =
        cells.iter().flat_map(|(_, cell)| cell.chars()).filter(|c| !c.is_ascii()).collect();
    let sign = SIGNS.into_iter().flatten().find(|sign| !used.contains(sign))?;
    let frame = Frame { sign, stand_ins: Vec::new() };
    let mut joined = Joined { text: String::new(), frame, syntax_error: None };
    for &(number, cell) in cells {
        joined.add_cell(number, cell);
    }
    let closing = format!("# {sign}\n");
    let kind = StandInKind::Edge { number: 0, header_length: 0, runs_apart: false };
    joined.text += &closing;
    joined.frame.stand_ins.push(StandIn { kind, shown: blanked(&closing), text: closing });
    Some(joined)
}

impl Joined {
    /// Adds a cell, unless it holds no Python.
    fn add_cell(&mut self, number: usize, cell: &str) {
        let Some(header) = magics::header(cell) else { return };
        let (header_text, body) = cell.split_at(header.length);
        if body.trim().is_empty() {
            return;
        }
        let code = [body, line_ending(body)].concat();
        let kind = StandInKind::Edge {
            number,
            header_length: header.length,
            runs_apart: header.runs_apart,
        };
        let edge = self.edge(&code);
        let mut text = edge.clone() + &blanked(header_text);
        let shown = blanked(&edge) + header_text;
        let mut stand_ins = vec![StandIn { kind, text: text.clone(), shown }];

        let mut copied = 0;
        for magic in magics::line_magics(&code) {
            let Some(stand_in) = mask(&code, &magic, self.frame.sign) else { return };
            text += &code[copied..magic.lines.start];
            text += &stand_in.text;
            copied = magic.lines.end;
            stand_ins.push(stand_in);
        }
        text += &code[copied..];

        // The joined module could parse although a cell does not, as when a bracket spans two.
        if let Err(mut error) = Source::parse(text.as_str()) {
            if magics::starts_with_automagic(&code) {
                return;
            }
            let code_start = text.len() - code.len();
            let code_end = code_start + body.len();
            let start = self.text.len() + error.range.start.clamp(code_start, code_end);
            let end = self.text.len() + error.range.end.clamp(code_start, code_end);
            error.range = start..end;
            self.syntax_error.get_or_insert(error);
        }
        self.text += &text;
        self.frame.stand_ins.append(&mut stand_ins);
    }

    /// The lines before a cell's `code`. The blank ones keep the comment from belonging to any code.
    fn edge(&self, code: &str) -> String {
        let space_before = if self.text.is_empty() { "" } else { "\n\n" };
        // IPython runs a cell whose first line is indented. Under an `if`, Python does too.
        let first_line = magics::first_code_line(code).unwrap_or_default();
        let opener = if first_line.starts_with([' ', '\t']) { "if 1:  " } else { "" };
        format!("{space_before}{opener}# {}\n\n", self.frame.sign)
    }
}

/// The line break to add after `body`: the one that it uses itself.
fn line_ending(body: &str) -> &'static str {
    if body.ends_with('\r') || body.contains("\r\n") { "\r\n" } else { "\n" }
}

/// Puts a name in the place of a magic's command. A lone `?` or `!` has no room for one.
fn mask(code: &str, magic: &Magic, sign: char) -> Option<StandIn> {
    let command = &code[magic.command..magic.lines.end];
    let first_line = command.split(['\n', '\r']).next()?;
    let padding = first_line.len().checked_sub(sign.len_utf8())?;
    let mut text = code[magic.lines.start..magic.command].to_owned();
    text.push(sign);
    text += &"_".repeat(padding);
    text += &blanked(&command[first_line.len()..]);
    Some(StandIn { kind: StandInKind::Magic, text, shown: code[magic.lines.clone()].to_owned() })
}

/// `text` with a space for each byte that is not a line break.
fn blanked(text: &str) -> String {
    let mut blanks = String::with_capacity(text.len());
    for byte in text.bytes() {
        blanks.push(if byte == b'\n' || byte == b'\r' { char::from(byte) } else { ' ' });
    }
    blanks
}
