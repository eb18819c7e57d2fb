//! Cuts a text down to the lines that findings cite, so that little is sent and little is cached.

use prose_core::{Lines, Report};
use std::ops::Range;

/// `text` with the lines that no finding or edit touches made empty, and their ranges moved to fit.
///
/// Every range keeps its rows and columns, and the text keeps its number of lines.
pub(super) fn cited_lines(text: &str, report: &mut Report) -> String {
    let lines = Lines::new(text);
    // The last line stays, so that the text ends as it did.
    let last_row = lines.row(text.len());
    let mut is_cited = vec![false; last_row + 1];
    is_cited[last_row] = true;
    let mut spans = Vec::new();
    for_each_range(report, |range| spans.push((lines.row(range.start), lines.row(range.end))));
    spans.sort_unstable();
    let mut next_row = 1;
    for (first, last) in spans {
        for cited in is_cited.iter_mut().take(last + 1).skip(first.max(next_row)) {
            *cited = true;
        }
        next_row = next_row.max(last + 1);
    }

    let mut excerpt = String::new();
    // By row: how many bytes have been left out before it.
    let mut left_out = vec![0; last_row + 1];
    for row in 1..=last_row {
        let line = lines.full_range(row);
        left_out[row] = line.start - excerpt.len();
        // An empty line after a lone `\r` would join it into one line break.
        if is_cited[row] || excerpt.ends_with('\r') {
            excerpt.push_str(&text[line]);
        } else {
            excerpt.push('\n');
        }
    }
    for_each_range(report, |range| {
        range.start -= left_out[lines.row(range.start)];
        range.end -= left_out[lines.row(range.end)];
    });
    excerpt
}

fn for_each_range(report: &mut Report, mut visit: impl FnMut(&mut Range<usize>)) {
    for finding in report.findings.iter_mut().chain(&mut report.unreported) {
        visit(&mut finding.range);
        for edit in finding.fix.iter_mut().flat_map(|fix| &mut fix.edits) {
            visit(&mut edit.range);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use prose_core::{Config, Pipeline, Plugin, Position, Source};

    /// The place and the text of every range.
    fn cited(text: &str, report: &mut Report) -> Vec<(Position, Position, String)> {
        let lines = Lines::new(text);
        let mut cited = Vec::new();
        for_each_range(report, |range| {
            let whole_lines = lines.full_range(lines.row(range.start)).start
                ..lines.full_range(lines.row(range.end)).end;
            cited.push((
                lines.position(range.start),
                lines.position(range.end),
                text[whole_lines].to_owned(),
            ));
        });
        cited
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn findings_read_the_same_in_the_excerpt(
            text in "((a = 'é'|long = \\[1,\\]|f\\(1,\\)|pass|# note|)(\n|\n|\r\n|\r)){0,12}(b = 2)?",
        ) {
            let style = Plugin::linked(prose_style::PLUGIN);
            let pipeline = Pipeline::new(&[style], &Config::default()).unwrap();
            let mut report = pipeline.check(&Source::parse(&text).unwrap());
            let before = cited(&text, &mut report);
            let excerpt = cited_lines(&text, &mut report);
            prop_assert_eq!(cited(&excerpt, &mut report), before);
            prop_assert_eq!(Lines::new(&excerpt).count(), Lines::new(&text).count());
        }
    }
}
