//! Encodes new text so that each character keeps the bytes that it had.
//!
//! Some codecs have several spellings for one character, and a file may use more than one.

use super::codec::Legacy;
use super::error::{Unencodable, end_of};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// Successive uses of one character that have the same bytes.
struct Run {
    bytes: Vec<u8>,
    uses: usize,
}

/// The runs of each character, in the file's order.
type Spellings = FxHashMap<char, VecDeque<Run>>;

/// Spells the n-th use of each character in `text` as its n-th use in `original` is spelled.
pub(super) fn respell(
    codec: &Legacy,
    name: &str,
    original: &[u8],
    text: &str,
) -> Result<Vec<u8>, Unencodable> {
    let Some(mut spellings) = spellings_in(codec, original) else {
        return Err(Unencodable::Misread(name.into()));
    };
    if let Some(char) = ambiguous_character(&spellings, text) {
        return Err(Unencodable::Spellings(char, name.into()));
    }

    let mut bytes = Vec::with_capacity(text.len());
    for (offset, char) in text.char_indices() {
        let runs = match spellings.entry(char) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let Some(spelling) = codec.spell(char) else {
                    let (row, _) = end_of(&text[..offset]);
                    return Err(Unencodable::Character(char, row, name.into()));
                };
                new.insert([Run { bytes: spelling, uses: 0 }].into())
            }
        };
        bytes.extend_from_slice(&runs[0].bytes);
        // The last run serves for all the uses that are left.
        if runs.len() > 1 {
            runs[0].uses -= 1;
            runs.pop_front_if(|run| run.uses == 0);
        }
    }
    Ok(bytes)
}

fn spellings_in(codec: &Legacy, original: &[u8]) -> Option<Spellings> {
    let mut spellings = Spellings::default();
    let read = codec.read(original, |char, bytes| {
        let runs = spellings.entry(char).or_default();
        match runs.back_mut() {
            Some(last) if last.bytes == bytes => last.uses += 1,
            _ => runs.push_back(Run { bytes: bytes.to_vec(), uses: 1 }),
        }
    });
    read.is_ok().then_some(spellings)
}

/// A character with several spellings, which `text` uses more or less often than the original did.
/// There is then no telling which use had which spelling.
fn ambiguous_character(spellings: &Spellings, text: &str) -> Option<char> {
    let mut new_uses: FxHashMap<char, usize> = FxHashMap::default();
    for char in text.chars() {
        *new_uses.entry(char).or_default() += 1;
    }
    for (char, uses) in new_uses {
        let Some(runs) = spellings.get(&char) else { continue };
        let old_uses: usize = runs.iter().map(|run| run.uses).sum();
        if runs.len() > 1 && uses != old_uses {
            return Some(char);
        }
    }
    None
}
