//! A message, with the places where captured code goes.

use crate::pattern::variables::{Variable, VariableSet, Variables, variable_at};
use crate::read::error::Mistake;
use crate::read::value::Text;
use crate::search::capture::Match;

/// The most characters of one capture that a message shows.
const MAX_QUOTE: usize = 60;
/// The most bytes that are read to find them. A capture may be as long as its file.
const MAX_SCAN: usize = 2_000;

pub struct Message(Vec<Piece>);

enum Piece {
    Text(String),
    Capture(Variable),
}

impl Message {
    pub fn new(text: Text, variables: &Variables, bound: VariableSet) -> Result<Self, Mistake> {
        let whole = text.value.trim_end();
        let mut pieces = Vec::new();
        let mut rest = whole;
        while let Some(dollar) = rest.find('$') {
            pieces.push(Piece::Text(rest[..dollar].to_owned()));
            rest = &rest[dollar..];
            match variable_at(rest) {
                Some("$$$") => {
                    pieces.push(Piece::Text("$$$".to_owned()));
                    rest = &rest[3..];
                }
                Some(spelling) => {
                    let offset = whole.len() - rest.len();
                    let variable = variables.require(spelling, bound);
                    pieces.push(Piece::Capture(
                        variable.map_err(|cause| text.mistake(offset, cause))?,
                    ));
                    rest = &rest[spelling.len()..];
                }
                None => {
                    pieces.push(Piece::Text("$".to_owned()));
                    rest = rest.strip_prefix("$$").unwrap_or(&rest[1..]);
                }
            }
        }
        pieces.push(Piece::Text(rest.to_owned()));
        Ok(Self(pieces))
    }

    pub fn fill(&self, found: &Match) -> String {
        let mut message = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => message += text,
                Piece::Capture(variable) => {
                    if let Some(capture) = found.capture(*variable) {
                        message += &one_short_line(&capture.text());
                    }
                }
            }
        }
        message
    }
}

/// Code as a message quotes it.
pub fn one_short_line(code: &str) -> String {
    let start = &code[..code.floor_char_boundary(MAX_SCAN)];
    let lines = start.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let mut line = lines.collect::<Vec<_>>().join(" ");
    if let Some((end, _)) = line.char_indices().nth(MAX_QUOTE) {
        line.truncate(end);
        line.push('…');
    }
    line
}
