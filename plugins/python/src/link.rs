//! Frames to and from the interpreter. `prose_host/_host/link.py` is the other end.
//!
//! Ours are the lengths of a JSON message (4 bytes) and of an attachment (8 bytes), then both.
//! Python's are a length and a JSON message. Lengths are little-endian.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io::{self, BufRead, Read, Write};

/// Attachments up to this size go out in one write with their message.
const SMALL_ATTACHMENT: usize = 64 << 10;

pub struct Link {
    reader: Box<dyn BufRead + Send>,
    writer: Box<dyn Write + Send>,
}

impl Link {
    pub fn new(reader: impl BufRead + Send + 'static, writer: impl Write + Send + 'static) -> Self {
        Self { reader: Box::new(reader), writer: Box::new(writer) }
    }

    pub fn send(&mut self, message: &impl Serialize, attachment: &[u8]) -> io::Result<()> {
        let message = serde_json::to_vec(message)?;
        let length = u32::try_from(message.len()).map_err(io::Error::other)?;
        let mut frame = Vec::new();
        frame.extend(length.to_le_bytes());
        frame.extend((attachment.len() as u64).to_le_bytes());
        frame.extend(message);
        if attachment.len() <= SMALL_ATTACHMENT {
            frame.extend(attachment);
            return self.writer.write_all(&frame);
        }
        self.writer.write_all(&frame)?;
        self.writer.write_all(attachment)
    }

    pub fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        let mut length = [0; 4];
        self.reader.read_exact(&mut length)?;
        let length = u64::from(u32::from_le_bytes(length));
        let mut message = Vec::new();
        if (&mut self.reader).take(length).read_to_end(&mut message)? as u64 != length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(serde_json::from_slice(&message)?)
    }
}
