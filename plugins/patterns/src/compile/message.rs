//! A message, with the places where captured code goes.

use super::snippet::variable_at;
use super::{Variable, VariableSet, Variables};
use crate::read::{Mistake, Text};
use crate::search::Match;

/// The most characters of one capture that a message shows.
const MAX_QUOTE: usize = 60;

/// Pieces of text, each with the variable that follows it.
pub struct Message(Vec<(String, Option<Variable>)>);

impl Message {
    pub fn new(text: Text, variables: &Variables, bound: VariableSet) -> Result<Self, Mistake> {
        let (mut pieces, mut rest) = (Vec::new(), text.value.trim_end());
        let end = rest.len();
        while let Some(dollar) = rest.find('$') {
            let (before, from) = rest.split_at(dollar);
            match variable_at(from).filter(|&spelling| spelling != "$$$") {
                Some(spelling) => {
                    let variable = variables.require(spelling, bound);
                    let variable =
                        variable.map_err(|cause| text.mistake(end - from.len(), cause))?;
                    pieces.push((before.to_owned(), Some(variable)));
                    rest = &from[spelling.len()..];
                }
                None if from.starts_with("$$$") => {
                    pieces.push((format!("{before}$$$"), None));
                    rest = &from[3..];
                }
                None => {
                    pieces.push((format!("{before}$"), None));
                    rest = from.strip_prefix("$$").unwrap_or(&from[1..]);
                }
            }
        }
        pieces.push((rest.to_owned(), None));
        Ok(Self(pieces))
    }

    pub fn fill(&self, found: &Match) -> String {
        let mut message = String::new();
        for (text, variable) in &self.0 {
            message += text;
            if let Some(capture) = variable.and_then(|variable| found.capture(variable)) {
                quote(&capture.text(), &mut message);
            }
        }
        message
    }
}

/// Puts code on one short line.
fn quote(code: &str, message: &mut String) {
    let lines = code.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let mut characters = lines.flat_map(|line| std::iter::once(' ').chain(line.chars())).skip(1);
    message.extend(characters.by_ref().take(MAX_QUOTE));
    message.extend(characters.next().map(|_| '…'));
}
