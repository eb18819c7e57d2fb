//! Chooses the nodes that a rule is called with, so that Python never sees the others.

use prose_plugin_api::nodes::{Alias, Call, ClassDef, FunctionDef};
use prose_plugin_api::{File, Kind, Node, NodeId};
use std::collections::HashSet;

pub struct Selector {
    /// There are none for a rule that takes the whole file.
    kinds: Vec<Kind>,
    names: Option<Vec<String>>,
    follows_imports: bool,
}

/// The names of one rule, in one file.
struct Names<'a> {
    names: Vec<&'a str>,
    /// The nodes that refer to one of them through other modules, if the rule follows imports.
    followed: Option<HashSet<NodeId>>,
}

impl Selector {
    pub fn new(kinds: &[u16], names: Option<Vec<String>>, follows_imports: bool) -> Self {
        let kinds = kinds.iter().map(|&number| Kind::from_number(number)).collect();
        Self { kinds, names, follows_imports }
    }

    /// The numbers of the rule's nodes in source order, or `None` if it need not see the file.
    pub fn select(&self, file: &File) -> Option<Vec<u32>> {
        if self.kinds.is_empty() {
            return Some(Vec::new());
        }
        let names = self.names.as_ref().map(|names| Names::new(file, names, self.follows_imports));
        if names.as_ref().is_some_and(|names| names.names.is_empty()) {
            return None;
        }
        let mut numbers = Vec::new();
        for &kind in &self.kinds {
            for node in file.nodes_of(kind) {
                if names.as_ref().is_none_or(|names| names.fit(node)) {
                    numbers.push(node.node_id().number());
                }
            }
        }
        numbers.sort_unstable();
        if numbers.is_empty() { None } else { Some(numbers) }
    }
}

impl<'a> Names<'a> {
    fn new(file: &File, all: &'a [String], follows_imports: bool) -> Self {
        if !follows_imports {
            return Self { names: possible_in(file, all), followed: None };
        }
        let mut followed = HashSet::new();
        for name in all {
            followed.extend(file.project().references(name).into_iter().map(Node::node_id));
        }
        Self { names: all.iter().map(String::as_str).collect(), followed: Some(followed) }
    }

    fn fit(&self, node: Node) -> bool {
        if let Some(call) = node.cast::<Call>() {
            return self.are_meant_by(call.func());
        }
        if let Some(class) = node.cast::<ClassDef>() {
            return self.names.iter().any(|name| self.is_base_of(class, name));
        }
        if let Some(function) = node.cast::<FunctionDef>() {
            return function.decorator_list().any(|decorator| {
                self.are_meant_by(decorator.cast().map_or(decorator, Call::func))
            });
        }
        if let Some(alias) = node.cast::<Alias>()
            && self.names.iter().any(|name| alias.is_within(name))
        {
            return true;
        }
        self.are_meant_by(node)
    }

    fn are_meant_by(&self, node: Node) -> bool {
        node.resolves_to_any(&self.names)
            || self.followed.as_ref().is_some_and(|followed| followed.contains(&node.node_id()))
    }

    fn is_base_of(&self, class: ClassDef, name: &str) -> bool {
        if self.followed.is_some() {
            class.file().project().class(class).inherits_from(name).is_yes()
        } else {
            class.inherits_from(name)
        }
    }
}

/// Those of `names` that anything in the file could resolve to.
pub fn possible_in<'a>(file: &File, names: &'a [String]) -> Vec<&'a str> {
    let mut possible = Vec::new();
    // The answer depends on the first segment alone, which neighbours mostly share.
    for run in names.chunk_by(|a, b| a.split('.').next() == b.split('.').next()) {
        if file.may_refer_to(&run[0]) {
            possible.extend(run.iter().map(String::as_str));
        }
    }
    possible
}
