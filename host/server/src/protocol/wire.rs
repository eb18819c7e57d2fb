//! Reads the editor's messages.
//!
//! `lsp_server`'s own reader gives up at the first message that it cannot parse, and editors do send
//! such: a buffer may hold bytes that are not UTF-8, or half of a surrogate pair.

use lsp_server::{ErrorCode, Message, Response};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

/// Stands for a byte that is not UTF-8, or for half of a surrogate pair. It is ASCII's own
/// "substitute", and so one unit long in every encoding, as editors count what it stands for.
pub const STRAY: char = '\u{1a}';
const STRAY_IN_JSON: &str = "\\u001a";

const LONGEST_HEADER: u64 = 4096;

/// The body of the next message, unless the input has ended.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    let mut body = Vec::new();
    let received = input.take(length).read_to_end(&mut body)?;
    if (received as u64) < length {
        return Ok(None);
    }
    Ok(Some(String::from_utf8(body).unwrap_or_else(|error| mend_bytes(error.as_bytes()))))
}

/// The length of the next body, unless the input has ended.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        if line.trim().is_empty() {
            if length.is_some() {
                return Ok(length);
            }
            continue;
        }
        // Other headers do not matter, but a body with none before it must not pass for one.
        let header = line.split_once(':').filter(|(name, _)| !name.contains('{'));
        let (name, value) = header.ok_or_else(|| bad_header(&line))?;
        if name.eq_ignore_ascii_case("content-length") {
            length = Some(value.trim().parse().map_err(|_| bad_header(&line))?);
        }
    }
}

fn bad_header(line: &str) -> io::Error {
    let line = &line[..line.floor_char_boundary(80)];
    io::Error::other(format!("expected a `Content-Length` header, and found {line:?}"))
}

fn mend_bytes(bytes: &[u8]) -> String {
    let mut mended = String::new();
    for chunk in bytes.utf8_chunks() {
        mended += chunk.valid();
        mended += &STRAY_IN_JSON.repeat(chunk.invalid().len());
    }
    mended
}

/// The message in `body`, or the error response to it.
pub fn parse(body: &str) -> Result<Message, Value> {
    let value: Value = serde_json::from_str(body)
        .or_else(|_| serde_json::from_str(&mend_surrogates(body)))
        .map_err(|error| error_response(Value::Null, ErrorCode::ParseError, &error))?;
    let id = value["id"].clone();
    let message = if value.get("method").is_none() {
        // To us an error, or no result at all, means the same as an empty answer.
        serde_json::from_value(id.clone()).map(|id| Response::new_ok(id, &value["result"]).into())
    } else if id.is_null() {
        serde_json::from_value(value).map(Message::Notification)
    } else {
        serde_json::from_value(value).map(Message::Request)
    };
    message.map_err(|error| error_response(id, ErrorCode::InvalidRequest, &error))
}

fn error_response(id: Value, code: ErrorCode, cause: &serde_json::Error) -> Value {
    let error = json!({ "code": code as i32, "message": cause.to_string() });
    json!({ "jsonrpc": "2.0", "id": id, "error": error })
}

/// `body` with a [`STRAY`] for each escape that is half of a pair.
fn mend_surrogates(body: &str) -> String {
    let mut mended = String::new();
    let mut rest = body;
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];
        let length = match (escaped_unit(rest), rest.get(6..).and_then(escaped_unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                mended += STRAY_IN_JSON;
                rest = &rest[6..];
                continue;
            }
            _ => rest.ceil_char_boundary(2),
        };
        mended += &rest[..length];
        rest = &rest[length..];
    }
    mended + rest
}

/// The value of the `\uXXXX` that `text` starts with.
fn escaped_unit(text: &str) -> Option<u16> {
    u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok()
}

/// Sends a response whose id may be null, which `lsp_server` cannot express.
pub fn refuse(response: &Value) {
    let body = response.to_string();
    let mut out = io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_is_not_unicode_keeps_its_length() {
        let body = read(&mut &b"content-length:4\r\nContent-Type: a\r\n\r\na\xe2\x82b"[..]);
        assert_eq!(body.unwrap().unwrap(), r"a\u001a\u001ab");
        let body = r#"{"method":"m","params":["\ud83e \\ud83e \ud83e\udd80\udd80"]}"#;
        let Ok(Message::Notification(note)) = parse(body) else { panic!() };
        assert_eq!(note.params[0], format!("{STRAY} \\ud83e 🦀{STRAY}"));
    }

    #[test]
    fn a_length_is_not_taken_on_trust() {
        assert!(
            read(&mut &b"Content-Length: 18446744073709551615\r\n\r\n{}"[..]).unwrap().is_none()
        );
        assert!(read(&mut &b"Content-Length: -1\r\n\r\n"[..]).is_err());
        assert!(read(&mut &b"{\"id\":1}\n"[..]).is_err());
    }
}
