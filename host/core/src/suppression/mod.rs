//! Directives: the comments that hold back edits and hide findings.

mod directive;
mod scan;

pub use directive::{Directive, DirectiveKind, Prefix, Slug};
pub use scan::LineBreak;

pub(crate) use directive::may_hold_directives;

use crate::RuleId;
use prose_plugin_api::Ranged;
use rustc_hash::FxHashSet;
use std::ops::{Range, RangeInclusive};

/// Every directive of one file, indexed by what it covers.
#[derive(Clone, Debug, Default)]
pub struct SuppressionMap {
    directives: Vec<Directive>,
    /// Each list is sorted by reach, and two reaches in one list are equal or do not nest.
    regions: Vec<Cover>,
    bare_skips: Vec<Cover>,
    rule_skips: Vec<Cover>,
    ignores: Vec<Cover>,
    file_is_suppressed: bool,
}

/// One directive's hold on one rule, or on all of them.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// An index into the map's directives.
    pub directive: usize,
    pub rule: Option<RuleId>,
    /// Whole lines, without the last line break.
    pub reach: Range<usize>,
    rows: RangeInclusive<usize>,
}

impl SuppressionMap {
    /// Reads the directives of `source`, in one scan of its comments.
    ///
    /// - `comments`: the range of each comment token, in order.
    /// - `first_code_offset`: where the first token of code starts, if there is one.
    /// - `line_breaks`: each `NEWLINE` and `NL` token outside f-strings, in order. They are read only
    ///   if the file has a directive.
    /// - `slugs`: the known rules. The nth is [`RuleId::new(n)`](RuleId::new).
    ///
    /// A range or offset that is not within `source` is passed over.
    pub fn from_comments<'a>(
        source: &str,
        comments: impl IntoIterator<Item = Range<usize>>,
        first_code_offset: Option<usize>,
        line_breaks: impl IntoIterator<Item = LineBreak>,
        slugs: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut map = Self {
            directives: scan::directives(source, comments, line_breaks, slugs),
            ..Self::default()
        };
        // A directive that only repeats another on its line is left out, which bounds every lookup.
        let mut seen = FxHashSet::default();
        for (index, directive) in map.directives.iter().enumerate() {
            let (Some(reach), Some(rows)) = (&directive.reach, &directive.rows) else { continue };
            let list = match (directive.kind, &directive.slugs) {
                (DirectiveKind::Off, _) => &mut map.regions,
                (DirectiveKind::Skip, None) => &mut map.bare_skips,
                (DirectiveKind::Skip, Some(_)) => &mut map.rule_skips,
                _ => &mut map.ignores,
            };
            let named = directive.slugs.iter().flatten().filter_map(|slug| slug.rule).map(Some);
            for rule in named.chain(directive.slugs.is_none().then_some(None)) {
                let with_reason = rule.is_some() && directive.reason.is_some();
                if seen.insert((reach.clone(), directive.kind, rule, with_reason)) {
                    let (reach, rows) = (reach.clone(), rows.clone());
                    list.push(Cover { directive: index, rule, reach, rows });
                }
            }
            map.file_is_suppressed |=
                directive.unclosed && first_code_offset.is_none_or(|code| reach.start < code);
        }
        // A skip on a line of its own, inside a statement that another one holds, adds nothing.
        map.bare_skips.sort_by_key(|cover| cover.reach.start);
        map.bare_skips.dedup_by(|inner, outer| inner.reach.end <= outer.reach.end);
        map
    }

    /// Whether an unclosed `off` stands before the first line of code, so that no rule need run.
    pub fn file_is_suppressed(&self) -> bool {
        self.file_is_suppressed
    }

    /// Whether there is a region or a bare skip.
    pub fn has_format_suppression(&self) -> bool {
        !self.regions.is_empty() || !self.bare_skips.is_empty()
    }

    /// Whether there is a `skip[…]` that names a known rule.
    pub fn has_skip_suppression(&self) -> bool {
        !self.rule_skips.is_empty()
    }

    /// Whether there is an `ignore` that is bare or names a known rule.
    pub fn has_lint_suppression(&self) -> bool {
        !self.ignores.is_empty()
    }

    /// Whether `ranged` overlaps a region or the logical line of a bare skip. It takes O(log n).
    ///
    /// An empty range overlaps what it stands in or at the edge of.
    pub fn intersects(&self, ranged: impl Ranged) -> bool {
        let range = ranged.range();
        let last = range.end.saturating_sub(1).max(range.start);
        [&self.regions, &self.bare_skips]
            .iter()
            .any(|covers| !touching(covers, range.start..last).is_empty())
    }

    /// Whether a `skip[…]` on `line`, counted from 1, names `rule`.
    pub fn is_format_suppressed_at(&self, line: usize, rule: RuleId) -> bool {
        on_row(&self.rule_skips, line).any(|cover| cover.rule == Some(rule))
    }

    /// Whether an `ignore` on `line`, counted from 1, is bare or names `rule`.
    pub fn is_lint_suppressed_at(&self, line: usize, rule: RuleId) -> bool {
        on_row(&self.ignores, line).any(|cover| cover.rule.is_none_or(|named| named == rule))
    }

    /// Every directive in file order, malformed and misplaced ones included.
    pub fn iter(&self) -> std::slice::Iter<'_, Directive> {
        self.directives.iter()
    }

    pub(crate) fn directives(&self) -> &[Directive] {
        &self.directives
    }

    /// What would hide a lint finding of `rule` that starts at `offset`.
    pub(crate) fn hiding(&self, offset: usize, rule: RuleId) -> impl Iterator<Item = &Cover> {
        for_rule([&self.regions, &self.ignores], offset..offset, rule)
    }

    /// What holds lines against `rule`, within `range` or at its edges.
    pub(crate) fn holding(
        &self,
        range: Range<usize>,
        rule: RuleId,
    ) -> impl Iterator<Item = &Cover> {
        for_rule([&self.regions, &self.bare_skips, &self.rule_skips], range, rule)
    }
}

impl<'a> IntoIterator for &'a SuppressionMap {
    type Item = &'a Directive;
    type IntoIter = std::slice::Iter<'a, Directive>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

fn touching(covers: &[Cover], range: Range<usize>) -> &[Cover] {
    let rest = &covers[covers.partition_point(|cover| cover.reach.end < range.start)..];
    &rest[..rest.partition_point(|cover| cover.reach.start <= range.end)]
}

fn for_rule<const N: usize>(
    lists: [&Vec<Cover>; N],
    range: Range<usize>,
    rule: RuleId,
) -> impl Iterator<Item = &Cover> {
    let covers = lists.into_iter().flat_map(move |covers| touching(covers, range.clone()));
    covers.filter(move |cover| cover.rule.is_none_or(|named| named == rule))
}

fn on_row(covers: &[Cover], row: usize) -> impl Iterator<Item = &Cover> {
    let first = covers.partition_point(|cover| *cover.rows.end() < row);
    covers[first..].iter().take_while(move |cover| *cover.rows.start() <= row)
}
