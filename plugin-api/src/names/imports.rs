//! A file's imports, read from the tree alone: nothing here builds scopes.

use crate::nodes::{Alias, BoolOp, If, ImportFrom, UnaryOp};
use crate::{Field, File, Node, Operator};
use std::borrow::Cow;

/// Whether `name` is `package` or something in it.
pub(crate) fn is_within(name: &str, package: &str) -> bool {
    name.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl File {
    /// Each name that the file imports, in source order and in whatever scope.
    pub fn imports(&self) -> impl Iterator<Item = Alias<'_>> {
        self.nodes()
    }

    /// Whether `qualified` is a builtin, or in a package that the file imports from or is part of.
    ///
    /// Where this is false, nothing in the file [resolves](Node::resolves_to) to that name or to one
    /// within it. It reads the imports once, so ask once per file.
    pub fn may_refer_to(&self, qualified: &str) -> bool {
        let package = qualified.split('.').next().unwrap_or(qualified);
        let plain = self.nodes::<crate::nodes::Import>().flat_map(|import| import.names());
        let mut modules = (plain.map(|alias| alias.name().id().into()))
            .chain(self.nodes().map(ImportFrom::absolute_module));
        modules.any(|module| is_within(&module, package))
            || is_within(self.own_name(), package)
            || package == "builtins"
            || self.lent.services().is_builtin(package)
    }

    /// Whether the file is the module `package`, or one within it.
    pub fn is_within(&self, package: &str) -> bool {
        is_within(self.module_name(), package)
    }

    /// The name that qualifies the file's own definitions.
    pub(crate) fn own_name(&self) -> &str {
        if self.module_name().is_empty() { "__main__" } else { self.module_name() }
    }
}

impl<'a> ImportFrom<'a> {
    /// The module's full name, with a relative one resolved: `app.views` for `from ..views import x`.
    ///
    /// One that leads out of the file's top package keeps its dots.
    pub fn absolute_module(self) -> Cow<'a, str> {
        let (file, level) = (self.file(), self.level());
        let module = self.module().map_or("", |module| module.id());
        if level == 0 {
            return module.into();
        }
        let is_package =
            file.path().rsplit('/').next().is_some_and(|it| it.starts_with("__init__."))
                && file.module_name() != "__init__";
        let up = |name: &'a str, _| name.rsplit_once('.').map(|(package, _)| package);
        match (usize::from(is_package)..level).try_fold(file.module_name(), up) {
            None | Some("") => (".".repeat(level) + module).into(),
            Some(package) if module.is_empty() => package.into(),
            Some(package) => format!("{package}.{module}").into(),
        }
    }
}

impl<'a> Alias<'a> {
    /// The full name of what is imported: `a.b` for `import a.b`, `from a import b` or `from a.b import *`.
    pub fn qualified_name(self) -> Cow<'a, str> {
        match self.parent().and_then(Node::cast).map(ImportFrom::absolute_module) {
            None => self.name().id().into(),
            Some(module) if self.bound_name().is_none() => module,
            Some(module) if module.ends_with('.') => {
                (module.into_owned() + self.name().id()).into()
            }
            Some(module) => format!("{module}.{}", self.name().id()).into(),
        }
    }

    /// Whether it imports `package`, or something within it.
    pub fn is_within(self, package: &str) -> bool {
        is_within(&self.qualified_name(), package)
    }

    /// The name that it binds: `a` for `import a.b`, `c` for `import a.b as c`, and none for `*`.
    pub fn bound_name(self) -> Option<&'a str> {
        self.asname().unwrap_or(self.name()).id().split('.').next().filter(|&name| name != "*")
    }

    /// What the bound name refers to: `a` for `import a.b`.
    pub(crate) fn referent(self) -> Cow<'a, str> {
        let is_plain =
            self.asname().is_none() && !self.parent().is_some_and(Node::is::<ImportFrom>);
        self.bound_name().filter(|_| is_plain).map_or_else(|| self.qualified_name(), Cow::from)
    }
}

/// The `as` imports of a file: the only way for a name to mean something that ends otherwise.
pub(crate) struct Renames {
    /// A bit for each new name, which lets nearly every other name be dismissed at once.
    sieve: [u64; 4],
    /// Each new name, with the last segment of the old one. Sorted.
    pairs: Vec<(Box<str>, Box<str>)>,
}

impl Renames {
    pub fn new(file: &File) -> Self {
        let mut renames = Self { sieve: [0; 4], pairs: Vec::new() };
        for alias in file.imports() {
            let Some(new) = alias.asname().map(|name| name.id()) else { continue };
            let old = alias.name().id().rsplit('.').next().unwrap_or_default();
            if new != old {
                let (word, bit) = Self::place(new);
                renames.sieve[word] |= bit;
                renames.pairs.push((new.into(), old.into()));
            }
        }
        renames.pairs.sort_unstable();
        renames.pairs.dedup();
        renames
    }

    #[inline]
    fn place(name: &str) -> (usize, u64) {
        let byte = |byte: Option<&u8>| byte.map_or(0, |&byte| usize::from(byte));
        let hash =
            name.len() * 67 + byte(name.as_bytes().first()) * 13 + byte(name.as_bytes().last());
        (hash / 64 % 4, 1 << (hash % 64))
    }

    /// The pairs whose new name is `name`.
    #[inline]
    pub fn of(&self, name: &str) -> &[(Box<str>, Box<str>)] {
        let (word, bit) = Self::place(name);
        if self.sieve[word] & bit == 0 {
            return &[];
        }
        let rest = &self.pairs[self.pairs.partition_point(|(new, _)| &**new < name)..];
        &rest[..rest.partition_point(|(new, _)| &**new == name)]
    }
}

impl Node<'_> {
    /// Whether the node is under `if TYPE_CHECKING:`, or the `else` of its negation, and so never runs.
    pub fn is_type_checking_only(self) -> bool {
        let is_flag = |test: Node| test.last_segments().any(|name| name == "TYPE_CHECKING");
        let is_negated = |test: Node| {
            test.cast::<UnaryOp>()
                .is_some_and(|it| it.op() == Operator::Not && is_flag(it.operand()))
        };
        let has = |test: Node, operator, operand: &dyn Fn(Node) -> bool| {
            let chain = test.cast::<BoolOp>().filter(|chain| chain.op() == operator);
            operand(test) || chain.is_some_and(|chain| chain.values().any(operand))
        };
        std::iter::once(self).chain(self.ancestors()).any(|node| {
            match (node.parent().and_then(Node::cast).map(If::test), node.field()) {
                (Some(test), Field::Body) => has(test, Operator::And, &is_flag),
                (Some(test), Field::Orelse) => has(test, Operator::Or, &is_negated),
                _ => false,
            }
        })
    }
}
