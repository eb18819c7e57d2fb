//! The ways from a file to its nodes.

use super::node::{Node, NodeId, View};
use super::nodes::Module;
use super::table::Kind;
use crate::file::File;

impl File {
    /// The root of the tree.
    pub fn root(&self) -> Module<'_> {
        Module::wrap(Node::new(self, 0))
    }

    /// Every node of one type, outer before inner and in source order: `file.nodes::<Call>()`.
    ///
    /// This reads an index, so it costs nothing for the nodes of other types.
    #[inline]
    pub fn nodes<'a, V: View<'a>>(&'a self) -> impl Iterator<Item = V> + use<'a, V> {
        // A type stands for one kind, or for two such as `def` and `async def`, whose lists are merged.
        let mut first = self.indices(V::KINDS[0]);
        let mut second = match V::KINDS.get(1) {
            Some(&kind) => self.indices(kind),
            None => &[],
        };
        std::iter::from_fn(move || {
            let earlier = match (first.first(), second.first()) {
                (Some(in_first), Some(in_second)) if in_second < in_first => &mut second,
                (Some(_), _) => &mut first,
                (None, _) => &mut second,
            };
            let &index = earlier.split_off_first()?;
            Some(V::wrap(Node::new(self, index)))
        })
    }

    /// Every node of one kind, for a kind that is not known until run time.
    #[inline]
    pub fn nodes_of(&self, kind: Kind) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.indices(kind).iter().map(|&index| Node::new(self, index))
    }

    #[inline]
    fn indices(&self, kind: Kind) -> &[u32] {
        let raw = self.lent.raw();
        match raw.kind_starts.as_slice().get(kind as usize..kind as usize + 2) {
            Some(&[start, end]) => &raw.by_kind.as_slice()[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The node of this file that has `id`.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(self, id.0)
    }
}
