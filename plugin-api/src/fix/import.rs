//! Spells a qualified name at a place, through an import that is there or one that is added.

use super::Edit;
use super::statements::{line_break, starts_line, top};
use crate::names::{Reach, is_within};
use crate::nodes::{Alias, ImportFrom, Name};
use crate::{Binding, BindingKind, File, Fix, Kind, Node, Ranged, ScopeKind};

/// An import that would make a name available.
struct Way<'q> {
    statement: String,
    /// The name that it binds, and the qualified name that this then refers to.
    binds: (String, &'q str),
    spelling: String,
}

impl Node<'_> {
    /// How to write `qualified` in the place of this node, and a fix that makes that spelling work.
    ///
    /// ```
    /// # use prose_plugin_api::prelude::*;
    /// # fn fix(call: Call) -> Option<Fix> {
    /// call.spell("ordered_set.OrderedSet").map(|(name, fix)| fix.replace(call.func(), name))
    /// # }
    /// ```
    ///
    /// It uses an import that is sure to have run and is not shadowed, or that this node already uses.
    /// Failing that, the fix adds `from ordered_set import OrderedSet` after the docstring and
    /// `__future__` imports, or another form of import if that name is taken. It is `None` if no form
    /// will do.
    ///
    /// All but the last segment must be a module. A lone name is a builtin, or else a module.
    pub fn spell(self, qualified: &str) -> Option<(String, Fix)> {
        self.spell_preferring(qualified, false)
    }

    /// As [`spell`](Self::spell), but an import that it adds is `import module` where that is free.
    pub fn spell_dotted(self, qualified: &str) -> Option<(String, Fix)> {
        self.spell_preferring(qualified, true)
    }

    fn spell_preferring(self, qualified: &str, dotted: bool) -> Option<(String, Fix)> {
        let file = self.file();
        if qualified.split('.').any(str::is_empty) {
            return None;
        }
        if file.lent.services().is_builtin(qualified) {
            return self.spell_preferring(&format!("builtins.{qualified}"), true);
        }
        let (module, member) = qualified.rsplit_once('.').unwrap_or((qualified, ""));
        if module == "builtins" {
            let reach = self.reach(member);
            if reach.may_be_builtin && reach.bindings.is_empty() {
                return Some((member.to_owned(), Fix::new()));
            }
        }
        if module == file.own_name() {
            return self
                .is_defined_here(member, qualified)
                .then(|| (member.to_owned(), Fix::new()));
        }
        let usable =
            file.imports().filter_map(|it| Some((self.through(it, module, qualified)?, it)));
        if let Some((spelling, alias)) = usable.min_by_key(|(it, _)| it.matches('.').count()) {
            return Some((spelling, Fix::new().keep(*alias)));
        }
        let mut ways = ways(module, member, qualified);
        if (dotted || module == "builtins") && !member.is_empty() {
            ways.swap(0, 1);
        }
        let way = ways.into_iter().find(|way| self.is_free(&way.binds.0, way.binds.1))?;
        let bound = vec![(way.binds.0, way.binds.1.to_owned())];
        let (imports, is_risky) = (vec![import(file, &way.statement)?], is_deferred(file, module));
        Some((way.spelling, Fix { imports, bound, is_risky, ..Fix::new() }))
    }

    /// Whether the file's own `member` is there, and means `qualified`, when this node runs.
    fn is_defined_here(self, member: &str, qualified: &str) -> bool {
        let reach = self.reach(member);
        // A function may count on whatever its module defines outright, even further down.
        let is_outright = |binding: &Binding| {
            binding.node().statement().and_then(Node::parent) == Some(*self.file().root())
        };
        let mut scopes = std::iter::successors(Some(self.scope()), |scope| scope.parent());
        let runs_later =
            scopes.any(|it| matches!(it.kind(), ScopeKind::Function | ScopeKind::Lambda));
        let is_defined = (!reach.bindings.is_empty() && !reach.may_be_unbound)
            || (runs_later && reach.bindings.iter().any(is_outright));
        is_defined && reach.agrees(member, qualified)
    }

    /// The spelling of `qualified` that `alias` gives here, if it can be relied on.
    fn through(self, alias: Alias, module: &str, qualified: &str) -> Option<String> {
        // Most imports are of other things, and this tells so without building their names.
        let first = alias.name().id().split('.').next()?;
        let name = alias.bound_name().filter(|_| qualified.contains(first))?;
        let referent = alias.referent();
        let rest =
            qualified.strip_prefix(&*referent).filter(|_| is_within(qualified, &referent))?;
        // `import a` does not load `a.b`, though `os` does load `os.path`.
        let loads = is_within(&alias.qualified_name(), module) || module == "os.path";
        let reach = loads.then(|| self.reach(name))?;
        let reaches = reach.bindings.iter().any(|binding| binding.alias() == Some(alias));
        let has_run = if referent == alias.qualified_name() {
            reaches
        } else {
            // Any `import a.…` binds `a`, so the bindings do not tell whether this one has run.
            let block = |node: Node<'_>| (node.parent().map(Node::node_id), node.field());
            let statement = alias.parent()?;
            std::iter::once(self).chain(self.ancestors()).any(|it| block(it) == block(statement))
        };
        let is_sure = has_run
            && alias.start() < self.start()
            && !reach.may_be_unbound
            && reach.agrees(name, &referent)
            && (!alias.is_type_checking_only() || self.is_type_checking_only());
        // An optional import stays optional: code that uses it already loses nothing by using it again.
        let is_in_use = || {
            let mut names = self.find::<Name>().chain(self.cast());
            reaches && names.any(|it| it == name && it.scope() == self.scope())
        };
        (is_sure || is_in_use()).then(|| format!("{name}{rest}"))
    }

    /// Whether a new import at the top could bind `name` to `referent`, for use here and with no harm
    /// to the rest of the file.
    fn is_free(self, name: &str, referent: &str) -> bool {
        let file = self.file();
        let is_shadowed =
            self.scope().lookup(name).is_some_and(|it| it.scope().kind() != ScopeKind::Module);
        let global = file.module_scope().lookup(name);
        let mut others = global.into_iter().flat_map(|variable| variable.bindings());
        let means_it = |it: Binding| it.meaning(name).is_some_and(|meaning| meaning == referent);
        if is_shadowed || !others.all(means_it) || !self.reach(name).agrees(name, referent) {
            return false;
        }
        // Code that gets this name from the builtins or a star import must go on getting it there.
        let has_star = || name != referent && file.imports().any(|it| it.bound_name().is_none());
        let is_diverted =
            |it: Name| it.id() == name && it.variable().is_none() && !it.resolves_to(referent);
        global.is_some()
            || !(file.lent.services().is_builtin(name) || has_star())
            || !file.nodes().any(is_diverted)
    }
}

