//! One codec: reading or spelling one character in it.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// How a codec is read.
#[derive(Clone, Copy)]
pub(super) enum Codec {
    Utf8,
    /// The characters of the highest bytes, U+FFFD where undefined. Lower bytes are as in Latin-1.
    Single(&'static str),
    Multi(Web),
    Unsupported,
}

/// A multi-byte codec, as the nearest of the web's and how CPython's departs from it.
#[derive(Clone, Copy)]
pub(super) struct Web {
    pub encoding: &'static Encoding,
    /// Rules out the vendors' extensions that only the web has.
    pub allows: fn(&[u8]) -> bool,
    /// The sequences that CPython reads as another character, as sorted big-endian numbers.
    pub unlike: &'static [(u32, char)],
}

impl Web {
    /// The sequence that `bytes` start with, and its text.
    fn read_first<'a>(&self, bytes: &'a [u8]) -> Option<(&'a [u8], Cow<'a, str>)> {
        for length in 1..=4 {
            let sequence = bytes.get(..length)?;
            if let Some(text) = self.read(sequence) {
                return Some((sequence, text));
            }
        }
        None
    }

    /// The text of one whole sequence.
    fn read<'a>(&self, unit: &'a [u8]) -> Option<Cow<'a, str>> {
        let code = unit.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
        match self.unlike.binary_search_by_key(&code, |&(code, _)| code) {
            Ok(at) => Some(self.unlike[at].1.to_string().into()),
            Err(_) if !(self.allows)(unit) => None,
            Err(_) => self.encoding.decode_without_bom_handling_and_without_replacement(unit),
        }
    }

    /// The sequence for `char`, or something that does not read back as it.
    fn spell(&self, char: char) -> Vec<u8> {
        match self.unlike.iter().find(|&&(_, own)| own == char) {
            Some((code, _)) => code.to_be_bytes().into_iter().skip_while(|&b| b == 0).collect(),
            None => self.encoding.encode(&char.to_string()).0.into_owned(),
        }
    }
}

pub(super) fn any(_: &[u8]) -> bool {
    true
}

pub(super) fn plain_big5(bytes: &[u8]) -> bool {
    matches!(bytes, [0xA1..=0xF9, _])
}

pub(super) fn plain_euc(bytes: &[u8]) -> bool {
    matches!(bytes, [0xA1..=0xFE, 0xA1..=0xFE])
}

pub(super) fn plain_euc_jp(bytes: &[u8]) -> bool {
    !matches!(bytes, [0xAD | 0xF9..=0xFC, ..])
}

pub(super) fn plain_gbk(bytes: &[u8]) -> bool {
    matches!(bytes, [0x81..=0xFE, _])
}

pub(super) fn plain_gb18030(bytes: &[u8]) -> bool {
    bytes[0] != 0x80
}

pub(super) fn plain_shift_jis(bytes: &[u8]) -> bool {
    !matches!(bytes, [0x80, ..] | [0x87 | 0xED..=0xFC, ..])
}

/// A codec other than UTF-8, ready for use.
pub(super) struct Legacy {
    /// What each byte means on its own.
    page: Vec<Option<char>>,
    multi: Option<Web>,
}

impl Legacy {
    /// See [`Codec::Single`].
    pub(super) fn single(highest: &str) -> Self {
        let latin = (0..=255).map(char::from);
        let page = latin
            .take(256 - highest.chars().count())
            .chain(highest.chars())
            .map(|char| (char != char::REPLACEMENT_CHARACTER).then_some(char))
            .collect();
        Self { page, multi: None }
    }

    pub(super) fn multi(web: Web) -> Self {
        Self {
            page: (0..=255u8).map(|b| b.is_ascii().then_some(b.into())).collect(),
            multi: Some(web),
        }
    }

    /// Calls `each` with every character and its bytes; the error is the offset of a bad byte.
    ///
    /// Where one sequence stands for two characters, the second has no bytes.
    pub(super) fn read<'a>(
        &self,
        bytes: &'a [u8],
        mut each: impl FnMut(char, &'a [u8]),
    ) -> Result<(), usize> {
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if let Some(char) = self.page[usize::from(byte)] {
                each(char, &bytes[at..=at]);
                at += 1;
                continue;
            }
            let web = self.multi.ok_or(at)?;
            let (sequence, text) = web.read_first(&bytes[at..]).ok_or(at)?;
            at += sequence.len();
            for (nth, char) in text.chars().enumerate() {
                each(char, if nth == 0 { sequence } else { &[] });
            }
        }
        Ok(())
    }

    /// The bytes that read back as `char`, if there are any.
    pub(super) fn spell(&self, char: char) -> Option<Vec<u8>> {
        if let Some((byte, _)) = (0..=255).zip(&self.page).find(|(_, c)| **c == Some(char)) {
            return Some(vec![byte]);
        }
        let bytes = self.multi?.spell(char);
        let mut back = String::new();
        self.read(&bytes, |char, _| back.push(char)).ok()?;
        (back == char.to_string()).then_some(bytes)
    }
}
