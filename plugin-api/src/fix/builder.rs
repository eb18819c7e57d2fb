//! A fix: edits that are applied together or not at all.

use crate::ranged::Ranged;
use crate::tree::{Field, Node, NodeId};
use std::collections::BTreeSet;
use std::ops::Range;

pub(super) type Edit = (Range<usize>, String);

/// A group of edits, applied whole or not at all.
///
/// Edits may come in any order but must not overlap; insertions at one place keep their order. Write
/// `\n` for a line break, and the host uses the file's own. Where several fixes insert the same
/// whole lines at the same place, as with an import, the lines are inserted once.
///
/// [`replace`](Self::replace), [`insert`](Self::insert) and [`delete`](Self::delete) edit text exactly
/// as told. The other methods know Python's syntax, and where one cannot do its job, the finding is
/// reported with no fix, and `--verbose` says why. To use a name that may need an import, start from [`Node::spell`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fix {
    /// These go before any other insertion at the same place.
    pub(super) imports: Vec<Edit>,
    /// The names that they bind, and what each then refers to.
    pub(super) bound: Vec<(String, String)>,
    /// Edits that change nothing, and mark the text that the fix relies on.
    kept: Vec<Edit>,
    edits: Vec<Edit>,
    lists: Vec<List>,
    /// Why a step could not be made. The fix then has no edits.
    obstacle: Option<&'static str>,
    /// On a crowded line, two steps that move statements may get in each other's way.
    pub(super) moves_statements: bool,
    /// It counts as unsafe, whatever its rule says.
    pub(crate) is_risky: bool,
}

/// The changes to one block or argument list. Its separators depend on all of them together, so its
/// edits are made anew after each.
#[derive(Clone, Debug)]
pub(super) struct List {
    place: (NodeId, Field),
    pub removed: BTreeSet<NodeId>,
    pub added: Vec<String>,
    /// The edits, or why the changes cannot be made.
    pub edits: Result<Vec<Edit>, &'static str>,
}

impl Fix {
    /// A fix with no edits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts `text` in the place of a node, a token or a range of bytes, exactly as given.
    pub fn replace(mut self, place: impl Ranged, text: impl Into<String>) -> Self {
        self.edits.push((place.range(), text.into()));
        self
    }

    /// Inserts `text` at a byte offset.
    pub fn insert(self, offset: usize, text: impl Into<String>) -> Self {
        self.replace(offset..offset, text)
    }

    /// Deletes a node, a token or a range of bytes, and nothing around it.
    pub fn delete(self, place: impl Ranged) -> Self {
        self.replace(place, "")
    }

    /// Puts `code` in the place of a node, so that it means there what it means alone.
    ///
    /// An expression gets [parentheses](Node::parenthesize) if it needs them. A statement, with its
    /// decorators, may be replaced by any number of statements. Write `code` unindented.
    pub fn replace_node<'a>(self, node: impl Into<Node<'a>>, code: impl AsRef<str>) -> Self {
        let node = node.into();
        let code = code.as_ref();
        if node.is_statement() {
            self.replace_statement(node, code)
        } else {
            self.replace_expression(node, code)
        }
    }

    /// Adds the edits of `other`. An import that both need is added once.
    ///
    /// To change one call's arguments or delete from one block twice, use one chain: two that each do
    /// so cannot be joined, and give no fix. Nor can two that import different things under one name.
    pub fn and(mut self, other: Self) -> Self {
        for import in other.imports {
            if !self.imports.contains(&import) {
                self.imports.push(import);
            }
        }
        for (range, text) in other.edits {
            // Each may have moved the same block off its header's line.
            if other.moves_statements && !range.is_empty() {
                self = self.replace_once(range, text);
            } else {
                self = self.replace(range, text);
            }
        }
        for (name, referent) in other.bound {
            if self.bound.iter().any(|own| own.0 == name && own.1 != referent) {
                self = self.give_up("it would import two things under one name");
            }
            self.bound.push((name, referent));
        }
        for list in other.lists {
            if self.lists.iter().any(|own| own.place == list.place) {
                self = self.give_up("two joined fixes change the same block or arguments");
            }
            self.lists.push(list);
        }
        self.kept.extend(other.kept);
        self.moves_statements |= other.moves_statements;
        self.obstacle = self.obstacle.or(other.obstacle);
        self.is_risky |= other.is_risky;
        self
    }

    /// Makes this fix wait for the next pass if another one changes `node`.
    pub(super) fn keep(mut self, node: Node) -> Self {
        self.kept.push((node.range(), node.text().to_owned()));
        self
    }

    /// Makes an edit that several steps of one fix may each need.
    pub(super) fn replace_once(self, range: Range<usize>, text: String) -> Self {
        let is_made = self.edits.iter().any(|edit| edit.0 == range && edit.1 == text);
        if is_made { self } else { self.replace(range, text) }
    }

    /// Leaves the fix with no edits, whatever is added to it later.
    pub(super) fn give_up(mut self, reason: &'static str) -> Self {
        self.obstacle.get_or_insert(reason);
        self
    }

    pub(super) fn list(&mut self, owner: Node, field: Field) -> &mut List {
        let place = (owner.node_id(), field);
        if let Some(index) = self.lists.iter().position(|list| list.place == place) {
            return &mut self.lists[index];
        }
        let list = List { place, removed: BTreeSet::new(), added: vec![], edits: Ok(vec![]) };
        self.lists.push_mut(list)
    }

    /// Why the fix cannot be made, if it cannot.
    pub(crate) fn obstacle(&self) -> Option<&'static str> {
        if self.obstacle.is_some() {
            return self.obstacle;
        }
        for list in &self.lists {
            if let Err(reason) = list.edits {
                return Some(reason);
            }
        }
        if self.moves_statements && self.has_overlap() {
            return Some("its steps get in each other's way on one line");
        }
        None
    }

    fn has_overlap(&self) -> bool {
        let mut ranges: Vec<_> = self.changes().map(|(at, _)| (at.start, at.end)).collect();
        ranges.sort_unstable();
        ranges.windows(2).any(|pair| pair[0].1 > pair[1].0)
    }

    fn changes(&self) -> impl Iterator<Item = &Edit> {
        let lists = self.lists.iter().flat_map(|list| list.edits.iter().flatten());
        self.imports.iter().chain(&self.edits).chain(lists)
    }

    /// The edits as the host gets them.
    pub(crate) fn edits(&self) -> impl Iterator<Item = &Edit> {
        let can_be_made = self.obstacle().is_none();
        self.changes().chain(&self.kept).filter(move |_| can_be_made)
    }
}

/// Deletions of `ranges`, with those that overlap made one.
pub(super) fn deletions(mut ranges: Vec<Range<usize>>) -> Vec<Edit> {
    ranges.sort_by_key(|range| range.start);
    let mut edits: Vec<Edit> = Vec::new();
    for range in ranges {
        match edits.last_mut() {
            Some((last, _)) if range.start < last.end => last.end = last.end.max(range.end),
            _ => edits.push((range, String::new())),
        }
    }
    edits
}
