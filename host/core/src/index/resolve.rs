//! Follows a name through imports, re-exports, star imports and aliases to its definition.

use super::found::{ClassId, Found, distinct};
use super::location::{Location, ModulePath, Origin};
use super::modules::{ModuleId, Reader};
use super::namespace::{Lookup, Namespace, Reference, Value};
use super::native::{NativeClass, is_standard_library};
use super::trail::{Step, Trail};
use crate::names::is_builtin;
use prose_plugin_api::DefinitionKind;
use std::sync::Arc;

/// Follows names for one question.
pub(super) struct Resolver<'a, 'r> {
    pub reader: &'a mut Reader<'r>,
    pub trail: Trail<'a>,
}

/// A module that has been read.
pub(super) struct Module {
    pub id: ModuleId,
    pub name: Arc<str>,
    pub location: Location,
    pub namespace: Arc<Namespace>,
}

impl Module {
    /// Something that this module defines.
    fn definition(&self, kind: DefinitionKind, qualified: String) -> Found {
        let mut found = Found::new(kind, &self.name, qualified);
        found.is_standard = self.location.origin == Origin::StandardLibrary;
        found
    }

    /// The class at a position of its namespace.
    pub fn class(&self, position: u32) -> Found {
        let Some(class) = self.namespace.classes.get(position as usize) else {
            return Found::nameless();
        };
        let mut found =
            self.definition(DefinitionKind::Class, format!("{}.{}", self.name, class.name));
        found.class = Some(ClassId::Source(self.id, position));
        found
    }
}

impl Resolver<'_, '_> {
    pub fn read(&mut self, id: ModuleId) -> Option<Module> {
        let (namespace, location) = self.reader.namespace(id)?;
        Some(Module { id, name: Arc::clone(self.reader.name(id)), location, namespace })
    }

    /// Takes a step once. A step that leads back to itself, or too far, finds nothing.
    pub fn once(&mut self, step: Step, take: impl FnOnce(&mut Self) -> Vec<Found>) -> Vec<Found> {
        let entered = match self.trail.enter(step) {
            Ok(entered) => entered,
            Err(known) => return known,
        };
        let found = stacker::maybe_grow(128 << 10, 1 << 20, || distinct(take(self)));
        self.trail.leave(entered, &found);
        found
    }

    /// What a qualified name stands for. A builtin needs no `builtins.` before it.
    pub fn qualified(&mut self, name: &str) -> Vec<Found> {
        let segments: Vec<&str> = name.split('.').collect();
        if segments.contains(&"") {
            return vec![Found::unknown(name)];
        }
        let mut module = segments[0].to_owned();
        let mut rest = &segments[1..];
        if is_builtin(&module) && (rest.is_empty() || self.locate(&module).is_none()) {
            return self.attributes(vec![builtin(&module)], rest);
        }
        // The last segment is an attribute before it is a submodule, as in `from a.b import c`.
        while let [next, _, ..] = rest
            && self.locate(&format!("{module}.{next}")).is_some()
        {
            module = format!("{module}.{next}");
            rest = &rest[1..];
        }
        let start = self.module(&module);
        self.attributes(vec![start], rest)
    }

    /// What a name that `module` reads stands for.
    pub fn reference(&mut self, module: &Module, reference: &Reference) -> Vec<Found> {
        let Reference { name, lookup, attributes } = reference;
        let mut found = self.lookup(module, &module.name, name, lookup);
        if found.iter().all(|it| it.is_guess) && is_builtin(name) {
            found = vec![builtin(name)];
        } else if found.is_empty() {
            found.push(Found::nameless());
        }
        self.attributes(found, attributes)
    }

    /// What one attribute after another on any of `owners` stands for.
    pub fn attributes(&mut self, mut owners: Vec<Found>, names: &[impl AsRef<str>]) -> Vec<Found> {
        for name in names {
            let mut members = Vec::new();
            for owner in &owners {
                members.extend(self.attribute(owner, name.as_ref()));
            }
            owners = distinct(members);
        }
        owners
    }

