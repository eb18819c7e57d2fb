//! The scopes of a file, and the one that each node runs in.

use super::numbers::{after, node_at, number};
use prose_plugin_api::abi::NONE;
use prose_plugin_api::abi::services::RawScope;
use prose_plugin_api::nodes::{Arg, ClassDef, FunctionDef, Global};
use prose_plugin_api::{Field, File, Kind, Node, ScopeKind};
use std::borrow::Cow;

pub(super) const MODULE: u32 = 0;

/// How much of a file is looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    /// All but the insides of the functions that cannot bind a top-level name. That is most of the code.
    Outline,
}

pub(super) struct Scopes {
    pub all: Vec<RawScope>,
    /// It is [`NONE`] for a node that is not looked at.
    pub of_node: Vec<u32>,
    /// For each scope, the index in `classes` of the class that its private names belong to.
    class_of: Vec<u32>,
    classes: Vec<Box<str>>,
}

impl Scopes {
    pub fn new(file: &File, extent: Extent) -> Self {
        let root = *file.root();
        let of_node = vec![NONE; after(root) as usize];
        let mut scopes = Self { all: vec![], of_node, class_of: vec![], classes: vec![] };
        scopes.of_node[0] = scopes.add(ScopeKind::Module, root, NONE);
        // A node that opens a scope places its parts ahead of this loop. The rest follow their parent.
        let mut next = 1;
        while next < scopes.of_node.len() {
            let index = next;
            let node = node_at(file, index as u32);
            next += 1;
            if scopes.of_node[index] == NONE {
                scopes.of_node[index] = scopes.of_node[node.parent().map_or(0, number) as usize];
            }
            let kind = match node.kind() {
                Kind::FunctionDef | Kind::AsyncFunctionDef => ScopeKind::Function,
                Kind::Lambda => ScopeKind::Lambda,
                Kind::ClassDef => ScopeKind::Class,
                Kind::TypeAlias => ScopeKind::Annotation,
                Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp => {
                    ScopeKind::Comprehension
                }
                _ => continue,
            };
            if extent == Extent::Outline
                && let Some(function) = node.cast::<FunctionDef>()
                && !has_global(node)
            {
                scopes.place(*function.name(), scopes.of_node[index]);
                next = after(node) as usize;
            } else {
                scopes.open(kind, node);
            }
        }
        scopes
    }

    fn open(&mut self, kind: ScopeKind, node: Node) {
        let outer = self.of(node);
        let is_generic = kind != ScopeKind::Annotation && has_type_parameters(node);
        let header = if is_generic { self.add(ScopeKind::Annotation, node, outer) } else { outer };
        let inner = self.add(kind, node, header);
        for child in node.children() {
            match child.field() {
                Field::DecoratorList | Field::Name => {}
                Field::TypeParams | Field::Bases | Field::Keywords | Field::Returns
                    if kind != ScopeKind::Annotation =>
                {
                    self.place(child, header);
                }
                Field::Args => {
                    self.place(child, header);
                    for part in child.children() {
                        match part.cast::<Arg>() {
                            Some(parameter) => self.place(*parameter.arg(), inner),
                            None => self.place(part, outer),
                        }
                    }
                }
                _ => self.place(child, inner),
            }
        }
        if kind == ScopeKind::Comprehension
            && let Some(first) = node.child(Field::Generators).and_then(|it| it.child(Field::Iter))
        {
            self.place(first, outer);
        }
    }

    fn place(&mut self, node: Node, scope: u32) {
        self.of_node[number(node) as usize] = scope;
    }

    fn add(&mut self, kind: ScopeKind, node: Node, parent: u32) -> u32 {
        let class = match node.cast::<ClassDef>() {
            Some(class) => {
                self.classes.push(class.name().id().trim_start_matches('_').into());
                self.classes.len() as u32 - 1
            }
            None => self.class_of.get(parent as usize).copied().unwrap_or(NONE),
        };
        self.class_of.push(class);
        self.all.push(RawScope { kind: kind as u32, node: number(node), parent });
        self.all.len() as u32 - 1
    }

    pub fn of(&self, node: Node) -> u32 {
        self.of_node[number(node) as usize]
    }

    pub fn includes(&self, node: Node) -> bool {
        self.of(node) != NONE
    }

    pub fn kind(&self, scope: u32) -> ScopeKind {
        ScopeKind::from_number(self.all[scope as usize].kind)
    }

    /// `scope`, and each one around it.
    pub fn outward(&self, scope: u32) -> impl Iterator<Item = u32> {
        let first = self.if_known(scope);
        std::iter::successors(first, |&scope| self.if_known(self.all[scope as usize].parent))
    }

    fn if_known(&self, scope: u32) -> Option<u32> {
        ((scope as usize) < self.all.len()).then_some(scope)
    }

    /// Within the class `C`, Python reads `__name` as `_C__name`.
    pub fn mangle<'a>(&self, scope: u32, name: &'a str) -> Cow<'a, str> {
        let is_private = name.starts_with("__") && !name.ends_with("__");
        if is_private
            && let Some(&class) = self.class_of.get(scope as usize)
            && let Some(class) = self.classes.get(class as usize)
            && !class.is_empty()
        {
            return format!("_{class}{name}").into();
        }
        name.into()
    }
}

fn has_global(function: Node) -> bool {
    function.file().nodes::<Global>().any(|statement| function.contains(statement))
}

fn has_type_parameters(definition: Node) -> bool {
    let mut head = definition.children().take_while(|child| child.field() != Field::Body);
    head.any(|child| child.field() == Field::TypeParams)
}
