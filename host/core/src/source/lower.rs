//! Flattens the parser's tree into the pre-order array that rules read.

use super::limits::MAX_DEPTH;
use prose_plugin_api::abi::{self, RawNode, RawValue, tag};
use prose_plugin_api::{Field, Kind};
use ruff_python_ast::{Identifier, Stmt};
use ruff_text_size::{TextRange, TextSize};
use std::ops::Range;

/// Up to this depth the stack needs no watching.
const SHALLOW: usize = 32;
/// With less stack left than this, the lowering goes on in a new one of [`NEW_STACK`] bytes.
const STACK_NEEDED: usize = 128 << 10;
const NEW_STACK: usize = 4 << 20;

/// The arrays of [`abi::RawFile`].
#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<RawNode>,
    pub by_kind: Vec<u32>,
    pub kind_starts: Vec<u32>,
    pub values: Vec<RawValue>,
    pub value_bytes: Vec<u8>,
    /// How deep it is, or 0 if it is no deeper than [`SHALLOW`].
    pub depth: usize,
}

/// A tree in the making. The modules beside this one add the methods for each kind of node.
pub(super) struct Lowering<'a> {
    whole_text: &'a str,
    /// The piece that is being lowered. The parser's ranges are in this text.
    pub text: &'a str,
    piece_start: u32,
    /// Most files are ASCII with LF endings, and can skip comparing values with their spelling.
    pub is_ascii: bool,
    pub has_cr: bool,
    tree: Tree,
    /// How many nodes there are of each kind.
    kind_counts: [u32; Kind::ALL.len() + 1],
    parent: u32,
    depth: usize,
    /// Where the tree first got too deep.
    too_deep: Option<usize>,
}

impl<'a> Lowering<'a> {
    /// Starts with an empty module.
    pub fn new(text: &'a str) -> Self {
        let mut lowering = Self {
            whole_text: text,
            text,
            piece_start: 0,
            is_ascii: text.is_ascii(),
            has_cr: memchr::memchr(b'\r', text.as_bytes()).is_some(),
            tree: Tree::default(),
            kind_counts: [0; _],
            parent: abi::NONE,
            depth: 1,
            too_deep: None,
        };
        lowering.leaf(Kind::Module, Field::Root, 0, TextRange::up_to(TextSize::of(text)));
        lowering.parent = 0;
        lowering
    }

    pub fn reserve(&mut self, node_count: usize) {
        self.tree.nodes.reserve_exact(node_count);
    }

    /// Adds to the module the `statements` that were parsed from a `piece` of the text.
    pub fn add_piece(&mut self, piece: Range<usize>, statements: &[Stmt]) {
        self.piece_start = piece.start as u32;
        self.text = &self.whole_text[piece];
        self.statements(Field::Body, statements);
    }

    /// A bound on the depth of the parser's trees so far. Past the limit there is none.
    pub fn depth_reached(&self) -> usize {
        if self.too_deep.is_some() { usize::MAX } else { self.tree.depth }
    }

    /// Returns the tree, or the offset where it gets too deep.
    pub fn finish(self) -> Result<Tree, usize> {
        if let Some(offset) = self.too_deep {
            return Err(offset);
        }
        let mut tree = self.tree;
        tree.nodes[0].after = tree.nodes.len() as u32;
        tree.kind_starts = running_totals(&self.kind_counts);
        tree.by_kind = sorted_by_kind(&tree.nodes, &tree.kind_starts);
        Ok(tree)
    }

    /// Adds a node that has no children.
    #[inline(always)]
    pub fn leaf(&mut self, kind: Kind, field: Field, tag: u8, range: TextRange) {
        self.kind_counts[kind as usize] += 1;
        self.tree.nodes.push(RawNode {
            kind: kind as u16,
            field: field as u8,
            tag,
            start: self.piece_start + range.start().to_u32(),
            end: self.piece_start + range.end().to_u32(),
            parent: self.parent,
            after: self.tree.nodes.len() as u32 + 1,
        });
    }

    /// Adds a node, with all that `children` adds below it.
    #[inline(always)]
    pub fn node(
        &mut self,
        kind: Kind,
        field: Field,
        tag: u8,
        range: TextRange,
        children: impl FnOnce(&mut Self),
    ) {
        let index = self.tree.nodes.len();
        let outer_parent = self.parent;
        self.leaf(kind, field, tag, range);
        self.parent = index as u32;
        self.depth += 1;
        if self.depth <= SHALLOW {
            children(self);
        } else {
            self.deep_children(range, children);
        }
        self.depth -= 1;
        self.parent = outer_parent;
        self.tree.nodes[index].after = self.tree.nodes.len() as u32;
    }

    #[cold]
    #[inline(never)]
    fn deep_children(&mut self, range: TextRange, children: impl FnOnce(&mut Self)) {
        self.tree.depth = self.tree.depth.max(self.depth);
        if self.depth > MAX_DEPTH {
            self.too_deep.get_or_insert(self.piece_start as usize + range.start().to_usize());
        } else {
            stacker::maybe_grow(STACK_NEEDED, NEW_STACK, || children(self));
        }
    }

    /// Gives the last node a value that its text does not spell.
    pub fn store(&mut self, value: &[u8]) {
        let tree = &mut self.tree;
        let node = tree.nodes.len() - 1;
        tree.nodes[node].tag |= tag::HAS_VALUE;

        let start = tree.value_bytes.len() as u32;
        tree.value_bytes.extend_from_slice(value);
        let end = tree.value_bytes.len() as u32;
        tree.values.push(RawValue { node: node as u32, start, end });
    }

    /// Stores a name that Python normalises, or a dotted one that is written with spaces.
    #[inline(always)]
    pub fn store_name(&mut self, name: &str, range: TextRange) {
        if name.len() != range.len().to_usize() || (!self.is_ascii && name != &self.text[range]) {
            self.store(name.as_bytes());
        }
    }

    #[inline(always)]
    pub fn identifier(&mut self, field: Field, identifier: &Identifier) {
        self.leaf(Kind::Identifier, field, 0, identifier.range);
        self.store_name(&identifier.id, identifier.range);
    }

    pub fn identifiers<'b>(&mut self, field: Field, all: impl IntoIterator<Item = &'b Identifier>) {
        for identifier in all {
            self.identifier(field, identifier);
        }
    }
}

/// The sum of the counts before each, and then that of all.
fn running_totals(counts: &[u32]) -> Vec<u32> {
    let mut totals = Vec::with_capacity(counts.len() + 1);
    let mut total = 0;
    for count in counts {
        totals.push(total);
        total += count;
    }
    totals.push(total);
    totals
}

/// The indices of `nodes`, with those of each kind together from its place in `kind_starts`.
fn sorted_by_kind(nodes: &[RawNode], kind_starts: &[u32]) -> Vec<u32> {
    let mut sorted = vec![0; nodes.len()];
    let mut next_places = kind_starts.to_vec();
    for (index, node) in nodes.iter().enumerate() {
        let place = &mut next_places[usize::from(node.kind)];
        sorted[*place as usize] = index as u32;
        *place += 1;
    }
    sorted
}
