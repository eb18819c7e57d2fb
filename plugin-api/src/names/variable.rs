//! Variables, the places that bind them, and the places that read them.

use super::scope::{Scope, identified_by_index};
use crate::abi::NONE;
use crate::abi::services::{RawBinding, RawVariable};
use crate::file::File;
use crate::numbered::numbered;
use crate::ranged::Ranged;
use crate::tree::nodes::{Alias, Identifier, Name};
use crate::tree::{Field, Kind, Node, View};
use std::collections::HashSet;
use std::fmt;

numbered! {
    /// How a [`Binding`] binds its name.
    pub enum BindingKind: u32 {
        /// `x = 1`, `x: int = 1` or `x, y = pair`
        Assignment = 1,
        /// `x += 1`
        Augmented = 2,
        /// `x := 1`
        Walrus = 3,
        /// `for x in …`, as a statement or in a comprehension.
        Loop = 4,
        /// `with … as x`
        With = 5,
        /// `except … as x`
        Exception = 6,
        /// A name in a `case` pattern.
        Capture = 7,
        /// A parameter of a function or lambda.
        Parameter = 8,
        /// `def x`
        Function = 9,
        /// `class x`
        Class = 10,
        /// `import x` or `from … import x`
        Import = 11,
        /// `from … import *`, which may bind any name and belongs to no variable.
        StarImport = 12,
        /// `type x = …`
        TypeAlias = 13,
        /// The `T` of `def f[T]`.
        TypeParameter = 14,
        /// `x: int`, which gives no value.
        Annotation = 15,
        /// `global x` or `nonlocal x`, which gives no value.
        Declaration = 16,
        /// `del x`
        Deletion = 17,
    }
}

/// One name of one [`Scope`].
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub(super) file: &'a File,
    pub(super) index: u32,
}

/// One place that binds a name. Its range is that of the name.
#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub(super) file: &'a File,
    pub(super) index: u32,
}

identified_by_index!(Variable, Binding);

impl File {
    /// Whether any scope of the file has a variable of this name. Star imports do not count.
    pub fn binds(&self, name: &str) -> bool {
        struct Bound(HashSet<String>);
        let bound = self.memo(|| {
            let variables = self.scopes().flat_map(Scope::variables);
            Bound(variables.map(|variable| variable.name().to_owned()).collect())
        });
        bound.0.contains(name)
    }
}

impl<'a> Scope<'a> {
    /// Its own variables, in the order of their first bindings.
    pub fn variables(self) -> impl ExactSizeIterator<Item = Variable<'a>> + Clone + use<'a> {
        let all = self.file.lent.names().variables.as_slice();
        let start = all.partition_point(|variable| variable.scope < self.index) as u32;
        let end = all.partition_point(|variable| variable.scope <= self.index) as u32;
        (start..end).map(move |index| Variable { file: self.file, index })
    }

    /// The variable that `name` stands for here, be it of this scope or of one around it.
    pub fn lookup(self, name: &str) -> Option<Variable<'a>> {
        let index = self.file.lent.lookup(self.index, name);
        (index != NONE).then_some(Variable { file: self.file, index })
    }
}

impl<'a> Name<'a> {
    /// The variable that the name stands for. A builtin or an undefined name has none.
    pub fn variable(self) -> Option<Variable<'a>> {
        self.scope().lookup(self.id())
    }

    /// The bindings that may have given the name its value here.
    ///
    /// Those that a later one is sure to replace are left out, as are those that cannot have run yet.
    pub fn bindings(self) -> impl ExactSizeIterator<Item = Binding<'a>> + Clone + use<'a> {
        self.reach(self.id()).bindings.into_iter()
    }
}

impl<'a> Variable<'a> {
    fn raw(self) -> &'a RawVariable {
        &self.file.lent.names().variables.as_slice()[self.index as usize]
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        Binding { file: self.file, index: self.raw().start }.name()
    }

    /// The scope that owns it.
    pub fn scope(self) -> Scope<'a> {
        Scope { file: self.file, index: self.raw().scope }
    }

    /// Every place that binds, declares or deletes it, in source order and in whatever scope.
    pub fn bindings(self) -> impl ExactSizeIterator<Item = Binding<'a>> + Clone + use<'a> {
        (self.raw().start..self.raw().end).map(move |index| Binding { file: self.file, index })
    }

    /// Every place that reads it, in source order and in whatever scope. `x += 1` is one.
    pub fn references(self) -> impl ExactSizeIterator<Item = Name<'a>> + Clone + use<'a> {
        let nodes = self.file.lent.references(self.index).iter();
        nodes.map(move |&index| Name::wrap(Node::new(self.file, index)))
    }
}

impl<'a> Binding<'a> {
    fn raw(self) -> &'a RawBinding {
        &self.file.lent.names().bindings.as_slice()[self.index as usize]
    }

    /// How it binds.
    pub fn kind(self) -> BindingKind {
        BindingKind::from_number(self.raw().kind)
    }

    /// The [`Name`] or [`Identifier`] that spells it. Its parent is the definition, parameter or alias.
    pub fn node(self) -> Node<'a> {
        Node::new(self.file, self.raw().node)
    }

    /// The variable that it binds. A star import has none.
    pub fn variable(self) -> Option<Variable<'a>> {
        let index = self.raw().variable;
        (index != NONE).then_some(Variable { file: self.file, index })
    }

    /// The `value` of `x = value`, `x: T = value` or `x := value`, or that of `x, y = value, other`.
    pub fn value(self) -> Option<Node<'a>> {
        if let Some(value) = assigned_value(self.node()) {
            return Some(value);
        }
        let targets = self.node().parent().filter(is_flat_sequence)?;
        let values = assigned_value(targets).filter(is_flat_sequence)?;
        let position = targets.children().position(|target| target == self.node())?;
        values.children().nth(position)
    }

    pub(crate) fn alias(self) -> Option<Alias<'a>> {
        self.node().parent()?.cast()
    }

    fn name(self) -> &'a str {
        let node = self.node();
        let id = node.cast().map(Name::id).or_else(|| node.cast().map(Identifier::id));
        id.and_then(|id| id.split('.').next()).unwrap_or_default()
    }
}

/// The value of the assignment that `target` is a whole target of.
fn assigned_value(target: Node<'_>) -> Option<Node<'_>> {
    let parent = target.parent()?;
    match parent.kind() {
        Kind::Assign | Kind::AnnAssign | Kind::NamedExpr => parent.child(Field::Value),
        _ => None,
    }
}

/// Whether a node is a tuple or a list whose items can be counted.
fn is_flat_sequence(node: &Node) -> bool {
    matches!(node.kind(), Kind::Tuple | Kind::List)
        && node.children().all(|item| item.kind() != Kind::Starred)
}

impl Ranged for Binding<'_> {
    fn range(&self) -> std::ops::Range<usize> {
        self.node().range()
    }
}

impl fmt::Debug for Variable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} of {:?}", self.name(), self.scope())
    }
}

impl fmt::Debug for Binding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} of {:?} at {:?}", self.kind(), self.name(), self.range())
    }
}