    fn attribute(&mut self, owner: &Found, name: &str) -> Vec<Found> {
        if owner.is_nameless() {
            return vec![Found::nameless()];
        }
        let qualified = format!("{}.{name}", owner.name());
        let mut members = if owner.class.is_some() {
            self.class_member(owner, name)
        } else if owner.definition.kind == DefinitionKind::Module {
            self.module_member(owner.name(), name)
        } else {
            Vec::from_iter(self.native_class(&qualified))
        };
        if members.is_empty() {
            let mut unknown = Found::unknown(&qualified);
            unknown.is_standard = owner.is_standard;
            unknown.is_compiled = owner.is_compiled;
            members.push(unknown);
        }
        for member in &mut members {
            member.reached_through(&qualified);
            member.is_fallback |= owner.is_fallback;
            member.is_guess |= owner.is_guess;
            member.is_inherited |= owner.is_inherited;
            if let Some(alias) = &owner.own_name {
                member.known_as(&format!("{alias}.{name}"));
            }
        }
        members
    }

    fn locate(&mut self, module: &str) -> Option<Location> {
        let id = self.reader.id(module);
        self.reader.locate(id)
    }

    /// The module of this name, or an unknown thing if there is none.
    fn module(&mut self, name: &str) -> Found {
        let location = if name == "builtins" { None } else { self.locate(name) };
        let mut found = match location {
            None if name != "builtins" => Found::unknown(name),
            _ => Found::new(DefinitionKind::Module, name, name),
        };
        found.is_compiled = location.is_some_and(|location| location.is_compiled);
        found.is_standard = match location {
            Some(location) => location.origin == Origin::StandardLibrary,
            None => is_standard_library(name),
        };
        found
    }

    /// What an `import` in `importer` names. Modules such as `os.path` exist only as attributes.
    pub fn imported_module(&mut self, importer: &Module, path: &ModulePath) -> Vec<Found> {
        let Some(name) = path.absolute(&importer.name, importer.location) else {
            return vec![Found::unknown(path.as_written())];
        };
        let found = self.module(&name);
        if !found.is_unknown() || !name.contains('.') {
            return vec![found];
        }
        let mut modules = self.qualified(&name);
        modules.retain(|it| it.definition.kind == DefinitionKind::Module);
        if modules.is_empty() { vec![found] } else { modules }
    }

    /// A class that Python has without any source, unless the project has a module of that name.
    fn native_class(&mut self, qualified: &str) -> Option<Found> {
        let class = NativeClass::named(qualified)?;
        let (module, _) = qualified.rsplit_once('.')?;
        if self.locate(module).is_some_and(|location| location.origin == Origin::Workspace) {
            return None;
        }
        let mut found = Found::new(DefinitionKind::Class, module, qualified);
        found.class = Some(ClassId::Native(class));
        found.is_standard = true;
        Some(found)
    }

    /// What `from module import name` gives: a top-level name, or else a submodule.
    pub fn module_member(&mut self, module: &str, name: &str) -> Vec<Found> {
        if module == "builtins" {
            return Vec::from_iter(is_builtin(name).then(|| builtin(name)));
        }
        let qualified = format!("{module}.{name}");
        if let Some(class) = self.native_class(&qualified) {
            return vec![class];
        }
        let id = self.reader.id(module);
        let found = self.top_level(id, name);
        if found.iter().all(|it| it.is_guess)
            && self.reader.locate(id).is_some_and(|location| location.is_package)
            && self.locate(&qualified).is_some()
        {
            return vec![self.module(&qualified)];
        }
        found
    }

