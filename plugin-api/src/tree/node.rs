//! A node of any kind, and the ways from it to its relatives.

use super::table::{Field, Group, Kind};
use crate::abi::{self, RawNode};
use crate::file::File;
use crate::ranged::Ranged;
use crate::text::{Line, Token};
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// A node of any kind. [`Node::cast`] gives the typed view, with a method for each field.
///
/// Two nodes are equal when they are the same node; for the same code, see [`Node::same_code`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    file: &'a File,
    pub(crate) index: u32,
}

/// A typed view of a node, such as [`Call`](crate::nodes::Call). Only the SDK implements it.
pub trait View<'a>: Copy + Into<Node<'a>> {
    #[doc(hidden)]
    const KINDS: &'static [Kind];

    #[doc(hidden)]
    fn wrap(node: Node<'a>) -> Self;
}

/// Names a node without borrowing its file. Ids sort outer before inner, and in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    #[doc(hidden)]
    pub const fn from_number(number: u32) -> Self {
        Self(number)
    }

    #[doc(hidden)]
    pub const fn number(self) -> u32 {
        self.0
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn new(file: &'a File, index: u32) -> Self {
        Self { file, index }
    }

    /// Lets the table's accessors treat `Node` as they do a typed view.
    #[inline]
    pub(super) fn wrap(node: Self) -> Self {
        node
    }

    #[inline]
    pub(crate) fn raw(self) -> &'a RawNode {
        &self.file.lent.raw().nodes.as_slice()[self.index as usize]
    }

    #[inline]
    pub(crate) fn tag(self) -> u8 {
        self.raw().tag & !abi::tag::HAS_VALUE
    }

