//! Whether code refers to a dotted name of a pattern.

use crate::pattern::tree::Dotted;
use prose_plugin_api::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

/// Whether code refers to a name.
#[derive(PartialEq)]
pub enum Answer {
    /// It can refer to nothing else.
    Surely,
    /// It may also refer to something else.
    Perhaps,
    No,
}

impl Answer {
    fn sure_if(is_sure: bool) -> Self {
        if is_sure { Self::Surely } else { Self::Perhaps }
    }
}

/// Resolves the names of one rule in one file.
pub struct Names<'a> {
    follows_imports: bool,
    /// For each name that was followed, the nodes that lead to it through other modules.
    references: FxHashMap<&'a str, FxHashSet<Node<'a>>>,
}

impl<'a> Names<'a> {
    pub fn new(follows_imports: bool) -> Self {
        Self { follows_imports, references: FxHashMap::default() }
    }

    /// A quick test that builds no scopes, unless imports are followed.
    pub fn could_refer_to(&mut self, node: Node<'a>, name: &'a Dotted) -> bool {
        is_spelled_like(node, name) || self.leads_to(node, name)
    }

    pub fn refers_to(&mut self, node: Node<'a>, name: &'a Dotted) -> Answer {
        let answer = refers_within_the_file(node, name);
        if answer != Answer::Surely && self.leads_to(node, name) {
            return Answer::sure_if(self.surely_refers_to(node, &name.text));
        }
        answer
    }

    pub fn surely_refers_to(&self, node: Node, qualified: &str) -> bool {
        node.surely_resolves_to(qualified)
            || (self.follows_imports && node.file().project().surely_resolves_to(node, qualified))
    }

    /// The `get` of code that refers to `module.get`, and is not an attribute of the module.
    pub fn member_of(&mut self, node: Node<'a>, module: &'a Dotted) -> Option<String> {
        if is_target(node) {
            return None;
        }
        if node.is::<Name>()
            && let Some(member) = first_member(node.qualified_names(), module)
        {
            return Some(member);
        }
        if !self.follows_imports {
            return None;
        }
        match node.cast::<Attribute>() {
            Some(attribute) if self.leads_to(attribute.value(), module) => return None,
            None if !node.is::<Name>() => return None,
            _ => {}
        }
        let mut names = Vec::new();
        for definition in node.file().project().definitions(node) {
            names.extend(definition.via);
            names.push(definition.name);
        }
        first_member(names, module)
    }

    /// Whether the node refers to `name` once imports are followed.
    fn leads_to(&mut self, node: Node<'a>, name: &'a Dotted) -> bool {
        if !self.follows_imports || !name.is_qualified() || !node.is_expression() {
            return false;
        }
        let references = self.references.entry(&name.text);
        references
            .or_insert_with(|| node.file().project().references(&name.text).into_iter().collect())
            .contains(&node)
    }
}

fn first_member(names: Vec<String>, module: &Dotted) -> Option<String> {
    names.iter().find_map(|name| {
        let member = name.strip_prefix(&module.text)?.strip_prefix('.')?;
        (!member.contains('.')).then(|| member.to_owned())
    })
}

/// Takes the attributes of `node` off the end of `name`, and gives what is left of each.
fn strip<'a, 'n>(mut node: Node<'a>, mut name: &'n str) -> Option<(Name<'a>, &'n str)> {
    while let Some(attribute) = node.cast::<Attribute>() {
        let rest = name.strip_suffix(attribute.attr().id())?;
        // `builtins.print` is `print`.
        name = if rest.is_empty() { "builtins" } else { rest.strip_suffix('.')? };
        node = attribute.value();
    }
    Some((node.cast()?, name))
}

fn is_spelled_like(node: Node, name: &Dotted) -> bool {
    let Some((root, rest)) = strip(node, &name.text) else { return false };
    root.last_segments().any(|last| rest.rsplit('.').next() == Some(last))
}

fn refers_within_the_file(node: Node, name: &Dotted) -> Answer {
    let Some((root, rest)) = strip(node, &name.text) else { return Answer::No };
    let is_spelled_in_full = root == rest;
    // A target gives its name a new meaning, and refers to no import or builtin.
    if is_target(node) && (!is_spelled_in_full || name.is_builtin) {
        return Answer::No;
    }
    if is_spelled_in_full && !may_be_rebound(root) {
        return Answer::Surely;
    }
    // Most names that merely end alike, as `load` does with `yaml.load`, are ruled out by the imports.
    if !is_spelled_in_full && !node.file().may_refer_to(&name.text) {
        return Answer::No;
    }
    if node.resolves_to(&name.text) {
        return Answer::sure_if(node.surely_resolves_to(&name.text));
    }
    if !is_spelled_in_full {
        return Answer::No;
    }
    let Some(variable) = root.variable() else {
        // Only a star import can give it a meaning.
        return Answer::sure_if(node.qualified_names().is_empty());
    };
    // A lone name that is no builtin can mean nothing but what the file defines or imports.
    let is_lone = node.is::<Name>() && !name.is_builtin && !name.is_qualifier;
    let is_global = variable.scope().kind() == ScopeKind::Module;
    if is_lone && (is_global || variable.bindings().all(|it| it.kind() == BindingKind::Import)) {
        Answer::Surely
    } else {
        Answer::No
    }
}

fn is_target(node: Node) -> bool {
    node.is::<Name>() && node.ctx() != Some(Context::Load)
}

/// Whether anything in the file but `import name` could bind the name. Where nothing does, it means
/// what it says, and finding that out costs far less than building scopes.
fn may_be_rebound(name: Name) -> bool {
    struct BoundNames(FxHashSet<u64>);
    let file = name.file();
    let bound = file.memo(|| {
        let assigned = file.nodes::<Name>().filter(|name| is_target(**name)).map(Name::id);
        let declared =
            file.nodes::<Identifier>().filter(|&name| may_bind(name)).map(Identifier::id);
        BoundNames(assigned.chain(declared).map(hash_word).collect())
    });
    bound.0.contains(&hash_word(name.id())) || bound.0.contains(&hash_word("*"))
}

fn may_bind(name: Identifier) -> bool {
    match name.field() {
        Field::Attr | Field::Module => false,
        Field::Arg => name.parent().is_some_and(Node::is::<Arg>),
        Field::Name => !name.ancestors().nth(1).is_some_and(Node::is::<Import>),
        _ => true,
    }
}

pub fn hash_word(word: &str) -> u64 {
    FxBuildHasher.hash_one(word)
}
