//! The syntax tree, named as in CPython's `ast`.

mod declare;
mod expressions;
mod literal;
mod lookup;
mod node;
pub mod nodes;
mod operator;
mod statements;
mod table;

pub use literal::{Literal, StringPart};
pub use node::{Children, Node, NodeId, View};
pub use operator::{Context, Operator};
pub use table::{Field, Kind, KindReference, REFERENCE};
