//! What the index needs to be told about a module, and who tells it.

use super::imports::Edge;
use super::location::Location;
use super::namespace::Namespace;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Finds modules and summarises them.
pub trait Provider: Send {
    /// One part of each of `modules`, in order. The same part must always get the same answer.
    fn fetch(&mut self, part: Part, modules: &[&str]) -> Vec<(FactId, Fact)>;
}

/// The provider's number for one part of one module. Numbers should be small, as they index bits.
pub type FactId = u32;

/// What can be asked about a module. An edit that leaves a part as it was changes no answer that
/// rests on that part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Part {
    /// Whether it exists. This needs no summary.
    Presence,
    /// Its top-level names and its classes.
    Names,
    /// The modules that it imports, as [`Edge::distinct`] gives them.
    Imports,
    /// Its imports in source order, with their lines.
    ImportLines,
}

/// One part of one module.
#[derive(Clone, Debug, Default)]
pub struct Fact {
    /// Where the module is. `None` if it was not found.
    pub location: Option<Location>,
    /// For [`Part::Names`], if the module can be read.
    pub names: Option<Arc<Namespace>>,
    /// For [`Part::Imports`] and [`Part::ImportLines`], if the module can be read.
    pub imports: Option<Vec<Edge>>,
}
