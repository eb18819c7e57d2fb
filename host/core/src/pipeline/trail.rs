//! Follows places in a text back through the edits that made it.

use crate::report::Edit;
use std::ops::Range;

/// Where one edit stood before it was applied, and after.
struct Step {
    old: Range<usize>,
    new: Range<usize>,
}

/// The steps of each rewriting of a text.
#[derive(Default)]
pub(super) struct Trail(Vec<Vec<Step>>);

impl Trail {
    /// Takes the edits as [`Edit::apply`] does.
    pub fn add<'a>(&mut self, edits: impl IntoIterator<Item = &'a Edit>) {
        let mut steps: Vec<Step> = Vec::new();
        for edit in edits {
            let start = match steps.last() {
                Some(last) => last.new.end + edit.range.start - last.old.end,
                None => edit.range.start,
            };
            steps.push(Step { old: edit.range.clone(), new: start..start + edit.content.len() });
        }
        self.0.push(steps);
    }

    /// Where an offset of the latest text stood in the first. In new text, it is where the edit began.
    pub fn offset_before(&self, mut offset: usize) -> usize {
        for steps in self.0.iter().rev() {
            let passed = steps.partition_point(|step| step.new.start <= offset);
            if let Some(Step { old, new }) = steps[..passed].last() {
                offset = if offset < new.end { old.start } else { old.end + offset - new.end };
            }
        }
        offset
    }

    /// The same for a range. New text stands for all that it replaced. An empty range, where text was
    /// deleted, comes back with its start after its end.
    pub fn range_before(&self, range: &Range<usize>) -> Range<usize> {
        let mut end = range.end;
        for steps in self.0.iter().rev() {
            let passed = steps.partition_point(|step| step.new.start < end);
            if let Some(Step { old, new }) = steps[..passed].last() {
                end = old.end + end.saturating_sub(new.end);
            }
        }
        self.offset_before(range.start)..end
    }
}