    /// The file that the node is in.
    #[inline]
    pub fn file(self) -> &'a File {
        self.file
    }

    /// An id that [`File::node`] turns back into this node.
    #[inline]
    pub fn node_id(self) -> NodeId {
        NodeId(self.index)
    }

    /// What the node is.
    #[inline]
    pub fn kind(self) -> Kind {
        Kind::from_number(self.raw().kind)
    }

    /// The field of its parent that it stands in.
    #[inline]
    pub fn field(self) -> Field {
        Field::from_number(self.raw().field)
    }

    /// The typed view, if the node is of that type: `node.cast::<Call>()`.
    #[inline]
    pub fn cast<V: View<'a>>(self) -> Option<V> {
        self.is::<V>().then(|| V::wrap(self))
    }

    /// Whether the node is of that type: `node.is::<Call>()`.
    #[inline]
    pub fn is<V: View<'a>>(self) -> bool {
        let number = self.raw().kind;
        V::KINDS.iter().any(|&kind| kind as u16 == number)
    }

    /// Whether it is a statement of any kind.
    #[inline]
    pub fn is_statement(self) -> bool {
        self.kind().group() == Group::Statement
    }

    /// Whether it is an expression of any kind.
    #[inline]
    pub fn is_expression(self) -> bool {
        self.kind().group() == Group::Expression
    }

    /// Whether it is a `case` pattern of any kind.
    #[inline]
    pub fn is_pattern(self) -> bool {
        self.kind().group() == Group::Pattern
    }

    /// Its source text, without any parentheses around it.
    #[inline]
    pub fn text(self) -> &'a str {
        self.file.slice(self)
    }

    /// The line that it starts on.
    pub fn line(self) -> Line<'a> {
        self.file.line_at(self.start())
    }

    /// Whether a line break stands in it.
    pub fn is_multiline(self) -> bool {
        self.line().full_range().end < self.end()
    }

    /// Its tokens, with comments and line breaks.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'a>> + Clone + use<'a> {
        self.file.tokens_in(self.range())
    }

    /// The node that holds this one. Only the module has none.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        let parent = self.raw().parent;
        (parent != abi::NONE).then_some(Self::new(self.file, parent))
    }

    /// Its parent, that node's parent, and so on up to the module.
    #[inline]
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The nearest ancestor of one type: `node.enclosing::<FunctionDef>()`.
    pub fn enclosing<V: View<'a>>(self) -> Option<V> {
        self.ancestors().find_map(Self::cast)
    }

    /// The node itself if it is a statement, or else the nearest one around it.
    pub fn statement(self) -> Option<Self> {
        std::iter::once(self).chain(self.ancestors()).find(|node| node.is_statement())
    }

    /// Whether `other` is this node or one of its descendants.
    #[inline]
    pub fn contains(self, other: impl Into<Self>) -> bool {
        (self.index..self.raw().after).contains(&other.into().index)
    }

    /// Its children, in source order.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { file: self.file, next: self.index + 1, end: self.raw().after }
    }

    /// Its children in one field.
    #[inline]
    pub fn children_in(self, field: Field) -> impl Iterator<Item = Self> + Clone + use<'a> {
        self.children().filter(move |child| child.raw().field == field as u8)
    }

    /// Its first child in one field.
    #[inline]
    pub fn child(self, field: Field) -> Option<Self> {
        self.children_in(field).next()
    }

    /// Everything below it, outer before inner and in source order.
    #[inline]
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'a> {
        (self.index + 1..self.raw().after).map(move |index| Self::new(self.file, index))
    }

    /// The nodes of one type below it: `function.find::<Return>()`.
    pub fn find<V: View<'a>>(self) -> impl Iterator<Item = V> + use<'a, V> {
        self.descendants().filter_map(Self::cast)
    }

    /// The parent's next child, whatever its field.
    pub fn next_sibling(self) -> Option<Self> {
        let next = self.raw().after;
        (next < self.parent()?.raw().after).then_some(Self::new(self.file, next))
    }

    /// The parent's previous child, whatever its field.
    pub fn previous_sibling(self) -> Option<Self> {
        // The node before this one is its parent, or else lies within its previous sibling.
        let parent = self.parent()?;
        let mut node = Self::new(self.file, self.index - 1);
        if node == parent {
            return None;
        }
        while node.raw().parent != parent.index {
            node = node.parent()?;
        }
        Some(node)
    }

    /// Its range with a definition's decorators, or with the parentheses around an expression.
    ///
    /// Parentheses that belong to the parent, as a call's do, are left out.
    pub fn outer_range(self) -> Range<usize> {
        if self.is_expression() || self.is_pattern() {
            self.range_with_parentheses()
        } else {
            self.first_at_sign().map_or(self.start(), |at| at.start())..self.end()
        }
    }

    /// The `@` of a definition's first decorator.
    fn first_at_sign(self) -> Option<Token<'a>> {
        let first = self.children().next()?;
        if first.field() != Field::DecoratorList {
            return None;
        }
        self.file.token_before(first.outer_range().start)
    }

    fn range_with_parentheses(self) -> Range<usize> {
        let mut range = self.range();
        let mut without_last_pair = self.range();
        while let Some(open) = self.file.token_before(range.start).filter(|token| token.is("("))
            && let Some(close) = self.file.token_after(range.end).filter(|token| token.is(")"))
        {
            without_last_pair = range;
            range = open.start()..close.end();
        }
        // In `f(x)`, the last pair is the call's. That can happen only to the sole item of a list.
        let is_in_list = matches!(
            (self.parent().map(Self::kind), self.field()),
            (Some(Kind::Call), Field::Args)
                | (Some(Kind::ClassDef), Field::Bases)
                | (Some(Kind::MatchClass), Field::Patterns)
        );
        if is_in_list
            && let Some(before) = self.file.token_before(range.start)
            && !before.is(",")
            && !before.is("(")
        {
            return without_last_pair;
        }
        range
    }

    /// Whether two nodes are the same code, whatever their spacing, quotes, comments or parentheses.
    ///
    /// The nodes may be of different files. A name that is assigned is the same as one that is read.
    pub fn same_code<'b>(self, other: impl Into<Node<'b>>) -> bool {
        let other = other.into();
        if self.size() != other.size() || !self.same_head(other) {
            return false;
        }
        let mut pairs = self.descendants().zip(other.descendants());
        pairs.all(|(a, b)| a.raw().field == b.raw().field && a.size() == b.size() && a.same_head(b))
    }

    /// The number of nodes in it, itself included.
    #[inline]
    fn size(self) -> u32 {
        self.raw().after - self.index
    }
}

/// The iterator of [`Node::children`].
#[derive(Clone)]
pub struct Children<'a> {
    file: &'a File,
    next: u32,
    end: u32,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        if self.next >= self.end {
            return None;
        }
        let child = Node::new(self.file, self.next);
        self.next = child.raw().after;
        Some(child)
    }
}

impl Ranged for Node<'_> {
    #[inline]
    fn range(&self) -> Range<usize> {
        let raw = self.raw();
        raw.start as usize..raw.end as usize
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.file, other.file)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {:?} at {:?}", self.kind().name(), self.text(), self.range())
    }
}
