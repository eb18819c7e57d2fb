//! The syntax tree, named as in CPython's `ast`.

mod declare;
mod expressions;
mod literal;
mod node;
pub mod nodes;
mod operator;
mod statements;

pub(crate) use declare::numbered;
pub use declare::{KindReference, View};
pub use literal::{Literal, StringPart};
pub use node::{Children, Node, NodeId};
pub use operator::{Context, Operator};
pub use table::{Field, Kind, REFERENCE};

mod table;