    /// What a top-level name of a module stands for once the module has run.
    pub fn top_level(&mut self, id: ModuleId, name: &str) -> Vec<Found> {
        self.once(Step::TopLevel(id, name.into()), |this| match this.read(id) {
            Some(module) => {
                this.lookup(&module, &module.name, name, &module.namespace.lookup(name))
            }
            None => Vec::new(),
        })
    }

    /// What the bindings of `name` stand for. `owner` is the name of its module or class.
    pub fn lookup(
        &mut self,
        module: &Module,
        owner: &str,
        name: &str,
        lookup: &Lookup,
    ) -> Vec<Found> {
        let starred = self.through_stars(module, name, lookup.stars.clone());
        let mut found = Vec::new();
        for choice in &lookup.choices {
            if starred.last_sure.is_some_and(|star| star >= choice.stars_before) {
                continue;
            }
            for mut one in self.value(module, format!("{owner}.{name}"), &choice.value) {
                one.is_fallback |= choice.is_fallback;
                found.push(one);
            }
        }
        found.extend(starred.found);
        if !found.iter().all(|it| it.is_guess) {
            found.retain(|it| !it.is_guess);
        }
        distinct(found)
    }

    /// What one binding of the name `qualified` stands for.
    fn value(&mut self, module: &Module, qualified: String, value: &Value) -> Vec<Found> {
        let mut found = match *value {
            Value::Import(ref path, ref member) => {
                return self.import(module, path, member.as_deref());
            }
            Value::Class(position) => return vec![module.class(position)],
            Value::Function => return vec![module.definition(DefinitionKind::Function, qualified)],
            Value::Subclasser => {
                let function = module.definition(DefinitionKind::Function, qualified);
                return vec![Found { is_subclasser: true, ..function }];
            }
            Value::Local => return vec![Found::nameless()],
            Value::LocalAlias(position) => return self.alias(module, position),
            Value::Variable | Value::Declared => Vec::new(),
            Value::Alias(position) => self.alias(module, position),
            Value::Subscripted(position) => {
                // `List[int]` is a class, and `registry["key"]` could be anything.
                let mut found = self.alias(module, position);
                found.retain(|it| it.class.is_some());
                found
            }
        };
        for one in &mut found {
            if one.is_nameless() {
                *one = module.definition(DefinitionKind::Variable, qualified.clone());
            } else {
                one.known_as(&qualified);
            }
        }
        if found.is_empty() {
            found.push(module.definition(DefinitionKind::Variable, qualified));
        }
        found
    }

    fn alias(&mut self, module: &Module, position: u32) -> Vec<Found> {
        let Some(reference) = module.namespace.aliases.get(position as usize) else {
            return Vec::new();
        };
        self.once(Step::Alias(module.id, position), |this| this.reference(module, reference))
    }

    fn import(&mut self, importer: &Module, path: &ModulePath, member: Option<&str>) -> Vec<Found> {
        let modules = self.imported_module(importer, path);
        let Some(member) = member else { return modules };
        // `from . import sub` in an `__init__.py` means the submodule, and not the name that it binds.
        if let [module] = &modules[..]
            && module.name() == &*importer.name
        {
            let submodule = self.module(&format!("{}.{member}", importer.name));
            if !submodule.is_unknown() {
                return vec![submodule];
            }
        }
        self.attributes(modules, &[member])
    }
}

fn builtin(name: &str) -> Found {
    if matches!(name, "EnvironmentError" | "IOError" | "WindowsError") {
        let mut found = builtin("OSError");
        found.known_as(&format!("builtins.{name}"));
        return found;
    }
    let qualified = format!("builtins.{name}");
    let class = NativeClass::named(&qualified);
    let kind = match name {
        _ if class.is_some() => DefinitionKind::Class,
        "Ellipsis" | "NotImplemented" | "__debug__" => DefinitionKind::Variable,
        _ => DefinitionKind::Function,
    };
    let mut found = Found::new(kind, "builtins", qualified);
    found.class = class.map(ClassId::Native);
    found.is_standard = true;
    found
}
