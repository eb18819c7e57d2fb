//! An index of the lines that directives cover.

use crate::registry::RuleId;
use std::ops::{Range, RangeInclusive};

/// One directive's hold on one rule, or on all of them.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// An index into the map's directives.
    pub directive: usize,
    pub rule: Option<RuleId>,
    /// Whole lines, without the last line break.
    pub reach: Range<usize>,
    pub rows: RangeInclusive<usize>,
    /// It is a region that no `on` ends.
    pub unclosed: bool,
}

impl Cover {
    pub fn applies_to(&self, rule: RuleId) -> bool {
        self.rule.is_none_or(|named| named == rule)
    }
}

/// Covers that may overlap and nest.
#[derive(Clone, Debug, Default)]
pub(super) struct Covers {
    /// Within a layer both the starts and the ends are in order, so a binary search finds either.
    /// A cover that lies inside another goes to a later layer.
    layers: Vec<Vec<Cover>>,
}

impl Covers {
    pub fn new(mut covers: Vec<Cover>) -> Self {
        covers.sort_by_key(|cover| (cover.reach.start, cover.reach.end));
        let mut layers: Vec<Vec<Cover>> = Vec::new();
        for cover in covers {
            // Each layer ends earlier than the one before it.
            let first_fit = layers.partition_point(|layer| {
                layer.last().is_some_and(|last| last.reach.end > cover.reach.end)
            });
            match layers.get_mut(first_fit) {
                Some(layer) => layer.push(cover),
                None => layers.push(vec![cover]),
            }
        }
        Self { layers }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Cover> {
        self.layers.iter().flatten()
    }

    /// The covers that overlap `range` or stand at its edges.
    pub fn touching(&self, range: Range<usize>) -> impl Iterator<Item = &Cover> {
        self.layers.iter().flat_map(move |layer| {
            let first = layer.partition_point(|cover| cover.reach.end < range.start);
            layer[first..].iter().take_while(move |cover| cover.reach.start <= range.end)
        })
    }

    pub fn on_row(&self, row: usize) -> impl Iterator<Item = &Cover> {
        self.layers.iter().flat_map(move |layer| {
            let first = layer.partition_point(|cover| *cover.rows.end() < row);
            layer[first..].iter().take_while(move |cover| *cover.rows.start() <= row)
        })
    }
}
