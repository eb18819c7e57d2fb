//! Lays out a file's nodes and tokens as columns, which Python reads without unpacking them.

use crate::offsets::Offsets;
use prose_plugin_api::nodes::{AugAssign, BinOp, BoolOp, UnaryOp};
use prose_plugin_api::{File, Kind, Node, NodeId, Ranged};

const NO_PARENT: u32 = u32::MAX;

/// The node that Python knows by `number`.
pub fn node(file: &File, number: u32) -> Node<'_> {
    file.node(NodeId::from_number(number))
}

pub fn number<'a>(node: impl Into<Node<'a>>) -> u32 {
    node.into().node_id().number()
}

pub fn numbers<'a>(nodes: impl IntoIterator<Item = impl Into<Node<'a>>>) -> Vec<u32> {
    nodes.into_iter().map(number).collect()
}

/// The start, end, parent and index after the last descendant of each node in 32 bits, and then
/// its kind, field and detail in 8. `prose_host/_tree.py` reads them.
pub fn nodes(file: &File) -> Vec<u8> {
    let offsets = Offsets::of(file);
    let count = after(*file.root()) as usize;
    let mut bytes = Vec::with_capacity(19 * count + file.text().len());
    bytes.resize(19 * count, 0);

    let (wide, narrow) = bytes.split_at_mut(16 * count);
    let (wide, _) = wide.as_chunks_mut::<4>();
    for index in 0..count {
        let node = node(file, index as u32);
        let (start, end) = offsets.character_range(node);
        wide[index] = (start as u32).to_ne_bytes();
        wide[count + index] = (end as u32).to_ne_bytes();
        wide[2 * count + index] = node.parent().map_or(NO_PARENT, number).to_ne_bytes();
        wide[3 * count + index] = after(node).to_ne_bytes();
        narrow[index] = node.kind() as u8;
        narrow[count + index] = node.field() as u8;
        narrow[2 * count + index] = detail(node);
    }
    bytes
}

fn after(node: Node) -> u32 {
    number(node.descendants().next_back().unwrap_or(node)) + 1
}

/// The number of a node's operator or context.
fn detail(node: Node) -> u8 {
    let operator = match node.kind() {
        Kind::AugAssign => node.cast().map(AugAssign::op),
        Kind::BinOp => node.cast().map(BinOp::op),
        Kind::BoolOp => node.cast().map(BoolOp::op),
        Kind::UnaryOp => node.cast().map(UnaryOp::op),
        _ => return node.ctx().map_or(0, |context| context as u8),
    };
    operator.map_or(0, |operator| operator as u8)
}

/// The start and end of each token in 32 bits, and then its kind in 8.
pub fn tokens(file: &File) -> Vec<u8> {
    let offsets = Offsets::of(file);
    let mut bytes = Vec::new();
    for token in file.tokens() {
        bytes.extend((offsets.to_characters(token.start()) as u32).to_ne_bytes());
    }
    for token in file.tokens() {
        bytes.extend((offsets.to_characters(token.end()) as u32).to_ne_bytes());
    }
    bytes.extend(file.tokens().map(|token| token.kind() as u8));
    bytes
}
