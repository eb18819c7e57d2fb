//! Digests that recognise a finding after its file has been edited or formatted.
//!
//! All of this belongs to version 1 of the baseline file, and cannot change without a migration.

use prose_core::{Lines, Source};
use prose_plugin_api::{File, Ranged, Token, TokenKind};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::ops::Range;

/// How much of a finding's own code, and of the code on each side, goes into a digest.
const OWN_CHARACTERS: usize = 1000;
const SIDE_CHARACTERS: usize = 100;
/// How many of the brackets around a finding are looked at.
const BRACKETS: usize = 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct Fingerprint {
    /// A digest of the offending code.
    pub code: String,
    /// Digests of the lines above and below it.
    pub above: String,
    pub below: String,
}

/// One for each of `places`, which are sorted by their starts.
///
/// The code is the statement or bracketed item that holds the finding, after what leads to each bracket
/// around it: `f(b=[])` for the list in `f(a, b=[], c)`. So neither line breaks nor other items count.
pub fn fingerprints(source: &Source, places: &[Range<usize>]) -> Vec<Fingerprint> {
    let text = source.text();
    let lines = Lines::new(text);
    source.view(|file| {
        let mut tokens = file.tokens().peekable();
        let mut nesting = Nesting::default();
        let mut fingerprints = Vec::new();
        for place in places {
            while let Some(token) = tokens.next_if(|token| token.end() <= place.start) {
                nesting.pass(token);
            }
            let offence = match tokens.peek() {
                Some(token)
                    if token.kind() == TokenKind::Comment && token.start() <= place.start =>
                {
                    let code = significant(token.text()).take(OWN_CHARACTERS).collect();
                    Offence { code, end: place.start }
                }
                _ => {
                    let mut offence = onward(tokens.clone(), place, nesting.leads.len());
                    offence.code.insert_str(0, &nesting.code_before(file, place.start));
                    offence
                }
            };
            let first_line = lines.range(lines.row(place.start));
            let last_line = lines.range(lines.row(offence.end));
            fingerprints.push(Fingerprint {
                code: digest(&offence.code, 8),
                above: neighbour(text[..first_line.start].chars().rev()),
                below: neighbour(text[last_line.end..].chars()),
            });
        }
        fingerprints
    })
}

/// A digest of a rule's slug and of a line of code, which white space, commas, parentheses and the
/// kind of quotes do not change.
pub fn line_digest(slug: &str, line: &str) -> String {
    let code: String = significant(line).take(OWN_CHARACTERS).collect();
    digest(&format!("{slug} {code}"), 8)
}

/// The code that goes into a digest, and where it ends.
struct Offence {
    code: String,
    end: usize,
}

/// Where a walk through the tokens stands among statements, brackets and items.
#[derive(Default)]
struct Nesting {
    /// For each open bracket, the code from the start of the item that holds it through the bracket.
    leads: Vec<Range<usize>>,
    item_start: usize,
}

impl Nesting {
    fn pass(&mut self, token: Token) {
        match role(token, self.leads.len()) {
            Role::Opens => {
                self.leads.push(self.item_start..token.end());
                self.item_start = token.end();
            }
            Role::Closes => {
                if let Some(lead) = self.leads.pop() {
                    self.item_start = lead.start;
                }
            }
            Role::Separates => self.item_start = token.end(),
            Role::Other => {}
        }
    }

    /// The code that leads up to `offset`, backward.
    fn code_before(&self, file: &File, offset: usize) -> String {
        let outward = self.leads.iter().rev().take(BRACKETS).cloned();
        let ranges = std::iter::once(self.item_start..offset).chain(outward);
        ranges.flat_map(|range| code_in(file, range).rev()).take(SIDE_CHARACTERS).collect()
    }
}

enum Role {
    Opens,
    Closes,
    Separates,
    Other,
}

/// What a token does to items, within `depth` brackets.
fn role(token: Token, depth: usize) -> Role {
    match (token.kind(), token.text()) {
        (TokenKind::Op, "(" | "[" | "{") => Role::Opens,
        (TokenKind::Op, ")" | "]" | "}") => Role::Closes,
        (TokenKind::Op, ",") if depth > 0 => Role::Separates,
        (TokenKind::Op, ":" | ";") if depth == 0 => Role::Separates,
        (TokenKind::Newline, _) => Role::Separates,
        _ => Role::Other,
    }
}

/// The code from the start of `place` to the end of its item.
///
/// It stops at a block, and at a list or dict that follows, so that an edit in a function does not
/// renew a finding about the function, nor an edit in a table one about its name.
fn onward<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
    place: &Range<usize>,
    outer: usize,
) -> Offence {
    let mut offence = Offence { code: String::new(), end: place.start };
    let mut depth = outer;
    let mut own_room = OWN_CHARACTERS;
    let mut side_room = SIDE_CHARACTERS;
    for token in tokens {
        let is_past = token.start() >= place.end;
        let room = if is_past { &mut side_room } else { &mut own_room };
        let is_block = token.kind() == TokenKind::Indent && token.start() > place.start;
        if is_block || *room == 0 {
            break;
        }
        match role(token, depth) {
            Role::Closes | Role::Separates if is_past && depth <= outer => break,
            Role::Opens if is_past && !token.is("(") => break,
            Role::Opens => depth += 1,
            Role::Closes => depth = depth.saturating_sub(1),
            Role::Separates | Role::Other => {}
        }
        if token.is_code() && token.kind() != TokenKind::Newline {
            let text = &token.text()[place.start.saturating_sub(token.start())..];
            for character in significant(text).take(*room) {
                offence.code.push(character);
                *room -= 1;
            }
            offence.end = token.end();
        }
    }
    offence
}

fn code_in(file: &File, range: Range<usize>) -> impl DoubleEndedIterator<Item = char> {
    let end = range.end;
    let code = file.tokens_in(range).filter(|token| token.is_code());
    code.flat_map(move |token| significant(file.slice(token.start()..token.end().min(end))))
}

fn significant(text: &str) -> impl DoubleEndedIterator<Item = char> {
    text.chars().filter_map(unformatted)
}

/// Leaves out what a formatter changes: white space, commas, parentheses and the kind of quote.
fn unformatted(character: char) -> Option<char> {
    match character {
        ',' | '(' | ')' => None,
        '\'' => Some('"'),
        _ => (!character.is_whitespace()).then_some(character),
    }
}

/// A digest of the first line of `text` that is not blank.
fn neighbour(text: impl Iterator<Item = char>) -> String {
    let line = text.skip_while(|c| c.is_whitespace()).take_while(|c| !matches!(c, '\n' | '\r'));
    digest(&line.filter_map(unformatted).take(SIDE_CHARACTERS).collect::<String>(), 2)
}

fn digest(text: &str, bytes: usize) -> String {
    Sha256::digest(text)[..bytes].iter().map(|byte| format!("{byte:02x}")).collect()
}
