//! Nodes by their numbers, which count them outer before inner and in source order.

use prose_plugin_api::{File, Node, NodeId};

pub(super) fn number(node: Node) -> u32 {
    node.node_id().number()
}

pub(super) fn node_at(file: &File, number: u32) -> Node<'_> {
    file.node(NodeId::from_number(number))
}

/// The number after that of the node's last descendant.
pub(super) fn after(node: Node) -> u32 {
    number(node.descendants().next_back().unwrap_or(node)) + 1
}
