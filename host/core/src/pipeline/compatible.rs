//! Chooses fixes that can be applied together.

use crate::report::{Edit, Fix};
use crate::suppression::change::BREAKS;
use std::collections::BTreeMap;
use std::ops::Range;

/// Takes the `candidates` among `fixes` in order, and leaves out each that touches one already taken.
pub(super) fn compatible(
    text: &str,
    fixes: &[&Fix],
    candidates: impl IntoIterator<Item = usize>,
) -> Vec<usize> {
    let mut taken = Taken::default();
    let mut chosen = Vec::new();
    for index in candidates {
        if taken.leaves_room_for(text, fixes[index]) {
            taken.add(fixes[index]);
            chosen.push(index);
        }
    }
    chosen
}

/// The edits of compatible fixes, in order, with those that several share only once.
pub(super) fn merged<'a>(fixes: impl IntoIterator<Item = &'a Fix>) -> Vec<&'a Edit> {
    let mut edits: Vec<_> = fixes.into_iter().flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.range.start);
    edits.dedup();
    edits
}

/// The even and the odd places of `chosen`. Fixes that break only in company are mostly neighbours,
/// so every other one is likely to do.
pub(super) fn alternate_halves(chosen: &[usize]) -> [Vec<usize>; 2] {
    [0, 1].map(|first| chosen.iter().skip(first).step_by(2).copied().collect())
}

/// The text that the chosen fixes change and rely on, by where it starts.
#[derive(Default)]
struct Taken<'a> {
    changed: BTreeMap<usize, &'a Edit>,
    relied_on: BTreeMap<usize, usize>,
}

impl<'a> Taken<'a> {
    fn leaves_room_for(&self, text: &str, fix: &Fix) -> bool {
        for edit in &fix.edits {
            // Several fixes may need the same lines added, as with an import.
            if let Some(other) = self.edit_touching(&edit.range)
                && !(other == edit && adds_whole_lines(text, edit))
            {
                return false;
            }
            if self.is_relied_on(&edit.range) {
                return false;
            }
        }
        fix.relies_on.iter().all(|range| self.edit_touching(&interior(range)).is_none())
    }

    fn add(&mut self, fix: &'a Fix) {
        for edit in &fix.edits {
            self.changed.insert(edit.range.start, edit);
        }
        for range in fix.relies_on.iter().map(interior) {
            self.relied_on.insert(range.start, range.end);
        }
    }

    /// The last edit that overlaps `range` or stands at its edge.
    fn edit_touching(&self, range: &Range<usize>) -> Option<&'a Edit> {
        let (_, &edit) = self.changed.range(..=range.end).next_back()?;
        (edit.range.end >= range.start).then_some(edit)
    }

    fn is_relied_on(&self, range: &Range<usize>) -> bool {
        let last = self.relied_on.range(..=range.end).next_back();
        last.is_some_and(|(_, &end)| end >= range.start)
    }
}

/// An edit at the very edge of text that a fix relies on does it no harm.
fn interior(range: &Range<usize>) -> Range<usize> {
    range.start + 1..range.end - 1
}

fn adds_whole_lines(text: &str, edit: &Edit) -> bool {
    let at_line_start = edit.range.start == 0 || text[..edit.range.start].ends_with(BREAKS);
    edit.range.is_empty() && at_line_start && edit.content.ends_with(BREAKS)
}
