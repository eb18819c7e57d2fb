//! What Python has without any source to read: its builtin classes, and the names of its modules.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

const TABLE: &str = include_str!("native.txt");

/// A class that is built in, or a special form of `typing` that serves as a base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NativeClass {
    bases: &'static str,
    members: &'static str,
}

impl NativeClass {
    /// The class with this qualified name: `builtins.ValueError`.
    pub fn named(name: &str) -> Option<Self> {
        static CLASSES: LazyLock<FxHashMap<&str, NativeClass>> =
            LazyLock::new(|| TABLE.lines().skip(2).filter_map(parse_row).collect());
        CLASSES.get(name).copied()
    }

    /// The qualified names of its bases, without `object`.
    pub fn bases(self) -> impl Iterator<Item = &'static str> {
        self.bases.split_whitespace()
    }

    pub fn defines(self, member: &str) -> bool {
        self.members.split_whitespace().any(|name| name == member)
    }
}

fn parse_row(row: &'static str) -> Option<(&'static str, NativeClass)> {
    let (name, rest) = row.split_once(':')?;
    let (bases, members) = rest.split_once('|').unwrap_or((rest, ""));
    Some((name, NativeClass { bases, members }))
}

/// Whether a qualified name starts with that of a module of the standard library.
pub(super) fn is_standard_library(name: &str) -> bool {
    static MODULES: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| TABLE.lines().nth(1).unwrap_or_default().split(' ').collect());
    MODULES.contains(name.split('.').next().unwrap_or(name))
}
