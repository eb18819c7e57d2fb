//! All the directives of one file, and the questions that can be asked of them.

use super::covers::{Cover, Covers};
use super::directive::{Directive, DirectiveKind};
use super::outline::{INDENT, LineBreak, Outline};
use super::{grammar, reach};
use crate::config::Suppress;
use crate::registry::RuleId;
use crate::source::Lines;
use prose_plugin_api::Ranged;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Every directive of one file, indexed by what it covers.
#[derive(Clone, Debug, Default)]
pub struct SuppressionMap {
    directives: Vec<Directive>,
    bare_regions: Covers,
    rule_regions: Covers,
    bare_skips: Covers,
    rule_skips: Covers,
    ignores: Covers,
    /// The regions that start before any code and never end.
    whole_file: Vec<Cover>,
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
        let mut directives = read_directives(source, comments);
        if directives.is_empty() {
            return Self::default();
        }
        resolve_slugs(&mut directives, slugs);
        let outline = Outline::new(source, line_breaks);
        reach::place(&mut directives, &outline);
        Self::index(directives, &outline.physical, first_code_offset)
    }

    fn index(directives: Vec<Directive>, lines: &Lines, first_code: Option<usize>) -> Self {
        let mut bare_regions = Vec::new();
        let mut rule_regions = Vec::new();
        let mut bare_skips = Vec::new();
        let mut rule_skips = Vec::new();
        let mut ignores = Vec::new();
        let mut whole_file = Vec::new();
        // A directive that only repeats another on its line is left out, which bounds every lookup.
        let mut seen = FxHashSet::default();
        for (index, directive) in directives.iter().enumerate() {
            for mut cover in covers_of(directive, index, lines) {
                let has_reason = cover.rule.is_some() && directive.reason.is_some();
                if !seen.insert((cover.reach.clone(), directive.kind, cover.rule, has_reason)) {
                    continue;
                }
                if cover.unclosed && first_code.is_none_or(|code| cover.reach.start < code) {
                    if cover.rule.is_some() {
                        cover.reach.start = 0;
                        cover.rows = 1..=*cover.rows.end();
                    }
                    whole_file.push(cover.clone());
                }
                match (directive.kind, cover.rule) {
                    (DirectiveKind::Off, None) => bare_regions.push(cover),
                    (DirectiveKind::Off, Some(_)) => rule_regions.push(cover),
                    (DirectiveKind::Skip, None) => bare_skips.push(cover),
                    (DirectiveKind::Skip, Some(_)) => rule_skips.push(cover),
                    _ => ignores.push(cover),
                }
            }
        }
        // A skip on a line of its own, inside a statement that another one holds, adds nothing.
        bare_skips.sort_by_key(|cover| cover.reach.start);
        bare_skips.dedup_by(|inner, outer| inner.reach.end <= outer.reach.end);
        Self {
            directives,
            bare_regions: Covers::new(bare_regions),
            rule_regions: Covers::new(rule_regions),
            bare_skips: Covers::new(bare_skips),
            rule_skips: Covers::new(rule_skips),
            ignores: Covers::new(ignores),
            whole_file,
        }
    }

    /// Whether a bare, unclosed `off` stands before the first line of code, so that no rule need run.
    pub fn file_is_suppressed(&self) -> bool {
        self.whole_file.iter().any(|cover| cover.rule.is_none())
    }

    /// Whether there is a bare region or a bare skip.
    pub fn has_format_suppression(&self) -> bool {
        !self.bare_regions.is_empty() || !self.bare_skips.is_empty()
    }

    /// Whether there is a `skip[…]` or an `off[…]` that names a known rule.
    pub fn has_skip_suppression(&self) -> bool {
        !self.rule_skips.is_empty() || !self.rule_regions.is_empty()
    }

    /// Whether there is an `ignore` or `ignore-next` that is bare or names a known rule, or an
    /// `off[…]` that names one.
    pub fn has_lint_suppression(&self) -> bool {
        !self.ignores.is_empty() || !self.rule_regions.is_empty()
    }

    /// Whether `ranged` overlaps a bare region or the logical line of a bare skip. It takes O(log n).
    ///
    /// An empty range overlaps what it stands in or at the edge of.
    pub fn intersects(&self, ranged: impl Ranged) -> bool {
        let range = ranged.range();
        let last = range.end.saturating_sub(1).max(range.start);
        self.bare_regions.touching(range.start..last).next().is_some()
            || self.bare_skips.touching(range.start..last).next().is_some()
    }

    /// Whether a `skip[…]` or an `off[…]` that names `rule` covers `line`, counted from 1.
    pub fn is_format_suppressed_at(&self, line: usize, rule: RuleId) -> bool {
        let mut covers = self.rule_skips.on_row(line).chain(self.rule_regions.on_row(line));
        covers.any(|cover| cover.applies_to(rule))
    }

    /// Whether an `ignore`, an `ignore-next` or an `off[…]` covers `line`, counted from 1, and is
    /// bare or names `rule`.
    pub fn is_lint_suppressed_at(&self, line: usize, rule: RuleId) -> bool {
        let mut covers = self.ignores.on_row(line).chain(self.rule_regions.on_row(line));
        covers.any(|cover| cover.applies_to(rule))
    }

    /// Every directive in file order, malformed and misplaced ones included.
    pub fn iter(&self) -> std::slice::Iter<'_, Directive> {
        self.directives.iter()
    }

    pub(crate) fn directives(&self) -> &[Directive] {
        &self.directives
    }

    /// Whether all of the file is off for a rule with this setting.
    pub(crate) fn switches_off(&self, rule: RuleId, suppress: Suppress) -> bool {
        self.whole_file.iter().any(|cover| {
            cover.applies_to(rule) && self.directives[cover.directive].counts_under(suppress)
        })
    }

    /// What would hide a lint finding of `rule` that starts at `offset`.
    pub(crate) fn hiding(&self, offset: usize, rule: RuleId) -> impl Iterator<Item = &Cover> {
        [&self.bare_regions, &self.rule_regions, &self.ignores]
            .into_iter()
            .flat_map(move |covers| covers.touching(offset..offset))
            .filter(move |cover| cover.applies_to(rule))
    }

    /// What holds lines against `rule`, within `range` or at its edges.
    pub(crate) fn holding(
        &self,
        range: Range<usize>,
        rule: RuleId,
    ) -> impl Iterator<Item = &Cover> {
        [&self.bare_regions, &self.rule_regions, &self.bare_skips, &self.rule_skips]
            .into_iter()
            .flat_map(move |covers| covers.touching(range.clone()))
            .filter(move |cover| cover.applies_to(rule))
    }

    /// All that keeps `rule` from reporting on some lines.
    pub(crate) fn silencing(&self, rule: RuleId, is_lint: bool) -> Vec<&Cover> {
        let mut covers: Vec<_> = self.bare_regions.iter().chain(self.rule_regions.iter()).collect();
        if is_lint {
            covers.extend(self.ignores.iter());
        } else {
            covers.extend(self.bare_skips.iter().chain(self.rule_skips.iter()));
        }
        covers.retain(|cover| cover.applies_to(rule));
        covers
    }
}

