//! A class's ancestry, as far as the file shows it.

use crate::nodes::{ClassDef, Name, Subscript};
use crate::{Binding, BindingKind, Node, Variable};
use std::collections::HashSet;

impl<'a> ClassDef<'a> {
    /// Its bases, then those of the bases that this file defines, and so on. `Base[T]` counts as `Base`.
    pub fn all_bases(self) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.ancestry().0.into_iter()
    }

    /// The classes of this file that it inherits from, nearest first.
    pub fn superclasses(self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        self.ancestry().1.into_iter().skip(1)
    }

    /// Whether one of [all its bases](Self::all_bases) [may refer to](Node::resolves_to) `qualified`.
    pub fn inherits_from(self, qualified: &str) -> bool {
        self.all_bases().any(|base| base.resolves_to(qualified))
    }

    /// Whether its own body gives `name` a value, as a method or otherwise.
    pub fn defines(self, name: &str) -> bool {
        use BindingKind::{Annotation, Deletion};
        let mut bindings = self.member(name).into_iter().flat_map(Variable::bindings);
        bindings.any(|binding| !matches!(binding.kind(), Annotation | Deletion))
    }

    fn member(self, name: &str) -> Option<Variable<'a>> {
        let scope = self.inner_scope()?;
        scope.lookup(name).filter(|variable| variable.scope() == scope)
    }

    fn ancestry(self) -> (Vec<Node<'a>>, Vec<Self>) {
        let (mut bases, mut classes, mut seen) = (Vec::new(), vec![self], HashSet::from([self]));
        let mut next = 0;
        while let Some(&class) = classes.get(next) {
            for base in class.bases().map(|it| it.cast().map_or(it, Subscript::value)) {
                classes.extend(definitions(base).into_iter().filter(|&class| seen.insert(class)));
                bases.push(base);
            }
            next += 1;
        }
        (bases, classes)
    }
}

/// The classes of the file that `Name` or `Outer.Inner` may refer to.
fn definitions(mut node: Node<'_>) -> Vec<ClassDef<'_>> {
    fn class(binding: Binding<'_>) -> Option<ClassDef<'_>> {
        binding.node().parent().filter(|_| binding.kind() == BindingKind::Class)?.cast()
    }
    let mut attributes = Vec::new();
    while let Some((value, attribute)) = node.split_attribute() {
        attributes.push(attribute);
        node = value;
    }
    let roots = node.cast().into_iter().flat_map(Name::bindings).filter_map(class).collect();
    attributes.into_iter().rfold(roots, |outer: Vec<ClassDef>, attribute| {
        let members = outer.into_iter().filter_map(|outer| outer.member(attribute));
        members.flat_map(Variable::bindings).filter_map(class).collect()
    })
}
