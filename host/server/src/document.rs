//! A document that the editor has open.

use super::checker::Analysis;
use super::positions::{Encoding, Positions, Span};
use prose_core::{Edit, Lines};
use prose_engine::files::uri;
use serde::Deserialize;
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};
use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// After this long the edits are still right, though perhaps not the fewest.
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Document {
    /// As the editor spells it.
    pub uri: String,
    /// An untitled document has none.
    pub path: Option<PathBuf>,
    pub version: Option<i64>,
    text: String,
    encoding: Encoding,
    /// The check of this text, once its findings have been published.
    pub analysis: Option<Analysis>,
}

/// A change to a range, or else a whole new text.
#[derive(Deserialize)]
pub struct Change {
    range: Option<Span>,
    text: String,
}

impl Document {
    pub fn new(uri: String, version: Option<i64>, text: String, encoding: Encoding) -> Self {
        Self { path: uri::to_path(&uri), uri, version, text, encoding, analysis: None }
    }

    pub fn change(&mut self, version: Option<i64>, changes: Vec<Change>) {
        for Change { range, text } in changes {
            match range.map(|span| Positions::new(&self.text, 0, self.encoding).range(span)) {
                Some(range) => self.text.replace_range(range, &text),
                None => self.text = text,
            }
        }
        (self.version, self.analysis) = (version, None);
    }

    /// The text as rules see it, with no byte-order mark. All offsets count in this.
    pub fn code(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    pub fn positions(&self) -> Positions<'_> {
        Positions::new(&self.text, self.text.len() - self.code().len(), self.encoding)
    }

    pub fn text_edits(&self, edits: &[Edit]) -> Value {
        let positions = self.positions();
        let each =
            |edit: &Edit| json!({ "range": positions.span(&edit.range), "newText": edit.content });
        edits.iter().map(each).collect()
    }

    /// Edits of whole lines that turn the code into `new`. Marks on the other lines stay put.
    pub fn edits_toward(&self, new: &str) -> Vec<Edit> {
        let lines = [self.code(), new].map(Lines::new);
        let [old_rows, new_rows] = lines.each_ref().map(|lines| {
            (1..=lines.count()).map(|row| &lines.text()[lines.full_range(row)]).collect::<Vec<_>>()
        });
        let deadline = Some(Instant::now() + PATIENCE);
        let steps = similar::capture_diff_slices_deadline(
            Algorithm::Patience,
            &old_rows,
            &new_rows,
            deadline,
        );
        let length = |rows: &[&str], range: Range<usize>| -> usize {
            rows[range].iter().map(|row| row.len()).sum()
        };
        let (mut edits, mut offset) = (Vec::new(), 0);
        for step in steps {
            let range = offset..offset + length(&old_rows, step.old_range());
            offset = range.end;
            if step.tag() != DiffTag::Equal {
                edits.push(Edit::new(range, new_rows[step.new_range()].concat()));
            }
        }
        edits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn the_edits_toward_a_text_make_it_in_the_editor(
            old in "\u{feff}?[a🦀\r\n]{0,24}",
            new in "[a🦀\r\n]{0,24}",
        ) {
            let document = Document::new(String::new(), None, old, Encoding::Utf16);
            let positions = document.positions();
            let sent = document.edits_toward(&new).into_iter().map(|edit| {
                Edit::new(positions.range(positions.span(&edit.range)), edit.content)
            });
            prop_assert_eq!(Edit::apply(document.code(), &sent.collect::<Vec<_>>()), new);
        }
    }
}
