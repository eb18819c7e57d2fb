//! A class's ancestry, as far as the file shows it.

use super::variable::{Binding, BindingKind, Variable};
use crate::tree::Node;
use crate::tree::nodes::{ClassDef, Name, Subscript};
use std::collections::HashSet;

/// What one file shows of a class's ancestors. Both lists have the nearest first.
struct Ancestry<'a> {
    bases: Vec<Node<'a>>,
    /// The class itself, and then the classes of the file that its bases stand for.
    classes: Vec<ClassDef<'a>>,
}

impl<'a> ClassDef<'a> {
    /// Its bases, then those of the bases that this file defines, and so on. `Base[T]` counts as `Base`.
    pub fn all_bases(self) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.ancestry().bases.into_iter()
    }

    /// The classes of this file that it inherits from, nearest first.
    pub fn superclasses(self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        self.ancestry().classes.into_iter().skip(1)
    }

    /// Whether one of [all its bases](Self::all_bases) [may refer to](Node::resolves_to) `qualified`.
    ///
    /// To follow bases into other modules, use [`Project::class`](crate::Project::class).
    pub fn inherits_from(self, qualified: &str) -> bool {
        self.all_bases().any(|base| base.resolves_to(qualified))
    }

    /// Whether its own body gives `name` a value, as a method or otherwise.
    pub fn defines(self, name: &str) -> bool {
        use BindingKind::{Annotation, Deletion};
        let Some(member) = self.member(name) else { return false };
        member.bindings().any(|binding| !matches!(binding.kind(), Annotation | Deletion))
    }

    fn member(self, name: &str) -> Option<Variable<'a>> {
        let scope = self.inner_scope()?;
        scope.lookup(name).filter(|variable| variable.scope() == scope)
    }

    fn ancestry(self) -> Ancestry<'a> {
        let mut ancestry = Ancestry { bases: Vec::new(), classes: vec![self] };
        let mut seen = HashSet::from([self.node_id()]);
        let mut next = 0;
        while let Some(&class) = ancestry.classes.get(next) {
            for base in class.bases() {
                let base = base.cast().map_or(base, Subscript::value);
                ancestry.bases.push(base);
                for definition in definitions(base) {
                    if seen.insert(definition.node_id()) {
                        ancestry.classes.push(definition);
                    }
                }
            }
            next += 1;
        }
        ancestry
    }
}

/// The classes of the file that `Name` or `Outer.Inner` may refer to.
fn definitions(node: Node<'_>) -> Vec<ClassDef<'_>> {
    let (root, attributes) = node.split_attributes();
    let Some(name) = root.cast::<Name>() else { return Vec::new() };
    let mut classes: Vec<_> = name.bindings().filter_map(defined_class).collect();
    for attribute in attributes {
        let members = classes.into_iter().filter_map(|outer| outer.member(attribute));
        classes = members.flat_map(Variable::bindings).filter_map(defined_class).collect();
    }
    classes
}

fn defined_class(binding: Binding<'_>) -> Option<ClassDef<'_>> {
    if binding.kind() != BindingKind::Class {
        return None;
    }
    binding.node().parent()?.cast()
}
