//! Makes a module's summary from its tree.

use super::exports::Listed;
use super::imports::{Imports, source_of};
use super::location::ModulePath;
use super::namespace::{Base, Choice, Class, Exports, Lookup, Namespace, Reference, Star, Value};
use crate::names::Names;
use prose_plugin_api::nodes::{
    Alias, Assign, Attribute, Call, ClassDef, FunctionDef, Name, Return, Subscript,
};
use prose_plugin_api::{Binding, BindingKind, File, Kind, Node, NodeId, ScopeKind};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// What other modules can learn about a file. It depends on the file's text alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// What it imports.
    pub imports: Imports,
    /// What it defines.
    pub names: Namespace,
}

impl Summary {
    pub(crate) fn new(file: &File, names: &Names) -> Self {
        let mut namespace = Namespace::default();
        Builder::new(file, &mut namespace, &mut Numbering::default()).add_module(names);
        Self { imports: Imports::of(file), names: namespace }
    }
}

/// Which nodes of a file its [`Namespace`] holds, and at which positions.
#[derive(Default)]
pub(super) struct Numbering {
    classes: FxHashMap<NodeId, u32>,
    aliases: FxHashMap<NodeId, u32>,
    /// The `Alias` of each star import, in source order.
    stars: Vec<NodeId>,
}

/// Adds to a namespace. The checked file's gets its local classes as questions lead to them.
pub(super) struct Builder<'a, 'n> {
    file: &'a File,
    namespace: &'n mut Namespace,
    numbering: &'n mut Numbering,
    /// What has a position and is still to be described. Recursion could overflow the stack.
    pending: Vec<Pending<'a>>,
}

enum Pending<'a> {
    Class(u32, ClassDef<'a>),
    Alias(u32, Node<'a>),
}

/// Whether a binding is looked at as a member of its class, where it has a qualified name.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    ByName,
    AsMember,
}

impl<'a, 'n> Builder<'a, 'n> {
    pub fn new(file: &'a File, namespace: &'n mut Namespace, numbering: &'n mut Numbering) -> Self {
        Self { file, namespace, numbering, pending: Vec::new() }
    }

    /// Adds the file's top-level names, and all that they lead to.
    pub fn add_module(&mut self, names: &Names) {
        self.add_stars();
        let module = self.file.root().scope();
        for variable in module.variables() {
            let last = names.last_bindings(self.file, variable.name());
            let mut bindings: Vec<_> = variable.bindings().collect();
            bindings.retain(|binding| last.includes(binding.node()) || is_annotation(binding));
            let first_star = self.stars_before(NodeId::from_number(last.since));
            let lookup = Lookup {
                choices: self.choices(bindings, Seen::ByName),
                stars: first_star..self.numbering.stars.len() as u32,
            };
            self.namespace.names.push((variable.name().into(), lookup));
        }
        self.namespace.names.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some(all) = module.lookup("__all__") {
            self.namespace.exports = Some(self.exports(Listed::of(self.file, all)));
        }
        self.finish();
        self.add_assigned_members();
    }

    /// Describes a name, a chain of attributes or an imported alias, and all that it leads to.
    pub fn add_reference(&mut self, node: Node<'a>) -> Option<Reference> {
        let reference = self.reference(node);
        self.finish();
        reference
    }

    /// Describes a class of any scope, and returns its position.
    pub fn add_class(&mut self, class: ClassDef<'a>) -> u32 {
        let position = self.class_position(class);
        self.finish();
        position
    }

    fn finish(&mut self) {
        while let Some(next) = self.pending.pop() {
            match next {
                Pending::Class(position, class) => {
                    self.namespace.classes[position as usize] = self.class(class);
                }
                Pending::Alias(position, value) => {
                    if let Some(reference) = self.reference(value) {
                        self.namespace.aliases[position as usize] = reference;
                    }
                }
            }
        }
    }

    fn add_stars(&mut self) {
        for alias in self.file.imports().filter(|alias| alias.bound_name().is_none()) {
            let block = alias.statement().and_then(Node::parent);
            self.numbering.stars.push(alias.node_id());
            self.namespace.stars.push(Star {
                module: source_of(alias).0,
                is_conditional: block.is_some_and(|block| block.kind() != Kind::Module),
                is_fallback: is_in_handler(*alias),
            });
        }
    }

    /// Adds the members that top-level code gives a class afterwards: `Order.__str__ = show`.
    fn add_assigned_members(&mut self) {
        for statement in top_level_assignments(self.file) {
            for target in statement.targets().filter_map(Node::cast::<Attribute>) {
                let Some(owner) = target.value().cast::<Name>() else { continue };
                for definition in owner.bindings().filter_map(|binding| binding.node().parent()) {
                    if let Some(&position) = self.numbering.classes.get(&definition.node_id()) {
                        self.add_member(position, target.attr().id());
                    }
                }
            }
        }
    }

