//! Converts between our offsets, which count bytes, and Python's, which count characters.

use prose_plugin_api::{File, Ranged};
use std::ops::Range;
use std::rc::Rc;

pub struct Offsets {
    /// For each character of several bytes, the offsets after it: in bytes, and in characters.
    wide: Vec<(usize, usize)>,
}

impl Offsets {
    pub fn of(file: &File) -> Rc<Self> {
        file.memo(|| Self::new(file.text()))
    }

    fn new(text: &str) -> Self {
        let mut wide = Vec::new();
        if !text.is_ascii() {
            for (position, (byte, character)) in text.char_indices().enumerate() {
                if !character.is_ascii() {
                    wide.push((byte + character.len_utf8(), position + 1));
                }
            }
        }
        Self { wide }
    }

    #[inline]
    pub fn to_characters(&self, offset: usize) -> usize {
        let passed = self.wide.partition_point(|&(bytes, _)| bytes <= offset);
        match self.wide[..passed].last() {
            Some(&(bytes, characters)) => offset - bytes + characters,
            None => offset,
        }
    }

    pub fn to_bytes(&self, offset: usize) -> usize {
        let passed = self.wide.partition_point(|&(_, characters)| characters <= offset);
        match self.wide[..passed].last() {
            Some(&(bytes, characters)) => offset - characters + bytes,
            None => offset,
        }
    }

    pub fn character_range(&self, place: impl Ranged) -> (usize, usize) {
        (self.to_characters(place.start()), self.to_characters(place.end()))
    }

    pub fn byte_range(&self, (start, end): (usize, usize)) -> Range<usize> {
        self.to_bytes(start)..self.to_bytes(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_boundary_converts_both_ways() {
        let text = "é = '日本🐍' # ü\r\nx";
        let offsets = Offsets::new(text);
        let boundaries = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
        for (characters, bytes) in boundaries.enumerate() {
            assert_eq!(offsets.to_characters(bytes), characters);
            assert_eq!(offsets.to_bytes(characters), bytes);
        }
    }
}
