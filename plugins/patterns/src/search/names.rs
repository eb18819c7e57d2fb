//! Whether code refers to a dotted name of a pattern.

use crate::compile::Dotted;
use prose_plugin_api::ScopeKind;
use prose_plugin_api::prelude::*;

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
            (is_lone && variable.scope().kind() == ScopeKind::Module).then_some(true)
        }
    }
}

/// The `get` of a name that refers to `module.get`.
pub fn member_of(node: Node, module: &Dotted) -> Option<String> {
    node.qualified_names().iter().find_map(|name| {
        let member = name.strip_prefix(&module.text)?.strip_prefix('.')?;
        (!member.contains('.')).then(|| member.to_owned())
    })
}
