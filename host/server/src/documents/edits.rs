//! The edits that turn one text into another in the editor.

use crate::protocol::wire::STRAY;
use prose_core::{Edit, Lines};
use similar::{Algorithm, DiffTag};
use std::time::{Duration, Instant};

/// After this long the edits are still right, though perhaps not the fewest.
const PATIENCE: Duration = Duration::from_millis(200);

/// An edit would have to send back a byte that the server never learnt.
#[derive(Debug, thiserror::Error)]
#[error("the change would move or remove a byte that is not UTF-8; save the file as UTF-8")]
pub struct StrayByte;

/// Edits that leave unchanged lines alone, so that marks on them stay put, and every [`STRAY`] too.
pub fn between(old: &str, new: &str) -> Result<Vec<Edit>, StrayByte> {
    let old_pieces: Vec<&str> = old.split(STRAY).collect();
    let new_pieces: Vec<&str> = new.split(STRAY).collect();
    // Two strays may be different bytes. With the same words around each, none has changed places.
    let may_be_swapped = old_pieces.len() > 2 && neighbours(&old_pieces) != neighbours(&new_pieces);
    if old_pieces.len() != new_pieces.len() || may_be_swapped {
        return Err(StrayByte);
    }
    let deadline = Instant::now() + PATIENCE;
    let mut edits = Vec::new();
    let mut start = 0;
    for (old_piece, new_piece) in old_pieces.into_iter().zip(new_pieces) {
        add_line_edits(old_piece, new_piece, start, deadline, &mut edits);
        start += old_piece.len() + STRAY.len_utf8();
    }
    Ok(edits)
}

/// The word before and the word after each place where two `pieces` meet.
fn neighbours<'a>(pieces: &[&'a str]) -> Vec<[Option<&'a str>; 2]> {
    let mut neighbours = Vec::new();
    for pair in pieces.windows(2) {
        neighbours.push([words(pair[0]).next_back(), words(pair[1]).next()]);
    }
    neighbours
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Adds the edits for the lines that differ. `old` stands at the offset `start`.
fn add_line_edits(old: &str, new: &str, start: usize, deadline: Instant, edits: &mut Vec<Edit>) {
    let old = lines(old);
    let new = lines(new);
    let steps =
        similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(deadline));
    let mut offset = start;
    for step in steps {
        let length: usize = old[step.old_range()].iter().map(|line| line.len()).sum();
        if step.tag() != DiffTag::Equal {
            edits.push(Edit::new(offset..offset + length, new[step.new_range()].concat()));
        }
        offset += length;
    }
}

fn lines(text: &str) -> Vec<&str> {
    let lines = Lines::new(text);
    (1..=lines.count()).map(|row| &text[lines.full_range(row)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::documents::positions::Positions;
    use crate::protocol::capabilities::Encoding;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn a_stray_byte_is_never_sent_back_or_swapped() {
        let marked = |text: &str| text.replace('?', &STRAY.to_string());
        let old = marked("x = 'a?', 'b?'\n");
        let new = marked("x = \"a?\", \"b?\"\n");
        let edits = between(&old, &new).unwrap();
        assert_eq!(Edit::apply(&old, &edits), new);
        for edit in &edits {
            assert!(!edit.content.contains(STRAY) && !old[edit.range.clone()].contains(STRAY));
        }
        assert!(between(&old, &marked("x = 'b?', 'a?'\n")).is_err());
        assert!(between(&old, &marked("x = 'a?'\n")).is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn the_edits_toward_a_text_make_it_in_the_editor(
            mark in "\u{feff}?",
            old in "[a🦀\r\n]{0,24}",
            new in "[a🦀\r\n]{0,24}",
        ) {
            let in_editor = format!("{mark}{old}");
            let positions = Positions::new(&in_editor, mark.len(), Encoding::Utf16);
            let mut received = between(&old, &new).unwrap();
            for edit in &mut received {
                edit.range = positions.range(positions.span(&edit.range));
            }
            prop_assert_eq!(Edit::apply(&old, &received), new);
        }
    }
}
