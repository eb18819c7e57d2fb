//! A file's bytes as text, decoded as CPython decodes them, and new text as that file's bytes.

mod codec;
mod detect;
mod error;
mod respell;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use detect::declared;
pub use error::{DecodeError, EncodeError};

use codec::Legacy;
use detect::{BOM, detect};
use error::{Undecodable, Unencodable};
use respell::respell;

/// Decodes a Python file by its byte-order mark and coding line. The text has no byte-order mark.
///
/// # Errors
/// If CPython could not decode the file either, or it declares one of a few rare codecs.
pub fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    let text = match detect(&bytes)? {
        Some((name, codec)) => decode_legacy(&bytes, &codec, name)?,
        None => decode_utf8(bytes)?,
    };
    match memchr::memchr(0, text.as_bytes()) {
        Some(offset) => Err(DecodeError::after(&text[..offset], Undecodable::Nul)),
        None => Ok(text),
    }
}

fn decode_legacy(bytes: &[u8], codec: &Legacy, name: String) -> Result<String, DecodeError> {
    let mut text = String::with_capacity(bytes.len());
    match codec.read(bytes, |char, _| text.push(char)) {
        Ok(()) => Ok(text),
        Err(offset) => {
            Err(DecodeError::after(&text, Undecodable::NotDeclared(bytes[offset], name)))
        }
    }
}

fn decode_utf8(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.starts_with(BOM) {
        bytes.drain(..BOM.len());
    }
    String::from_utf8(bytes).map_err(|error| {
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        DecodeError::after(&String::from_utf8_lossy(good), Undecodable::NotUtf8(bad[0]))
    })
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
