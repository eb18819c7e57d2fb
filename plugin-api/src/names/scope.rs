//! Scopes, as Python's compiler sees them.

use crate::abi::NONE;
use crate::abi::services::RawScope;
use crate::file::File;
use crate::numbered::numbered;
use crate::tree::nodes::Identifier;
use crate::tree::{Field, Node};

numbered! {
    /// What opens a [`Scope`].
    pub enum ScopeKind: u32 {
        /// The file.
        Module = 1,
        /// A class body.
        Class = 2,
        /// A `def`, with its parameters.
        Function = 3,
        /// A `lambda`, with its parameters.
        Lambda = 4,
        /// A comprehension or generator expression, without its first iterable.
        Comprehension = 5,
        /// The type parameters of a definition, or a `type` statement.
        Annotation = 6,
    }
}

/// A stretch of code with variables of its own.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub(super) file: &'a File,
    pub(super) index: u32,
}

impl File {
    /// Every scope, outer before inner. The first is the module's.
    pub fn scopes(&self) -> impl ExactSizeIterator<Item = Scope<'_>> + Clone {
        (0..self.lent.names().scopes.len() as u32).map(|index| Scope { file: self, index })
    }

    pub(crate) fn module_scope(&self) -> Scope<'_> {
        Scope { file: self, index: 0 }
    }
}

impl<'a> Node<'a> {
    /// The scope that the node runs in.
    ///
    /// A definition, its decorators and its defaults run in the scope around it.
    pub fn scope(self) -> Scope<'a> {
        let file = self.file();
        Scope { file, index: file.lent.names().node_scopes[self.index as usize] }
    }

    /// The scope of the node's body, if it is a module, class, function, lambda or comprehension.
    pub fn inner_scope(self) -> Option<Scope<'a>> {
        let scopes = self.file().lent.names().scopes.as_slice();
        let index = scopes.partition_point(|scope| scope.node <= self.index) - 1;
        (scopes[index].node == self.index).then(|| Scope { file: self.file(), index: index as u32 })
    }
}

impl<'a> Scope<'a> {
    fn raw(self) -> &'a RawScope {
        &self.file.lent.names().scopes.as_slice()[self.index as usize]
    }

    /// What sort of scope it is.
    pub fn kind(self) -> ScopeKind {
        ScopeKind::from_number(self.raw().kind)
    }

    /// The node that opens it.
    pub fn node(self) -> Node<'a> {
        Node::new(self.file, self.raw().node)
    }

    /// The scope around it. Only the module's has none.
    pub fn parent(self) -> Option<Self> {
        (self.raw().parent != NONE).then(|| Self { index: self.raw().parent, ..self })
    }

    /// The module's name, then those of the classes and functions down to here: `app.users.User.save`.
    ///
    /// A lambda or comprehension has the name of the scope around it.
    pub fn qualified_name(self) -> String {
        let mut parts = Vec::new();
        for scope in std::iter::successors(Some(self), |scope| scope.parent()) {
            if matches!(scope.kind(), ScopeKind::Class | ScopeKind::Function) {
                let name = scope.node().child(Field::Name).and_then(Node::cast);
                parts.extend(name.map(Identifier::id));
            }
        }
        parts.push(self.file.own_name());
        parts.reverse();
        parts.join(".")
    }
}

/// Implements equality and hashing for a row of one of a file's tables.
macro_rules! identified_by_index {
    ($($type:ident),*) => {$(
        impl PartialEq for $type<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.index == other.index && std::ptr::eq(self.file, other.file)
            }
        }

        impl Eq for $type<'_> {}

        impl std::hash::Hash for $type<'_> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.index.hash(state);
            }
        }
    )*};
}

pub(super) use identified_by_index;

identified_by_index!(Scope);

impl std::fmt::Debug for Scope<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} scope in {}", self.kind(), self.qualified_name())
    }
}
