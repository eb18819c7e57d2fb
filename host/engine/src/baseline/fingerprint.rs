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
    let (text, lines) = (source.text(), Lines::new(source.text()));
    source.view(|file| {
        let mut tokens = file.tokens().peekable();
        let (mut leads, mut item) = (Vec::<Range<usize>>::new(), 0);
        let each = places.iter().map(|place| {
            while let Some(token) = tokens.next_if(|token| token.end() <= place.start) {
                match role(token, leads.len()) {
                    Role::Opens => leads.push(std::mem::replace(&mut item, token.end())..item),
                    Role::Closes => item = leads.pop().map_or(item, |lead| lead.start),
                    Role::Separates => item = token.end(),
                    Role::Other => {}
                }
            }
            let is_its_comment =
                |token: &&Token| token.kind() == TokenKind::Comment && token.start() <= place.start;
            let (code, end) = if let Some(comment) = tokens.peek().filter(is_its_comment) {
                (significant(comment.text()).take(OWN_CHARACTERS).collect(), place.start)
            } else {
                let outward = leads.iter().rev().take(BRACKETS).cloned();
                let before = std::iter::once(item..place.start).chain(outward);
                let before = before.flat_map(|range| code_in(file, range).rev());
                let (own, end) = onward(tokens.clone(), place, leads.len());
                (before.take(SIDE_CHARACTERS).collect::<String>() + &own, end)
            };
            let [first, last] = [place.start, end].map(|offset| lines.range(lines.row(offset)));
            Fingerprint {
                code: digest(&code, 8),
                above: neighbour(text[..first.start].chars().rev()),
                below: neighbour(text[last.end..].chars()),
            }
        });
        each.collect()
    })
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

/// The code from the start of `place` to the end of its item, and where that is.
///
/// It stops at a block, and at a list or dict that follows, so that an edit in a function does not
/// renew a finding about the function, nor an edit in a table one about its name.
fn onward<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
    place: &Range<usize>,
    outer: usize,
) -> (String, usize) {
    let (mut code, mut end, mut depth) = (String::new(), place.start, outer);
    let (mut own_room, mut side_room) = (OWN_CHARACTERS, SIDE_CHARACTERS);
    for token in tokens {
        let is_past = token.start() >= place.end;
        let room = if is_past { &mut side_room } else { &mut own_room };
        let is_block = token.kind() == TokenKind::Indent && token.start() > place.start;
        match role(token, depth) {
            _ if is_block || *room == 0 => break,
            Role::Closes | Role::Separates if is_past && depth <= outer => break,
            Role::Opens if is_past && !token.is("(") => break,
            Role::Opens => depth += 1,
            Role::Closes => depth = depth.saturating_sub(1),
            Role::Separates | Role::Other => {}
        }
        if token.is_code() && token.kind() != TokenKind::Newline {
            let text = &token.text()[place.start.saturating_sub(token.start())..];
            code.extend(significant(text).take(*room).inspect(|_| *room -= 1));
            end = token.end();
        }
    }
    (code, end)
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
