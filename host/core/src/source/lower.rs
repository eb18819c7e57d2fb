//! Flattens the parser's tree into the pre-order array that rules read.

use super::Source;
use prose_plugin_api::abi::{self, RawNode, RawValue, tag};
use prose_plugin_api::{Field, Kind};
use ruff_python_ast::{Identifier, Mod};
use ruff_text_size::{TextRange, TextSize};

/// The arrays of [`abi::RawFile`].
#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<RawNode>,
    pub by_kind: Vec<u32>,
    pub kind_starts: Vec<u32>,
    pub values: Vec<RawValue>,
    pub value_bytes: Vec<u8>,
    pub depth: usize,
}

pub(super) struct Lowering<'a> {
    pub text: &'a str,
    /// Most files are ASCII with LF endings, and can skip comparing values with their spelling.
    pub is_ascii: bool,
    pub has_cr: bool,
    tree: Tree,
    parent: u32,
    depth: usize,
    too_deep: Option<usize>,
}

/// Returns the tree, or the offset where it gets too deep.
pub(super) fn lower(text: &str, module: &Mod, token_count: usize) -> Result<Tree, usize> {
    let mut lowering = Lowering {
        text,
        is_ascii: text.is_ascii(),
        has_cr: memchr::memchr(b'\r', text.as_bytes()).is_some(),
        tree: Tree { nodes: Vec::with_capacity(token_count), ..Tree::default() },
        parent: abi::NONE,
        depth: 0,
        too_deep: None,
    };
    let body = module.as_module().map_or(&[][..], |module| &module.body);
    let whole = TextRange::up_to(TextSize::of(text));
    lowering.node(Kind::Module, Field::Root, 0, whole, |this| this.statements(Field::Body, body));
    match lowering.too_deep {
        Some(offset) => Err(offset),
        None => Ok(indexed(lowering.tree)),
    }
}

/// Sorts the nodes by kind, by counting.
fn indexed(mut tree: Tree) -> Tree {
    let mut next = [0u32; Kind::ALL.len() + 2];
    for node in &tree.nodes {
        next[usize::from(node.kind) + 1] += 1;
    }
    for kind in 1..next.len() {
        next[kind] += next[kind - 1];
    }
    tree.kind_starts = next.to_vec();
    tree.by_kind = vec![0; tree.nodes.len()];
    for (index, node) in (0..).zip(&tree.nodes) {
        let slot = &mut next[usize::from(node.kind)];
        tree.by_kind[*slot as usize] = index;
        *slot += 1;
    }
    tree
}

impl Lowering<'_> {
    #[inline(always)]
    pub fn leaf(&mut self, kind: Kind, field: Field, tag: u8, range: TextRange) {
        let after = self.tree.nodes.len() as u32 + 1;
        let (start, end) = (range.start().into(), range.end().into());
        let (kind, field, parent) = (kind as u16, field as u8, self.parent);
        self.tree.nodes.push(RawNode { kind, field, tag, start, end, parent, after });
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
        self.leaf(kind, field, tag, range);
        let outer = std::mem::replace(&mut self.parent, index as u32);
        self.depth += 1;
        if self.depth <= SHALLOW {
            children(self);
        } else {
            let mut children = Some(children);
            self.deep(range, &mut |this| children.take().map_or((), |children| children(this)));
        }
        self.depth -= 1;
        self.parent = outer;
        self.tree.nodes[index].after = self.tree.nodes.len() as u32;
    }

    #[cold]
    fn deep(&mut self, range: TextRange, children: &mut dyn FnMut(&mut Self)) {
        self.tree.depth = self.tree.depth.max(self.depth);
        if self.depth > Source::MAX_DEPTH {
            self.too_deep.get_or_insert(range.start().into());
        } else {
            stacker::maybe_grow(128 << 10, 4 << 20, || children(self));
        }
    }

    /// Gives the last node a value that its text does not spell.
    pub fn store(&mut self, value: &[u8]) {
        let tree = &mut self.tree;
        let (node, start) = (tree.nodes.len() - 1, tree.value_bytes.len() as u32);
        tree.nodes[node].tag |= tag::HAS_VALUE;
        tree.value_bytes.extend_from_slice(value);
        tree.values.push(RawValue { node: node as u32, start, end: tree.value_bytes.len() as u32 });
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
        all.into_iter().for_each(|identifier| self.identifier(field, identifier));
    }
}

/// Up to this depth the stack needs no watching.
const SHALLOW: usize = 32;
