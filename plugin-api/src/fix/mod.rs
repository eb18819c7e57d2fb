//! A fix: edits that are applied together or not at all.

mod arguments;
mod import;
mod indent;
mod precedence;
mod statements;

use crate::{Field, Node, NodeId, Ranged};
use std::ops::Range;

type Edit = (Range<usize>, String);

/// A group of edits, applied whole or not at all.
///
/// Edits may come in any order but must not overlap; insertions at one place keep their order. Write
/// `\n` for a line break, and the host uses the file's own. Where several fixes insert the same
/// whole lines at the same place, as with an import, the lines are inserted once.
///
/// [`replace`](Self::replace), [`insert`](Self::insert) and [`delete`](Self::delete) edit text exactly
/// as told. The other methods know Python's syntax, and where one cannot do its job, the finding is
/// reported with no fix. To use a name that may need an import, start from [`Node::spell`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fix {
    /// These go before any other insertion at the same place.
    imports: Vec<Edit>,
    /// The names that they bind, and what each then refers to.
    bound: Vec<(String, String)>,
    /// Edits that change nothing, and mark the text that the fix relies on.
    kept: Vec<Edit>,
    edits: Vec<Edit>,
    lists: Vec<List>,
    is_void: bool,
    /// On a crowded line, two steps that move statements may get in each other's way.
    moves_statements: bool,
    /// It counts as unsafe, whatever its rule says.
    pub(crate) is_risky: bool,
}

/// The changes to one block or argument list. Its separators depend on all of them together, so its
/// edits are made anew after each.
#[derive(Clone, Debug)]
struct List {
    place: (NodeId, Field),
    removed: Vec<NodeId>,
    added: Vec<String>,
    /// `None` if the changes cannot be made.
    edits: Option<Vec<Edit>>,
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
        let (node, code) = (node.into(), code.as_ref());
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
            let is_shared = other.moves_statements && !range.is_empty();
            self =
                if is_shared { self.replace_once(range, text) } else { self.replace(range, text) };
        }
        let rebinds = |(name, referent): &(String, String)| {
            self.bound.iter().any(|own| own.0 == *name && own.1 != *referent)
        };
        self.is_void |= other.bound.iter().any(rebinds);
        self.bound.extend(other.bound);
        self.kept.extend(other.kept);
        self.moves_statements |= other.moves_statements;
        let clashes = |list: &List| self.lists.iter().any(|own| own.place == list.place);
        self.is_void |= other.is_void || other.lists.iter().any(clashes);
        self.is_risky |= other.is_risky;
        self.lists.extend(other.lists);
        self
    }

    /// Makes this fix wait for the next pass if another one changes `node`.
    fn keep(mut self, node: Node) -> Self {
        self.kept.push((node.range(), node.text().to_owned()));
        self
    }

    /// Makes an edit that several steps of one fix may each need.
    fn replace_once(self, range: Range<usize>, text: String) -> Self {
        let is_made = self.edits.iter().any(|edit| edit.0 == range && edit.1 == text);
        if is_made { self } else { self.replace(range, text) }
    }

    fn void(self) -> Self {
        Self { is_void: true, ..self }
    }

    fn list(&mut self, owner: Node, field: Field) -> &mut List {
        let place = (owner.node_id(), field);
        let index = self.lists.iter().position(|list| list.place == place).unwrap_or_else(|| {
            self.lists.push(List { place, removed: vec![], added: vec![], edits: None });
            self.lists.len() - 1
        });
        &mut self.lists[index]
    }

    /// The edits as the host gets them.
    pub(crate) fn edits(&self) -> impl Iterator<Item = &Edit> {
        let lists = self.lists.iter().flat_map(|list| list.edits.iter().flatten());
        let changes = self.imports.iter().chain(&self.edits).chain(lists);
        let overlap = || {
            let mut ranges: Vec<_> = changes.clone().map(|(at, _)| (at.start, at.end)).collect();
            ranges.sort_unstable();
            ranges.windows(2).any(|pair| pair[0].1 > pair[1].0)
        };
        let is_void = self.is_void
            || self.lists.iter().any(|list| list.edits.is_none())
            || (self.moves_statements && overlap());
        changes.chain(&self.kept).filter(move |_| !is_void)
    }
}

/// Deletions of `ranges`, with those that overlap made one.
fn deletions(mut ranges: Vec<Range<usize>>) -> Vec<Edit> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let overlaps = next.start < last.end;
        last.end = if overlaps { last.end.max(next.end) } else { last.end };
        overlaps
    });
    ranges.into_iter().map(|range| (range, String::new())).collect()
}