    fn add_member(&mut self, class: u32, name: &str) {
        let members = &mut self.namespace.classes[class as usize].members;
        let lookup = only(Value::Variable);
        match members.binary_search_by(|(other, _)| (**other).cmp(name)) {
            Ok(position) => members[position].1 = lookup,
            Err(position) => members.insert(position, (name.into(), lookup)),
        }
    }

    fn exports(&mut self, listed: Listed<'a>) -> Exports {
        let mut exports = Exports { is_open: listed.is_open, ..Exports::default() };
        exports.names = listed.names.into_iter().map(Box::from).collect();
        exports.names.sort_unstable();
        for list in listed.lists {
            match self.reference(list) {
                Some(reference) => exports.lists.push(reference),
                None => exports.is_open = true,
            }
        }
        exports
    }

    fn class(&mut self, class: ClassDef<'a>) -> Class {
        let mut members = Vec::new();
        for variable in class.inner_scope().into_iter().flat_map(|scope| scope.variables()) {
            let last = variable.bindings().last();
            if last.is_some_and(|last| last.kind() == BindingKind::Deletion) {
                continue;
            }
            let choices = self.choices(variable.bindings().collect(), Seen::AsMember);
            members.push((Box::<str>::from(variable.name()), Lookup { choices, stars: 0..0 }));
        }
        members.sort_by(|a, b| a.0.cmp(&b.0));
        let bases = class.bases().map(|base| self.base(base)).collect();
        Class { name: name_in_module(class).into(), bases, members }
    }

    fn base(&mut self, base: Node<'a>) -> Base {
        let base = without_subscripts(base);
        match base.cast::<Call>() {
            Some(call) => self.reference(call.func()).map_or(Base::Computed, Base::Called),
            None => self.reference(base).map_or(Base::Computed, Base::Named),
        }
    }

    fn reference(&mut self, node: Node<'a>) -> Option<Reference> {
        if let Some(alias) = node.cast::<Alias>() {
            let (module, member) = source_of(alias);
            let member = member.filter(|&member| member != "*").map(Box::from);
            let lookup = only(Value::Import(module, member));
            return Some(Reference { name: "".into(), lookup, attributes: Vec::new() });
        }
        let mut attributes = Vec::new();
        let mut root = node;
        while let Some(attribute) = root.cast::<Attribute>() {
            attributes.push(attribute.attr().id().into());
            root = attribute.value();
        }
        attributes.reverse();
        let name = root.cast::<Name>()?;

        let (stars, bindings): (Vec<_>, Vec<_>) =
            name.bindings().partition(|binding| binding.kind() == BindingKind::StarImport);
        let mut lookup = Lookup { choices: self.choices(bindings, Seen::ByName), stars: 0..0 };
        if let Some(first) = stars.first().and_then(|star| star.node().parent()) {
            let start = self.stars_before(first.node_id());
            lookup.stars = start..start + stars.len() as u32;
        }
        Some(Reference { name: name.id().into(), lookup, attributes })
    }

    fn choices(&mut self, mut bindings: Vec<Binding<'a>>, seen: Seen) -> Vec<Choice> {
        bindings
            .retain(|it| !matches!(it.kind(), BindingKind::Declaration | BindingKind::Deletion));
        // What runs counts. Annotations and `if TYPE_CHECKING:` only fill in where nothing does.
        if bindings.len() > 1 && !bindings.iter().all(is_annotation) {
            bindings.retain(|binding| !is_annotation(binding));
        }
        if bindings.len() > 1 && !bindings.iter().all(|it| it.node().is_type_checking_only()) {
            bindings.retain(|binding| !binding.node().is_type_checking_only());
        }
        let mut choices = Vec::with_capacity(bindings.len());
        for binding in bindings {
            choices.push(Choice {
                value: self.value(binding, seen),
                stars_before: self.stars_before(binding.node().node_id()),
                is_fallback: is_in_handler(binding.node()),
            });
        }
        choices.dedup();
        choices
    }

