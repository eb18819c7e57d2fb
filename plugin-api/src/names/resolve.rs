//! Qualified names: what a name, or a chain of attributes on one, refers to.

use super::scope::ScopeKind;
use super::variable::{Binding, BindingKind};
use crate::abi::services::reach;
use crate::renames::Renames;
use crate::tree::nodes::{Attribute, Identifier, Name};
use crate::tree::{Node, View};
use std::borrow::Cow;

/// What may have set a name by the time a node runs.
pub(crate) struct Reach<'a> {
    pub bindings: Vec<Binding<'a>>,
    pub may_be_unbound: bool,
    pub may_be_builtin: bool,
}

impl<'a> Reach<'a> {
    /// What `name` may refer to. A local value has no qualified name.
    fn meanings(&self, name: &str) -> impl Iterator<Item = Option<Cow<'a, str>>> {
        // All of a variable's bindings but its imports mean the same, so one can stand for a run.
        let runs = self.bindings.chunk_by(|a, b| {
            a.variable() == b.variable() && a.alias().is_none() && b.alias().is_none()
        });
        let builtin = self.may_be_builtin.then(|| Some(format!("builtins.{name}").into()));
        runs.map(move |run| run[0].meaning(name)).chain(builtin)
    }
}

impl<'a> Binding<'a> {
    /// The qualified name that this binding makes `name` refer to.
    pub(crate) fn meaning(self, name: &str) -> Option<Cow<'a, str>> {
        match self.alias() {
            Some(star) if self.kind() == BindingKind::StarImport => {
                let module = star.qualified_name();
                Some(format!("{}.{name}", module.strip_suffix('.').unwrap_or(&module)).into())
            }
            Some(alias) => Some(alias.referent()),
            None if self.variable()?.scope().kind() == ScopeKind::Module => {
                Some(format!("{}.{name}", self.file.own_name()).into())
            }
            None => None,
        }
    }
}

/// What stands before `segment`, if `qualified` ends in it. The dot is dropped.
#[inline]
fn strip_segment<'q>(qualified: &'q str, segment: &str) -> Option<&'q str> {
    // The dot is the cheaper test, and most names fail it.
    let start = qualified.len().checked_sub(segment.len())?;
    let is_segment = start == 0 || qualified.as_bytes()[start - 1] == b'.';
    if !is_segment || &qualified.as_bytes()[start..] != segment.as_bytes() {
        return None;
    }
    Some(&qualified[..start.saturating_sub(1)])
}

impl<'a> Node<'a> {
    /// Whether the node may refer to `qualified`: `call.func().resolves_to("requests.get")`.
    ///
    /// It follows imports, `as`, and Python's scoping. A builtin is `print` or `builtins.print`. What
    /// the file defines at its top level is qualified by [its name](crate::File::module_name).
    #[inline]
    pub fn resolves_to(self, qualified: &str) -> bool {
        self.could_spell(qualified).is_some_and(|(name, head)| name.may_mean(head))
    }

    /// Whether the node may refer to one of several qualified names.
    #[inline]
    pub fn resolves_to_any(self, qualified: &[impl AsRef<str>]) -> bool {
        for segment in self.last_segments() {
            for name in qualified.iter().map(AsRef::as_ref) {
                if strip_segment(name, segment).is_some() && self.resolves_to(name) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the node can refer to nothing but `qualified`. Ask this before offering a safe fix.
    ///
    /// It is false where another binding or a star import may have set the name.
    pub fn surely_resolves_to(self, qualified: &str) -> bool {
        self.could_spell(qualified).is_some_and(|(name, head)| name.surely_means(head))
    }

    /// Every qualified name that the node may refer to. A builtin is `builtins.print` here.
    ///
    /// There are none for a local value, an undefined name, or a node that is no dotted name.
    pub fn qualified_names(self) -> Vec<String> {
        let (root, attributes) = self.split_attributes();
        let Some(name) = root.cast::<Name>() else { return Vec::new() };
        let tail: String = attributes.into_iter().flat_map(|attribute| [".", attribute]).collect();
        let reach = name.reach(name.id());
        let mut names: Vec<_> =
            reach.meanings(name.id()).flatten().map(|head| head.into_owned() + &tail).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The segments that its [qualified names](Self::qualified_names) could end in: its own last
    /// name, and any that an import renames to it.
    ///
    /// This builds no scopes, so it is the key for looking a node up in a table of many names.
    #[inline]
    pub fn last_segments(self) -> impl Iterator<Item = &'a str> + use<'a> {
        let (own, renamed) = match self.cast::<Name>() {
            Some(name) => (Some(name.id()), self.renames().of(name.id())),
            None => (self.split_attribute().map(|(_, attribute)| attribute), &[][..]),
        };
        own.into_iter().chain(renamed.iter().map(|rename| &*rename.old))
    }

    #[inline]
    fn renames(self) -> &'a Renames {
        self.file().renames.get_or_init(|| {
            let imports = self.file().imports();
            Renames::new(
                imports.filter_map(|alias| Some((alias.name().id(), alias.asname()?.id()))),
            )
        })
    }

    /// The `a` of `a.b.c`, with `b` and `c`.
    pub(super) fn split_attributes(self) -> (Self, Vec<&'a str>) {
        let mut root = self;
        let mut attributes = Vec::new();
        while let Some((value, attribute)) = root.split_attribute() {
            attributes.push(attribute);
            root = value;
        }
        attributes.reverse();
        (root, attributes)
    }

    #[inline]
    fn split_attribute(self) -> Option<(Self, &'a str)> {
        let value = Self::new(self.file(), self.cast::<Attribute>()?.index + 1);
        Some((value, Identifier::wrap(Self::new(self.file(), value.raw().after)).id()))
    }

    /// The name at the root of the node and what it would have to mean, if the spelling fits.
    #[inline]
    fn could_spell(self, qualified: &str) -> Option<(Name<'a>, &str)> {
        let mut node = self;
        let mut head = qualified;
        while let Some((value, attribute)) = node.split_attribute() {
            head = strip_segment(head, attribute)?;
            node = value;
        }
        if head.is_empty() {
            // `builtins.print` is `print`.
            head = "builtins";
        }
        let name = node.cast::<Name>()?;
        name.last_segments().any(|last| strip_segment(head, last).is_some()).then_some((name, head))
    }

    pub(crate) fn reach(self, name: &str) -> Reach<'a> {
        let file = self.file();
        let (bindings, flags) = file.lent.reach(self.index, name);
        Reach {
            bindings: bindings.into_iter().map(|index| Binding { file, index }).collect(),
            may_be_unbound: flags & reach::UNBOUND != 0,
            may_be_builtin: flags & reach::BUILTIN != 0,
        }
    }
}

impl Name<'_> {
    fn may_mean(self, qualified: &str) -> bool {
        self.reach(self.id()).meanings(self.id()).any(|meaning| is_named(meaning, qualified))
    }

    fn surely_means(self, qualified: &str) -> bool {
        let reach = self.reach(self.id());
        let mut meanings = reach.meanings(self.id()).peekable();
        meanings.peek().is_some() && meanings.all(|meaning| is_named(meaning, qualified))
    }
}

fn is_named(meaning: Option<Cow<str>>, qualified: &str) -> bool {
    let Some(meaning) = meaning else { return false };
    meaning == qualified || meaning.strip_prefix("builtins.") == Some(qualified)
}
