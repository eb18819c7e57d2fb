//! How a cell's text is spelled in JSON, and how to spell a new text with the fewest changes.

use super::map::Anchor;
use crate::source::Lines;
use similar::{Algorithm, DiffTag};
use std::ops::Range;

/// Changed lines are compared character by character only up to this many characters, since the
/// time grows with the square. Longer runs are spelled anew.
const LONGEST_COMPARED: usize = 4000;

/// The `source` of one code cell: a JSON string, or a list of them.
#[derive(Debug)]
pub(super) struct CellSource {
    /// Counts all cells from 1.
    pub number: usize,
    pub text: String,
    /// Where the JSON value is in the file.
    pub range: Range<usize>,
}

/// One character of a cell's text.
struct Letter {
    character: char,
    /// Its bytes in the JSON value, which may be an escape.
    spelling: Range<usize>,
}

/// One character of a new text.
#[derive(Clone, Copy)]
enum Piece {
    /// The old text's character at this index.
    Kept(usize),
    New(char),
}

impl CellSource {
    /// Reads `raw`, a valid JSON value at the offset `start` of the file.
    pub fn read(number: usize, raw: &str, start: usize) -> Option<Self> {
        let text = if raw.starts_with('[') {
            serde_json::from_str::<Vec<String>>(raw).ok()?.concat()
        } else {
            serde_json::from_str(raw).ok()?
        };
        Some(Self { number, text, range: start..start + raw.len() })
    }

    /// Where the text starts in the file, and where it goes on after each escape or list item.
    pub fn anchors(&self, file: &Lines) -> Vec<Anchor> {
        let anchor = |offset, spelled_at| Anchor {
            offset,
            in_file: file.position(self.range.start + spelled_at),
        };
        let letters = self.letters(&file.text()[self.range.clone()]);
        let mut anchors = Vec::new();
        let mut offset = 0;
        let mut expected_at = 0;
        for letter in &letters {
            if letter.spelling.start != expected_at {
                anchors.push(anchor(offset, letter.spelling.start));
            }
            offset += letter.character.len_utf8();
            expected_at = letter.spelling.start + letter.character.len_utf8();
        }
        anchors.push(anchor(offset, letters.last().map_or(0, |last| last.spelling.end)));
        anchors
    }

    /// The JSON value for `new_text`. Each character that stays keeps its bytes.
    pub fn respell(&self, file: &str, new_text: &str) -> String {
        let raw = &file[self.range.clone()];
        let is_list = raw.starts_with('[');
        if is_list && new_text.is_empty() {
            return "[]".to_owned();
        }
        let letters = self.letters(raw);
        let (Some(first), Some(last)) = (letters.first(), letters.last()) else {
            return serde_json::Value::from(new_text).to_string();
        };
        let item_break = if is_list { item_break(raw, &letters) } else { String::new() };
        let escapes_non_ascii = raw.contains("\\u") && file.is_ascii();

        let mut result = raw[..first.spelling.start].to_owned();
        let mut pending_break = "";
        for piece in pieces(&self.text, new_text) {
            result += pending_break;
            pending_break = "";
            match piece {
                Piece::Kept(index) => {
                    let letter = &letters[index];
                    result += &raw[letter.spelling.clone()];
                    if let Some(next) = letters.get(index + 1) {
                        pending_break = &raw[letter.spelling.end..next.spelling.start];
                    } else if letter.character == '\n' {
                        pending_break = &item_break;
                    }
                }
                Piece::New(character) => {
                    spell(character, escapes_non_ascii, &mut result);
                    if character == '\n' {
                        pending_break = &item_break;
                    }
                }
            }
        }
        result + &raw[last.spelling.end..]
    }

    /// Pairs each character of the text with its spelling in `raw`.
    fn letters(&self, raw: &str) -> Vec<Letter> {
        let bytes = raw.as_bytes();
        let mut letters = Vec::with_capacity(self.text.len());
        let mut offset = 0;
        let mut in_string = false;
        for character in self.text.chars() {
            while !in_string || bytes[offset] == b'"' {
                if bytes[offset] == b'"' {
                    in_string = !in_string;
                }
                offset += 1;
            }
            let length = match bytes[offset..] {
                [b'\\', b'u', ..] => r"\u0000".len() * character.len_utf16(),
                [b'\\', ..] => r"\n".len(),
                _ => character.len_utf8(),
            };
            letters.push(Letter { character, spelling: offset..offset + length });
            offset += length;
        }
        letters
    }
}

/// What ends one string of the list `raw` and starts the next.
fn item_break(raw: &str, letters: &[Letter]) -> String {
    for pair in letters.windows(2) {
        let between = &raw[pair[0].spelling.end..pair[1].spelling.start];
        if between.matches('"').count() == 2 {
            return between.to_owned();
        }
    }
    let indentation = raw[1..].split('"').next().unwrap_or_default();
    let space = if indentation.is_empty() { " " } else { indentation };
    format!("\",{space}\"")
}

/// Adds `character` to a JSON string.
fn spell(character: char, escapes_non_ascii: bool, json: &mut String) {
    if escapes_non_ascii && !character.is_ascii() {
        for unit in character.encode_utf16(&mut [0; 2]) {
            *json += &format!("\\u{unit:04x}");
        }
    } else {
        let quoted = serde_json::Value::from(character.to_string()).to_string();
        *json += &quoted[1..quoted.len() - 1];
    }
}

/// The characters of `new`, each matched with one of `old` where that is possible.
fn pieces(old: &str, new: &str) -> Vec<Piece> {
    let old_lines: Vec<&str> = old.split_inclusive('\n').collect();
    let new_lines: Vec<&str> = new.split_inclusive('\n').collect();
    let mut pieces = Vec::with_capacity(new.len());
    let mut old_index = 0;
    for step in similar::capture_diff_slices(Algorithm::Patience, &old_lines, &new_lines) {
        let old_run = &old_lines[step.old_range()];
        let new_run = &new_lines[step.new_range()];
        if old_run.len() == new_run.len() {
            for (old_line, new_line) in old_run.iter().zip(new_run) {
                old_index += match_characters(old_line, new_line, old_index, &mut pieces);
            }
        } else {
            let old_text = old_run.concat();
            old_index += match_characters(&old_text, &new_run.concat(), old_index, &mut pieces);
        }
    }
    pieces
}

/// Adds the pieces of `new`, where `old` starts at the character `base`. Returns `old`'s length.
fn match_characters(old: &str, new: &str, base: usize, pieces: &mut Vec<Piece>) -> usize {
    let old: Vec<char> = old.chars().collect();
    let new: Vec<char> = new.chars().collect();
    let same_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let ends = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
    let same_end = ends.take_while(|(a, b)| a == b).count();
    let old_middle = &old[same_start..old.len() - same_end];
    let new_middle = &new[same_start..new.len() - same_end];

    let middle = base + same_start;
    pieces.extend((base..middle).map(Piece::Kept));
    if old_middle.len().max(new_middle.len()) > LONGEST_COMPARED {
        pieces.extend(new_middle.iter().copied().map(Piece::New));
    } else {
        for step in similar::capture_diff_slices(Algorithm::Myers, old_middle, new_middle) {
            if step.tag() == DiffTag::Equal {
                pieces.extend(step.old_range().map(|index| Piece::Kept(middle + index)));
            } else {
                pieces.extend(new_middle[step.new_range()].iter().copied().map(Piece::New));
            }
        }
    }
    pieces.extend((middle + old_middle.len()..base + old.len()).map(Piece::Kept));
    old.len()
}
