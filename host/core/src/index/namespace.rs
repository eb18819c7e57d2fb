//! What a module's names stand for, as far as its own text says.

use super::location::ModulePath;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A module's top-level names once it has run, and its classes.
///
/// It holds no positions, so an edit within a function leaves it as it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Namespace {
    /// Sorted by name.
    pub(super) names: Vec<(Box<str>, Lookup)>,
    /// In source order.
    pub(super) stars: Vec<Star>,
    /// Its `__all__`, if it has one.
    pub(super) exports: Option<Exports>,
    pub(super) classes: Vec<Class>,
    /// The right-hand sides of assignments such as `Base = orm.Model`.
    pub(super) aliases: Vec<Reference>,
}

/// One `from … import *`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Star {
    pub module: ModulePath,
    /// It stands in a block, and so may not run.
    pub is_conditional: bool,
    /// It stands in an `except` clause.
    pub is_fallback: bool,
}

/// All that may have set one name at one point of the code.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Lookup {
    pub choices: Vec<Choice>,
    /// Positions in [`Namespace::stars`].
    pub stars: Range<u32>,
}

/// One binding that may have set a name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Choice {
    pub value: Value,
    /// How many star imports stand before it. Any later one may replace it.
    pub stars_before: u32,
    /// It stands in an `except` clause.
    pub is_fallback: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Value {
    /// A module, or a member of one.
    Import(ModulePath, Option<Box<str>>),
    /// A position in [`Namespace::classes`].
    Class(u32),
    Function,
    /// A class method that returns a new subclass of its class: `type(name, (cls,), members)`.
    Subclasser,
    Variable,
    /// An annotation with no value, which defines a name only in a stub.
    Declared,
    /// `name = other`, with a position in [`Namespace::aliases`].
    Alias(u32),
    /// `name = other[…]`, likewise.
    Subscripted(u32),
    /// An alias that has no qualified name of its own.
    LocalAlias(u32),
    /// Any other value that has no qualified name.
    Local,
}

/// A name as it is read at one point of the code, with any attributes on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Reference {
    pub name: Box<str>,
    pub lookup: Lookup,
    pub attributes: Vec<Box<str>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Class {
    /// Its name within the module: `Outer.Inner`.
    pub name: Box<str>,
    pub bases: Vec<Base>,
    /// Sorted by name.
    pub members: Vec<(Box<str>, Lookup)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Base {
    /// `orm.Model`, or `orm.Model[T]`.
    Named(Reference),
    /// The result of calling this.
    Called(Reference),
    /// Any other expression.
    Computed,
}

/// What `__all__` lists.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Exports {
    /// Sorted.
    pub names: Vec<Box<str>>,
    /// Other lists that are added to it, such as `models.__all__`.
    pub lists: Vec<Reference>,
    /// Code adds to it in a way that cannot be followed.
    pub is_open: bool,
}

impl Namespace {
    /// All that may have set a top-level name once the module has run.
    pub(super) fn lookup(&self, name: &str) -> Lookup {
        match find(&self.names, name) {
            Some(lookup) => lookup.clone(),
            None => Lookup { choices: Vec::new(), stars: 0..self.stars.len() as u32 },
        }
    }
}

impl Class {
    /// What the class's own body binds `name` to. In a stub, an annotation is enough.
    pub fn member(&self, name: &str, is_stub: bool) -> Option<&Lookup> {
        let lookup = find(&self.members, name)?;
        let has_value = lookup.choices.iter().any(|choice| choice.value != Value::Declared);
        (has_value || is_stub).then_some(lookup)
    }

    /// What the class's own body binds or annotates under `name`.
    pub fn declared(&self, name: &str) -> Option<&Lookup> {
        find(&self.members, name)
    }
}

fn find<'a>(sorted: &'a [(Box<str>, Lookup)], name: &str) -> Option<&'a Lookup> {
    let position = sorted.binary_search_by(|(other, _)| (**other).cmp(name)).ok()?;
    Some(&sorted[position].1)
}
