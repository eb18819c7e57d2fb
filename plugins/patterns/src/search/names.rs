//! Whether code refers to a dotted name of a pattern.

use crate::compile::Dotted;
use prose_plugin_api::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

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

/// Whether the spelling allows it. This builds no scopes.
pub fn could_refer_to(node: Node, name: &Dotted) -> bool {
    strip(node, &name.text).is_some_and(|(root, rest)| {
        root.last_segments().any(|last| rest.rsplit('.').next() == Some(last))
    })
}

/// Whether the node refers to `name`, and if so, whether it can refer to nothing else.
pub fn refers_to(node: Node, name: &Dotted) -> Option<bool> {
    let (root, rest) = strip(node, &name.text)?;
    // A target gives its name a new meaning, and refers to no import or builtin.
    if is_target(node) && (root != rest || name.is_builtin) {
        return None;
    }
    if root == rest && !may_be_rebound(root) {
        return Some(true);
    }
    // Most names that merely end alike, as `load` does with `yaml.load`, are ruled out by the imports.
    if root != rest && !node.file().may_refer_to(&name.text) {
        return None;
    }
    if node.resolves_to(&name.text) {
        return Some(node.surely_resolves_to(&name.text));
    }
    if root != rest {
        return None;
    }
    match root.variable() {
        // Only a star import can give it a meaning.
        None => Some(node.qualified_names().is_empty()),
        // A lone name that is no builtin can mean nothing but what the file defines or imports.
        Some(variable) => {
            let is_lone = node.is::<Name>() && !name.is_builtin && !name.is_qualifier;
            let is_imported = || variable.bindings().all(|it| it.kind() == BindingKind::Import);
            let is_global = variable.scope().kind() == ScopeKind::Module;
            (is_lone && (is_global || is_imported())).then_some(true)
        }
    }
}

fn is_target(node: Node) -> bool {
    node.is::<Name>() && node.ctx() != Some(Context::Load)
}

/// Whether anything in the file but `import name` could bind the name. Where nothing does, it means
/// what it says, and finding that out costs far less than building scopes.
fn may_be_rebound(name: Name) -> bool {
    struct Bound(FxHashSet<u64>);
    let (file, hash) = (name.file(), |name: &str| FxBuildHasher.hash_one(name));
    let binds = |name: &Identifier| match name.field() {
        Field::Attr | Field::Module => false,
        Field::Arg => name.parent().is_some_and(Node::is::<Arg>),
        Field::Name => !name.ancestors().nth(1).is_some_and(Node::is::<Import>),
        _ => true,
    };
    let bound = file.memo(|| {
        let assigned = file.nodes::<Name>().filter(|name| name.ctx() != Some(Context::Load));
        let declared = file.nodes::<Identifier>().filter(binds).map(Identifier::id);
        Bound(assigned.map(Name::id).chain(declared).map(hash).collect())
    });
    bound.0.contains(&hash(name.id())) || bound.0.contains(&hash("*"))
}

/// The `get` of a name that refers to `module.get`.
pub fn member_of(node: Node, module: &Dotted) -> Option<String> {
    node.qualified_names().iter().filter(|_| !is_target(node)).find_map(|name| {
        let member = name.strip_prefix(&module.text)?.strip_prefix('.')?;
        (!member.contains('.')).then(|| member.to_owned())
    })
}
