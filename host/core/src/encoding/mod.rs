//! A file's bytes as text, decoded as CPython decodes them, and new text as that file's bytes.

mod codec;
mod table;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use codec::{Codec, Legacy};

const BOM: &[u8] = b"\xEF\xBB\xBF";

/// Why a file's bytes are not Python source text.
#[derive(Debug, thiserror::Error)]
#[error("line {row}, column {column}: {cause}")]
pub struct DecodeError {
    row: usize,
    column: usize,
    cause: Undecodable,
}

#[derive(Debug, thiserror::Error)]
enum Undecodable {
    #[error("the file is {0}, which Python cannot read; save it as UTF-8")]
    Wide(&'static str),
    #[error("a NUL byte, which Python source cannot hold; remove it, or exclude the file")]
    Nul,
    #[error(
        "byte {0:#04x} is not valid UTF-8; save the file as UTF-8, or declare its encoding on \
         line 1 or 2, as in `# coding: cp1252`"
    )]
    NotUtf8(u8),
    #[error(
        "byte {0:#04x} is not valid in the declared encoding `{1}`; correct the coding line, or \
         save the file in that encoding"
    )]
    NotDeclared(u8, String),
    #[error("unknown encoding `{0}`; correct the coding line")]
    Unknown(String),
    #[error(
        "the encoding `{0}` is not supported; save the file as UTF-8 and remove the coding line"
    )]
    Unsupported(String),
    #[error(
        "the file starts with a UTF-8 byte-order mark but declares `{0}`; declare `utf-8`, or \
         remove one of the two"
    )]
    Conflict(String),
}

impl DecodeError {
    /// The error at the end of the text `before`.
    fn after(before: &str, cause: Undecodable) -> Self {
        let (row, column) = end_of(before);
        Self { row, column, cause }
    }
}

/// Why new text cannot be written in its file's encoding.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct EncodeError(#[from] Unencodable);

#[derive(Debug, thiserror::Error)]
enum Unencodable {
    #[error(transparent)]
    Original(#[from] DecodeError),
    #[error(
        "a fix puts {0:?} on line {1}, which the file's encoding `{2}` cannot hold; convert the \
         file to UTF-8"
    )]
    Character(char, usize, String),
    #[error(
        "the file spells {0:?} in several ways in `{1}`, and the fixes would not keep them \
         apart; convert the file to UTF-8"
    )]
    Spellings(char, String),
    #[error("the fixed text would read back differently in `{0}`; convert the file to UTF-8")]
    Misread(String),
}

/// Decodes a Python file by its byte-order mark and coding line. The text has no byte-order mark.
///
/// # Errors
/// If CPython could not decode the file either, or it declares one of a few rare codecs.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    let legacy = detect(&bytes)?;
    let text = if let Some((name, codec)) = legacy {
        let mut text = String::with_capacity(bytes.len());
        codec
            .read(&bytes, |char, _| text.push(char))
            .map_err(|at| DecodeError::after(&text, Undecodable::NotDeclared(bytes[at], name)))?;
        text
    } else {
        if bytes.starts_with(BOM) {
            bytes.drain(..BOM.len());
        }
        String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            DecodeError::after(&String::from_utf8_lossy(good), Undecodable::NotUtf8(bad[0]))
        })?
    };
    match memchr::memchr(0, text.as_bytes()) {
        Some(at) => Err(DecodeError::after(&text[..at], Undecodable::Nul)),
        None => Ok(text),
    }
}

/// Encodes `text`, a new version of the file `original`, with that file's encoding and byte-order
/// mark. Characters keep the bytes they had, even where the codec has several spellings for one.
///
/// # Errors
/// If the encoding cannot hold the text.
pub fn encode(original: &[u8], text: &str) -> Result<Vec<u8>, EncodeError> {
    let Some((name, codec)) = detect(original).map_err(Unencodable::from)? else {
        let bom = if original.starts_with(BOM) { BOM } else { b"" };
        return Ok([bom, text.as_bytes()].concat());
    };
    let bytes = respell(&codec, &name, original, text)?;
    if decode(bytes.clone()).is_ok_and(|back| back == text) {
        Ok(bytes)
    } else {
        Err(Unencodable::Misread(name).into())
    }
}

