//! The baseline's file: reading it in the encodings that people save it in, and writing it.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt::Display;

const VERSION: u64 = 1;

/// One known finding. Two copies of an offence are two entries.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    /// From the baseline's own folder.
    pub file: String,
    pub rule: String,
    /// A digest of the offending code. It alone decides whether a finding is known.
    pub code: String,
    /// Digests of the lines of code above and below it, which only tell copies apart.
    pub above: String,
    pub below: String,
}

/// What every version of the file has.
#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "version")]
    _version: u64,
    entries: Vec<Entry>,
}

/// An error gives the cause and the remedy.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Entry>, String> {
    let json = as_utf8(bytes)?;
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&json);
    let Versioned { version } = serde_json::from_slice(json).map_err(damaged)?;
    match version {
        VERSION => Ok(serde_json::from_slice::<Document>(json).map_err(damaged)?.entries),
        0 => Err(damaged("there is no version 0")),
        _ => Err(format!(
            "it is of version {version}, and this prose reads up to {VERSION}\nUpgrade prose"
        )),
    }
}

/// Windows PowerShell saves text as UTF-16. JSON starts with an ASCII character, so the zero bytes
/// show the encoding even where there is no byte-order mark.
fn as_utf8(bytes: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=255, 0, 0, 0, ..]
        | [0, 0, 0, 1..=255, ..] => {
            return Err("it is saved as UTF-32\nSave it as UTF-8".to_owned());
        }
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => return Ok(bytes.into()),
    };
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
    match String::from_utf16(&units) {
        Ok(text) if odd_byte.is_empty() => Ok(text.into_bytes().into()),
        _ => Err(damaged("it starts as UTF-16, and does not go on so")),
    }
}

fn damaged(cause: impl Display) -> String {
    format!(
        "the file is damaged: {cause}\nRestore it, or delete it and run `prose check --write-baseline`"
    )
}

/// One sorted entry to a line, so that branches which mend different findings merge.
pub(super) fn write(mut entries: Vec<Entry>) -> String {
    entries.sort_unstable();
    let mut rows = Vec::new();
    for entry in &entries {
        rows.push(format!("\n    {}", serde_json::to_string(entry).unwrap_or_default()));
    }
    format!("{{\n  \"version\": {VERSION},\n  \"entries\": [{}\n  ]\n}}\n", rows.join(","))
}
