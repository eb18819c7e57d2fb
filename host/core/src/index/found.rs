//! Where following a name has led.

use super::location::is_within;
use super::modules::ModuleId;
use super::native::NativeClass;
use prose_plugin_api::{Definition, DefinitionKind};

/// A name has no more meanings than this. Branches can double them at every step.
const MOST_MEANINGS: usize = 32;

/// One thing that a name may stand for.
#[derive(Clone, Debug, Default)]
pub(super) struct Found {
    /// Its name is empty for a value that has no qualified name.
    pub definition: Definition,
    /// Where its bases and members are, if it is a class.
    pub class: Option<ClassId>,
    /// The first name on the way that is more than an import: an assignment, or an inherited member.
    pub own_name: Option<String>,
    /// It is a class method that returns a new subclass of its class.
    pub is_subclasser: bool,
    /// The way led through a member that a class only inherits.
    pub is_inherited: bool,
    /// The way led through an `except` clause.
    pub is_fallback: bool,
    /// The way ended at a star import from a module that cannot be read.
    pub is_guess: bool,
    /// The way ended at an extension module.
    pub is_compiled: bool,
    /// The way ended in the standard library.
    pub is_standard: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ClassId {
    /// A position among the classes of a module.
    Source(ModuleId, u32),
    Native(NativeClass),
}

impl Found {
    pub fn new(kind: DefinitionKind, module: &str, name: impl Into<String>) -> Self {
        let mut found = Self::default();
        found.definition.kind = kind;
        found.definition.module = module.to_owned();
        found.definition.name = name.into();
        found
    }

    pub fn unknown(name: impl Into<String>) -> Self {
        Self::new(DefinitionKind::Unknown, "", name)
    }

    /// A parameter, say.
    pub fn nameless() -> Self {
        Self::default()
    }

    pub fn name(&self) -> &str {
        &self.definition.name
    }

    pub fn is_nameless(&self) -> bool {
        self.name().is_empty()
    }

    pub fn is_unknown(&self) -> bool {
        self.definition.kind == DefinitionKind::Unknown
    }

    /// Records that the way here led through `name`, before any name that is recorded already.
    pub fn reached_through(&mut self, name: &str) {
        if self.name() != name && !self.definition.via.iter().any(|known| known == name) {
            self.definition.via.insert(0, name.to_owned());
        }
    }

    /// As [`reached_through`](Self::reached_through), for a name that is more than an import.
    pub fn known_as(&mut self, name: &str) {
        self.reached_through(name);
        self.own_name = Some(name.to_owned());
    }

    /// The name by which code must reach it to count as a use of the name that was followed.
    ///
    /// After `text = str`, a use of `text` is one of `str`, but not the other way round.
    pub fn identity(&self) -> &str {
        self.own_name.as_deref().unwrap_or(self.name())
    }

    /// Whether the way led through `name`, or ended there.
    pub fn passes(&self, name: &str) -> bool {
        self.names().any(|step| step == name)
    }

    /// Whether the way led into the module or class `outer`.
    pub fn passes_within(&self, outer: &str) -> bool {
        !self.is_inherited && self.names().any(|step| is_within(step, outer))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.definition.via.iter().map(String::as_str).chain([self.name()])
    }
}

/// Joins the ways that have led to the same thing.
pub(super) fn distinct(all: Vec<Found>) -> Vec<Found> {
    if all.len() < 2 {
        return all;
    }
    let mut kept: Vec<Found> = Vec::new();
    for found in all {
        let same = kept.iter_mut().find(|it| it.name() == found.name() && it.class == found.class);
        if let Some(same) = same {
            same.is_fallback &= found.is_fallback;
            same.is_guess &= found.is_guess;
            for name in found.definition.via {
                if !same.passes(&name) {
                    same.definition.via.push(name);
                }
            }
        } else if kept.len() < MOST_MEANINGS {
            kept.push(found);
        } else {
            kept[MOST_MEANINGS - 1] = Found::nameless();
        }
    }
    kept
}
