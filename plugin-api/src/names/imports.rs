//! A file's imports, read from the tree alone: nothing here builds scopes.

use crate::file::File;
use crate::tree::nodes::{Alias, BoolOp, If, Import, ImportFrom, UnaryOp};
use crate::tree::{Field, Node, Operator};
use std::borrow::Cow;

/// Whether `name` is `package` or something in it.
pub(crate) fn is_within(name: &str, package: &str) -> bool {
    // The dot is the cheaper test, and most names fail it.
    name.as_bytes().get(package.len()).is_none_or(|&next| next == b'.') && name.starts_with(package)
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
        let mut plain_imports = self.nodes::<Import>().flat_map(Import::names);
        let mut from_imports = self.nodes::<ImportFrom>();
        plain_imports.any(|alias| is_within(alias.name().id(), package))
            || from_imports.any(|import| is_within(&import.absolute_module(), package))
            || is_within(self.own_name(), package)
            || package == "builtins"
            || self.lent.services().is_builtin(package)
    }

    /// Whether the file is the module `package`, or one within it.
    pub fn is_within(&self, package: &str) -> bool {
        is_within(self.module_name(), package)
    }

    /// The package that a relative import with `level` dots starts from.
    fn package_at(&self, level: usize) -> Option<&str> {
        let file_name = self.path().rsplit('/').next().unwrap_or_default();
        let is_package = file_name.starts_with("__init__.") && self.module_name() != "__init__";
        let mut package = self.module_name();
        for _ in usize::from(is_package)..level {
            package = package.rsplit_once('.')?.0;
        }
        (!package.is_empty()).then_some(package)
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
        let level = self.level();
        let module = self.module().map_or("", |module| module.id());
        if level == 0 {
            return module.into();
        }
        match self.file().package_at(level) {
            None => (".".repeat(level) + module).into(),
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
        match self.bound_name() {
            Some(top_package) if is_plain => top_package.into(),
            _ => self.qualified_name(),
        }
    }
}

impl Node<'_> {
    /// Whether the node is under `if TYPE_CHECKING:`, or the `else` of its negation, and so never runs.
    pub fn is_type_checking_only(self) -> bool {
        is_for_type_checkers(self) || self.ancestors().any(is_for_type_checkers)
    }
}

/// Whether a statement stands right in a branch that only a type checker takes.
fn is_for_type_checkers(statement: Node) -> bool {
    let Some(branch) = statement.parent().and_then(Node::cast::<If>) else { return false };
    match statement.field() {
        Field::Body => has_operand(branch.test(), Operator::And, is_flag),
        Field::Orelse => has_operand(branch.test(), Operator::Or, is_negated_flag),
        _ => false,
    }
}

/// Whether `test`, or one of the operands that `operator` joins in it, `fits`.
fn has_operand(test: Node, operator: Operator, fits: fn(Node) -> bool) -> bool {
    match test.cast::<BoolOp>() {
        Some(chain) => chain.op() == operator && chain.values().any(fits),
        None => fits(test),
    }
}

fn is_flag(test: Node) -> bool {
    test.last_segments().any(|name| name == "TYPE_CHECKING")
}

fn is_negated_flag(test: Node) -> bool {
    test.cast::<UnaryOp>().is_some_and(|it| it.op() == Operator::Not && is_flag(it.operand()))
}
