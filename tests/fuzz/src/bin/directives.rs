//! The directive scanner: whatever the comments, the map is consistent with itself and the text.
#![no_main]

use prose_core::suppression::{DirectiveKind, LineBreak, Slug};
use prose_core::{Lines, RuleId, Source, SuppressionMap};

const SLUGS: [&str; 2] = ["a", "b"];
const BREAKS: [char; 2] = ['\n', '\r'];

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Another formatter may hand over any text, with comments and breaks found in its own way.
    let ends = |from: usize| text[from..].find(BREAKS).map_or(text.len(), |at| from + at);
    let comments = text.match_indices('#').map(|(at, _)| at..ends(at));
    let breaks = text.match_indices(BREAKS).map(|(at, _)| LineBreak::new(at, at % 3 > 0));
    SuppressionMap::from_comments(text, comments, Some(0), breaks, SLUGS).intersects(0..text.len());

    if let Ok(source) = Source::parse(text) {
        check(text, &source.suppression(SLUGS));
    }
});

fn check(text: &str, map: &SuppressionMap) {
    assert!(map.iter().is_sorted_by(|a, b| a.range.end <= b.range.start));
    let mut held = Vec::new();
    for directive in map {
        assert!(text[directive.range.clone()].starts_with(['#', ';']));
        for slug in directive.slugs.iter().flatten() {
            assert_eq!(text[slug.range.clone()].to_ascii_lowercase().replace('_', "-"), slug.name);
        }
        let Some(reach) = directive.reach.clone() else { continue };
        assert!(directive.range.end <= reach.end);
        let stands_above = directive.kind == DirectiveKind::IgnoreNext;
        assert_eq!(directive.range.start < reach.start, stands_above);
        assert!(reach.start == 0 || text[..reach.start].ends_with(BREAKS));
        assert!(reach.end == text.len() || text[reach.end..].starts_with(BREAKS));
        if directive.kind != DirectiveKind::Ignore && !stands_above && directive.slugs.is_none() {
            held.push(reach);
        }
    }

    // Each indexed look-up gives what a search through all directives does.
    for at in 0..text.len() {
        let expected = held.iter().any(|reach| reach.start <= at && at <= reach.end);
        assert_eq!(map.intersects(at..at + 1), expected, "byte {at}");
    }
    // The rows of an `off[…]` are those of its longest region, so they say nothing of one rule.
    if map.iter().any(|one| one.kind == DirectiveKind::Off && one.slugs.is_some()) {
        return;
    }
    let rule = RuleId::new(0);
    for row in 1..=Lines::new(text).count() {
        let covered = |kind, bare: bool| {
            map.iter().any(|one| {
                let names = |slugs: &Vec<_>| slugs.iter().any(|slug: &Slug| slug.rule == Some(rule));
                one.kind == kind
                    && one.rows.as_ref().is_some_and(|rows| rows.contains(&row))
                    && one.slugs.as_ref().map_or(bare, names)
            })
        };
        let is_ignored =
            covered(DirectiveKind::Ignore, true) || covered(DirectiveKind::IgnoreNext, true);
        assert_eq!(map.is_lint_suppressed_at(row, rule), is_ignored);
        assert_eq!(map.is_format_suppressed_at(row, rule), covered(DirectiveKind::Skip, false));
    }
}