impl Reach<'_> {
    /// Whether each binding makes `name` refer to `referent`.
    ///
    /// A star import from another package is taken not to replace a name that is imported outright.
    /// One from the same package may well: `from datetime import *` has a `datetime` of its own.
    fn agrees(&self, name: &str, referent: &str) -> bool {
        let package = referent.split('.').next().unwrap_or(referent);
        self.bindings.iter().all(|binding| {
            let is_star = binding.kind() == BindingKind::StarImport;
            let meaning = binding.meaning(name);
            meaning.is_some_and(|it| it == referent || (is_star && !is_within(&it, package)))
        })
    }
}

/// Whether the file imports the package of `module`, but only within a block or after code has run.
///
/// The package may then be optional, part of a cycle, or found only once `sys.path` is set.
fn is_deferred(file: &File, module: &str) -> bool {
    let package = module.split('.').next().unwrap_or(module);
    let mut statements =
        file.imports().filter(|it| it.is_within(package)).filter_map(|it| it.parent()).peekable();
    let is_imported = statements.peek().is_some();
    let first = statements.find(|it| it.parent() == Some(*file.root()));
    let acts = |node: Node| matches!(node.kind(), Kind::Call | Kind::Subscript | Kind::AugAssign);
    first.map_or(is_imported, |first| {
        file.root().descendants().take_while(|&node| node != first).any(acts)
    })
}

/// The imports to try, best first.
fn ways<'q>(module: &'q str, member: &str, qualified: &'q str) -> Vec<Way<'q>> {
    let package = module.split('.').next().unwrap_or(module);
    let plain = Way {
        statement: format!("import {module}"),
        binds: (package.to_owned(), package),
        spelling: qualified.to_owned(),
    };
    let named = |statement, name: &str| Way {
        statement,
        binds: (name.into(), qualified),
        spelling: name.into(),
    };
    if member.is_empty() {
        let alias = format!("{module}_module");
        return vec![plain, named(format!("import {module} as {alias}"), &alias)];
    }
    let (from, alias) = (format!("from {module} import {member}"), qualified.replace('.', "_"));
    vec![named(from.clone(), member), plain, named(format!("{from} as {alias}"), &alias)]
}

/// The edit that puts `statement` after the docstring and the `__future__` imports.
fn import(file: &File, statement: &str) -> Option<Edit> {
    let is_header = |node: &Node| {
        let from = node.cast::<ImportFrom>();
        node.is_docstring() || from.is_some_and(|from| from.absolute_module() == "__future__")
    };
    let first = file.root().body().find(|node| !is_header(node))?;
    if !starts_line(first) {
        return Some((first.start()..first.start(), format!("{statement}; ")));
    }
    let is_import = matches!(first.kind(), Kind::Import | Kind::ImportFrom);
    let header = first.previous_sibling().filter(|_| !is_import);
    let at = header.map_or(top(first).start(), |header| line_break(header).end);
    Some((at..at, format!("{statement}\n")))
}
