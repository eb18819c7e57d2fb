//! Spells a qualified name at a place, through an import that is there or one that is added.

use super::builder::Fix;
use super::import_place::ImportPlace;
use crate::file::File;
use crate::names::{Binding, BindingKind, Reach, ScopeKind, is_within};
use crate::ranged::Ranged;
use crate::tree::Node;
use crate::tree::nodes::{Alias, Module, Name};
use std::cell::RefCell;
use std::collections::HashMap;

/// An import that would make a name available.
struct Way<'q> {
    statement: String,
    /// The name that it binds, and the qualified name that this then refers to.
    binds: (String, &'q str),
    spelling: String,
}

impl<'q> Way<'q> {
    /// An import that binds `name` to `qualified` itself.
    fn named(statement: String, name: &str, qualified: &'q str) -> Self {
        Self { statement, binds: (name.to_owned(), qualified), spelling: name.to_owned() }
    }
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
    /// Failing that, the fix adds `from ordered_set import OrderedSet`, or another form of import if
    /// that name is taken. It is `None` if no form will do. The import goes below the docstring,
    /// `__future__` imports, and set-up code that later imports rely on, such as `sys.path.insert(…)`.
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
        let place = ImportPlace::find(self, &way.binds.0)?;
        let mut fix = Fix::new();
        fix.imports.push(place.edit(&way.statement));
        fix.bound.push((way.binds.0, way.binds.1.to_owned()));
        fix.is_risky = place.may_be_too_early(self, module);
        Some((way.spelling, fix))
    }

    /// Whether the file's own `member` is there, and means `qualified`, when this node runs.
    fn is_defined_here(self, member: &str, qualified: &str) -> bool {
        let reach = self.reach(member);
        let mut scopes = std::iter::successors(Some(self.scope()), |scope| scope.parent());
        let runs_later =
            scopes.any(|it| matches!(it.kind(), ScopeKind::Function | ScopeKind::Lambda));
        // A function may count on whatever its module defines outright, even further down.
        let is_defined = (!reach.bindings.is_empty() && !reach.may_be_unbound)
            || (runs_later && reach.bindings.iter().any(is_top_level));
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
            let statement = alias.parent()?;
            std::iter::once(self).chain(self.ancestors()).any(|it| share_a_block(it, statement))
        };
        let is_sure = has_run
            && alias.start() < self.start()
            && !reach.may_be_unbound
            && reach.agrees(name, &referent)
            && (!alias.is_type_checking_only() || self.is_type_checking_only());
        // An optional import stays optional: code that uses it already loses nothing by using it again.
        let is_usable = is_sure || (reaches && self.uses_name(name));
        is_usable.then(|| format!("{name}{rest}"))
    }

    /// Whether this node has `name` in it, in its own scope.
    fn uses_name(self, name: &str) -> bool {
        let mut names = self.find::<Name>().chain(self.cast());
        names.any(|it| it == name && it.scope() == self.scope())
    }

    /// Whether a new import at the top could bind `name` to `referent`, for use here and with no harm
    /// to the rest of the file.
    fn is_free(self, name: &str, referent: &str) -> bool {
        let file = self.file();
        let is_shadowed =
            self.scope().lookup(name).is_some_and(|it| it.scope().kind() != ScopeKind::Module);
        let global = file.module_scope().lookup(name);
        let mut others = global.into_iter().flat_map(|variable| variable.bindings());
        if is_shadowed
            || !others.all(|it| it.meaning(name).is_some_and(|meaning| meaning == referent))
            || !self.reach(name).agrees(name, referent)
        {
            return false;
        }
        // Code that gets this name from the builtins or a star import must go on getting it there.
        global.is_some() || !would_hide_another_meaning(file, name, referent)
    }
}

fn is_top_level(binding: &Binding) -> bool {
    let owner = binding.node().statement().and_then(Node::parent);
    owner.is_some_and(Node::is::<Module>)
}

fn share_a_block(first: Node, second: Node) -> bool {
    first.parent().map(Node::node_id) == second.parent().map(Node::node_id)
        && first.field() == second.field()
}

/// Whether the file gets `name` from the builtins or a star import, as something other than `referent`.
///
/// It reads every name of the file, so the answer is kept for the next fix.
fn would_hide_another_meaning(file: &File, name: &str, referent: &str) -> bool {
    #[derive(Default)]
    struct Answers(RefCell<HashMap<(String, String), bool>>);
    let answers = file.memo(Answers::default);
    let key = (name.to_owned(), referent.to_owned());
    if let Some(&answer) = answers.0.borrow().get(&key) {
        return answer;
    }
    let has_star = name != referent && file.imports().any(|alias| alias.bound_name().is_none());
    let answer = (has_star || file.lent.services().is_builtin(name))
        && file
            .nodes::<Name>()
            .any(|it| it == name && it.variable().is_none() && !it.resolves_to(referent));
    answers.0.borrow_mut().insert(key, answer);
    answer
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

/// The imports to try, best first.
fn ways<'q>(module: &'q str, member: &str, qualified: &'q str) -> Vec<Way<'q>> {
    let package = module.split('.').next().unwrap_or(module);
    let plain = Way {
        statement: format!("import {module}"),
        binds: (package.to_owned(), package),
        spelling: qualified.to_owned(),
    };
    if member.is_empty() {
        let alias = format!("{module}_module");
        return vec![plain, Way::named(format!("import {module} as {alias}"), &alias, qualified)];
    }
    let from = format!("from {module} import {member}");
    let alias = qualified.replace('.', "_");
    let renamed = Way::named(format!("{from} as {alias}"), &alias, qualified);
    vec![Way::named(from, member, qualified), plain, renamed]
}