    fn value(&mut self, binding: Binding<'a>, seen: Seen) -> Value {
        let parent = binding.node().parent();
        if let Some(alias) = parent.and_then(Node::cast::<Alias>) {
            return imported_value(alias);
        }
        if let Some(class) = parent.and_then(Node::cast::<ClassDef>)
            && binding.kind() == BindingKind::Class
        {
            return Value::Class(self.class_position(class));
        }
        let is_global = binding.variable().is_some_and(|it| it.scope().kind() == ScopeKind::Module);
        let is_named = is_global || seen == Seen::AsMember;
        let assigned = binding.value().filter(|&value| is_dotted_name(without_subscripts(value)));
        match (assigned, binding.kind()) {
            // A list that starts as another module's may still be added to.
            _ if binding.node().text() == "__all__" => Value::Variable,
            (Some(value), _) if is_named && value.is::<Subscript>() => {
                Value::Subscripted(self.alias_position(without_subscripts(value)))
            }
            (Some(value), _) if is_named => Value::Alias(self.alias_position(value)),
            (Some(value), _) if is_dotted_name(value) => {
                Value::LocalAlias(self.alias_position(value))
            }
            _ if !is_named => Value::Local,
            (_, BindingKind::Function) if parent.is_some_and(is_subclasser) => Value::Subclasser,
            (_, BindingKind::Function) => Value::Function,
            (_, BindingKind::Annotation) => Value::Declared,
            _ => Value::Variable,
        }
    }

    fn class_position(&mut self, class: ClassDef<'a>) -> u32 {
        let next = self.namespace.classes.len() as u32;
        let position = *self.numbering.classes.entry(class.node_id()).or_insert(next);
        if position == next {
            self.namespace.classes.push(Class::default());
            self.pending.push(Pending::Class(position, class));
        }
        position
    }

    fn alias_position(&mut self, value: Node<'a>) -> u32 {
        let next = self.namespace.aliases.len() as u32;
        let position = *self.numbering.aliases.entry(value.node_id()).or_insert(next);
        if position == next {
            self.namespace.aliases.push(Reference::default());
            self.pending.push(Pending::Alias(position, value));
        }
        position
    }

    fn stars_before(&self, node: NodeId) -> u32 {
        self.numbering.stars.partition_point(|&star| star < node) as u32
    }
}

fn top_level_assignments(file: &File) -> Vec<Assign<'_>> {
    let mut assignments = Vec::new();
    let mut blocks = vec![*file.root()];
    while let Some(block) = blocks.pop() {
        for child in block.children() {
            if let Some(assignment) = child.cast::<Assign>() {
                assignments.push(assignment);
            } else if !child.is_expression()
                && !child.is::<FunctionDef>()
                && !child.is::<ClassDef>()
            {
                blocks.push(child);
            }
        }
    }
    assignments
}

fn only(value: Value) -> Lookup {
    Lookup { choices: vec![Choice { value, stars_before: 0, is_fallback: false }], stars: 0..0 }
}

/// What the name that `alias` binds stands for: `a` for `import a.b`.
fn imported_value(alias: Alias) -> Value {
    match (source_of(alias), alias.asname(), alias.bound_name()) {
        ((_, None), None, Some(top)) => {
            Value::Import(ModulePath { level: 0, name: top.into() }, None)
        }
        ((module, member), ..) => Value::Import(module, member.map(Box::from)),
    }
}

fn name_in_module(class: ClassDef) -> String {
    let mut parts = vec![class.name().id()];
    for outer in class.ancestors() {
        if let Some(function) = outer.cast::<FunctionDef>() {
            parts.push(function.name().id());
        } else if let Some(class) = outer.cast::<ClassDef>() {
            parts.push(class.name().id());
        }
    }
    parts.reverse();
    parts.join(".")
}

/// Whether a function is a class method that ends in its only `return`, of `type(…, (cls,), …)`.
fn is_subclasser(definition: Node) -> bool {
    let Some(function) = definition.cast::<FunctionDef>() else { return false };
    if !function.decorator_list().any(|decorator| decorator.text() == "classmethod") {
        return false;
    }
    let Some(class) = function.args().parameters().next() else { return false };
    let last = function.body().last().and_then(Node::cast::<Return>);
    let Some(call) = last.and_then(Return::value).and_then(Node::cast::<Call>) else {
        return false;
    };
    let Some(bases) = call.args().nth(1).filter(|bases| bases.kind() == Kind::Tuple) else {
        return false;
    };
    call.func().text() == "type"
        && bases.children().map(Node::text).eq([class.arg().id()])
        && function.find::<Return>().count() == 1
}

fn is_annotation(binding: &Binding) -> bool {
    binding.kind() == BindingKind::Annotation
}

fn is_in_handler(node: Node) -> bool {
    node.ancestors().any(|outer| outer.kind() == Kind::ExceptHandler)
}

fn without_subscripts(mut node: Node) -> Node {
    while let Some(subscript) = node.cast::<Subscript>() {
        node = subscript.value();
    }
    node
}

fn is_dotted_name(mut node: Node) -> bool {
    while let Some(attribute) = node.cast::<Attribute>() {
        node = attribute.value();
    }
    node.is::<Name>()
}
