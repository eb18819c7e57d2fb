//! Finds a file's encoding from its byte-order mark and its coding line.

use super::codec::{Codec, Legacy};
use super::error::{DecodeError, Undecodable};
use super::table::CODECS;

pub(super) const BOM: &[u8] = b"\xEF\xBB\xBF";

/// The file's declared name and codec, or `None` for UTF-8.
pub(super) fn detect(bytes: &[u8]) -> Result<Option<(String, Legacy)>, DecodeError> {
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
    if bytes.starts_with(BOM) && !in_family(&name, "utf-8") {
        return Err(DecodeError::on_row(row, Undecodable::Conflict(name)));
    }
    match codec_named(&name) {
        Some(Codec::Utf8) => Ok(None),
        Some(Codec::Single(highest)) => Ok(Some((name, Legacy::single(highest)))),
        Some(Codec::Multi(web)) => Ok(Some((name, Legacy::multi(web)))),
        Some(Codec::Unsupported) => Err(DecodeError::on_row(row, Undecodable::Unsupported(name))),
        None => Err(DecodeError::on_row(row, Undecodable::Unknown(name))),
    }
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

/// The codec that CPython finds for the name on a coding line.
fn codec_named(name: &str) -> Option<Codec> {
    if in_family(name, "utf-8") {
        return Some(Codec::Utf8);
    }
    let latin = ["latin-1", "iso-8859-1", "iso-latin-1"];
    if latin.iter().any(|family| in_family(name, family)) {
        return Some(Codec::Single(""));
    }
    let lower = name.to_ascii_lowercase();
    let words: Vec<_> = lower.split(['-', '_']).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    let undotted = name.replace('.', "_");
    for &(module, aliases, codec) in CODECS {
        let mut aliases = aliases.split_whitespace();
        if module == name || aliases.any(|alias| alias == name || alias == undotted) {
            return Some(codec);
        }
    }
    None
}

/// Whether CPython's tokenizer reads `name` as `family`, as it reads Emacs's `utf-8-unix`.
fn in_family(name: &str, family: &str) -> bool {
    let name = name.to_ascii_lowercase().replace('_', "-");
    name.strip_prefix(family).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}
