//! Reads the client's messages.
//!
//! `lsp_server`'s own reader gives up at the first message that it cannot parse, and editors do send
//! such: a buffer may hold bytes that are not UTF-8, or half of a surrogate pair.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

/// The body of the next message, unless the input has ended.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(4096).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        match (line.split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("content-length") => {
                length = Some(value.trim().parse::<u64>().map_err(|_| bad_header(&line))?);
            }
            // Other headers do not matter, but a body with none before it must not pass for one.
            (Some((name, _)), _) if !name.contains('{') => {}
            (None, Some(length)) if line.trim().is_empty() => break length,
            (None, None) if line.trim().is_empty() => {}
            _ => return Err(bad_header(&line)),
        }
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole
        .then(|| String::from_utf8(body).unwrap_or_else(|error| mend_bytes(error.as_bytes()))))
}

fn bad_header(line: &str) -> io::Error {
    let line = &line[..line.floor_char_boundary(80)];
    io::Error::other(format!("expected a `Content-Length` header, and found {line:?}"))
}

/// Editors count a stray byte as one unit in any encoding, so it becomes an ASCII character.
fn mend_bytes(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len()))
        .collect()
}

/// The message in `body`, or the error response to it.
pub fn parse(body: &str) -> Result<Message, Value> {
    let refusal = |id: Value, code: ErrorCode, error: serde_json::Error| {
        let error = json!({ "code": code as i32, "message": error.to_string() });
        json!({ "jsonrpc": "2.0", "id": id, "error": error })
    };
    let value: Value = (serde_json::from_str(body))
        .or_else(|_| serde_json::from_str(&mend_surrogates(body)))
        .map_err(|error| refusal(Value::Null, ErrorCode::ParseError, error))?;
    let id = value["id"].clone();
    let message = match (value.get("method"), &id) {
        (Some(_), Value::Null) => serde_json::from_value(value).map(Message::Notification),
        (Some(_), _) => serde_json::from_value(value).map(Message::Request),
        // To us an error, or no result at all, means the same as an empty answer.
        (None, _) => serde_json::from_value(id.clone())
            .map(|id| lsp_server::Response::new_ok(id, &value["result"]).into()),
    };
    message.map_err(|error| refusal(id, ErrorCode::InvalidRequest, error))
}

/// `body` with U+FFFD for each escape that is half of a pair.
fn mend_surrogates(body: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), body);
    while let Some(at) = rest.find('\\') {
        let escape = &rest[at..];
        let (length, is_half) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (escape.ceil_char_boundary(2), false),
        };
        mended.extend([&rest[..at], if is_half { "\\ufffd" } else { &escape[..length] }]);
        rest = &escape[length..];
    }
    mended + rest
}

/// Sends a response whose id may be null, which `lsp_server` cannot express.
pub fn refuse(response: &Value) {
    let (body, mut out) = (response.to_string(), io::stdout().lock());
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_is_not_unicode_keeps_its_length() {
        let body = read(&mut &b"content-length:4\r\nContent-Type: a\r\n\r\na\xe2\x82b"[..]);
        assert_eq!(body.unwrap().unwrap(), "a??b");
        let body = r#"{"method":"m","params":["\ud83e \\ud83e \ud83e\udd80\udd80"]}"#;
        let Ok(Message::Notification(note)) = parse(body) else { panic!() };
        assert_eq!(note.params[0], "\u{fffd} \\ud83e 🦀\u{fffd}");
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