impl<'a> IntoIterator for &'a SuppressionMap {
    type Item = &'a Directive;
    type IntoIter = std::slice::Iter<'a, Directive>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

fn read_directives(
    source: &str,
    comments: impl IntoIterator<Item = Range<usize>>,
) -> Vec<Directive> {
    let mut directives = Vec::new();
    for comment in comments {
        if !source.get(comment.clone()).is_some_and(|text| text.starts_with('#')) {
            continue;
        }
        let before = source[..comment.start].trim_end_matches(INDENT);
        let own_line = before.is_empty() || before.ends_with(['\n', '\r']);
        for directive in grammar::read_comment(source, comment) {
            directives.push(Directive { own_line, ..directive });
        }
    }
    directives
}

fn resolve_slugs<'a>(directives: &mut [Directive], slugs: impl IntoIterator<Item = &'a str>) {
    let known: FxHashMap<_, _> = slugs.into_iter().zip((0..).map(RuleId::new)).collect();
    for directive in directives {
        for slug in directive.slugs.iter_mut().flatten() {
            slug.rule = known.get(slug.name.as_str()).copied();
        }
    }
}

/// One cover for each known rule that `directive` names, or one for all rules if it is bare.
fn covers_of(directive: &Directive, index: usize, lines: &Lines) -> Vec<Cover> {
    let Some(reach) = &directive.reach else { return Vec::new() };
    let mut covers = Vec::new();
    let mut add = |rule, reach: &Range<usize>, unclosed| {
        let rows = lines.row(reach.start)..=lines.row(reach.end).min(lines.count());
        covers.push(Cover { directive: index, rule, reach: reach.clone(), rows, unclosed });
    };
    if directive.kind == DirectiveKind::Off {
        for region in &directive.regions {
            let rule = region.slug.and_then(|position| directive.listed()[position].rule);
            if region.slug.is_none() || rule.is_some() {
                add(rule, &region.reach, region.closed_by.is_none());
            }
        }
    } else if let Some(slugs) = &directive.slugs {
        for rule in slugs.iter().filter_map(|slug| slug.rule) {
            add(Some(rule), reach, false);
        }
    } else {
        add(None, reach, false);
    }
    covers
}