/// Spells the n-th use of each character in `text` as its n-th use in `original` is spelled.
fn respell(
    codec: &Legacy,
    name: &str,
    original: &[u8],
    text: &str,
) -> Result<Vec<u8>, Unencodable> {
    // For each character, its runs of one spelling, in order.
    let mut runs: FxHashMap<char, VecDeque<(Vec<u8>, usize)>> = FxHashMap::default();
    let read = codec.read(original, |char, bytes| {
        let runs = runs.entry(char).or_default();
        match runs.back_mut() {
            Some((last, count)) if last == bytes => *count += 1,
            _ => runs.push_back((bytes.to_vec(), 1)),
        }
    });
    read.map_err(|_| Unencodable::Misread(name.into()))?;

    let mut uses: FxHashMap<char, usize> = FxHashMap::default();
    for char in text.chars() {
        *uses.entry(char).or_default() += 1;
    }
    for (char, uses) in uses {
        if let Some(runs) = runs.get(&char).filter(|runs| runs.len() > 1)
            && uses != runs.iter().map(|(_, count)| count).sum::<usize>()
        {
            return Err(Unencodable::Spellings(char, name.into()));
        }
    }

    let mut bytes = Vec::with_capacity(text.len());
    for (at, char) in text.char_indices() {
        let runs = match runs.entry(char) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let spelling = codec.spell(char).ok_or_else(|| {
                    Unencodable::Character(char, end_of(&text[..at]).0, name.into())
                })?;
                new.insert([(spelling, 0)].into())
            }
        };
        bytes.extend_from_slice(&runs[0].0);
        if runs.len() > 1 {
            runs[0].1 -= 1;
            runs.pop_front_if(|(_, left)| *left == 0);
        }
    }
    Ok(bytes)
}

/// The file's declared name and codec, or `None` for UTF-8.
fn detect(bytes: &[u8]) -> Result<Option<(String, Legacy)>, DecodeError> {
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        [1..=127, 0, 0, 0, ..] | [0, 0, 0, 1..=127, ..] => Some("probably UTF-32"),
        [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..] => Some("probably UTF-16"),
        _ => None,
    };
    if let Some(wide) = wide {
        return Err(DecodeError::after("", Undecodable::Wide(wide)));
    }
    let body = bytes.strip_prefix(BOM).unwrap_or(bytes);
    let Some((row, name)) = coding_line(body) else {
        return Ok(None);
    };
    let cause = match Codec::named(&name) {
        _ if body.len() < bytes.len() && !codec::in_family(&name, "utf-8") => {
            Undecodable::Conflict(name)
        }
        Some(Codec::Utf8) => return Ok(None),
        Some(Codec::Single(highest)) => return Ok(Some((name, Legacy::single(highest)))),
        Some(Codec::Multi(web)) => return Ok(Some((name, Legacy::multi(web)))),
        Some(Codec::Unsupported) => Undecodable::Unsupported(name),
        None => Undecodable::Unknown(name),
    };
    Err(DecodeError { row, column: 1, cause })
}

/// The row and name of the declaration: on line 1, or on line 2 if line 1 holds no code.
fn coding_line(mut rest: &[u8]) -> Option<(usize, String)> {
    for row in 1..=2 {
        let first = rest.iter().find(|byte| !b" \t\x0C".contains(byte))?;
        if !b"#\r\n".contains(first) {
            break;
        }
        let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        if let Some(name) = declared(&String::from_utf8_lossy(&rest[..end])) {
            return Some((row, name.into()));
        }
        let ending = if rest[end..].starts_with(b"\r\n") { 2 } else { 1 };
        rest = rest.get(end + ending..)?;
    }
    None
}

/// The encoding that one line declares by PEP 263.
pub(crate) fn declared(line: &str) -> Option<&str> {
    let comment = line.trim_start_matches([' ', '\t', '\x0C']).strip_prefix('#')?;
    comment.match_indices("coding").find_map(|(at, word)| {
        let value = comment[at + word.len()..].strip_prefix([':', '='])?;
        let mut words = value
            .trim_start_matches([' ', '\t'])
            .split(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c));
        words.next().filter(|name| !name.is_empty())
    })
}

/// The row and column, from 1, at which `text` ends.
fn end_of(text: &str) -> (usize, usize) {
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    let last = text.rsplit(['\n', '\r']).next().unwrap_or(text);
    (breaks + 1, last.chars().count() + 1)
}
