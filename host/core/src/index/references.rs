//! What every name of the checked file stands for, so that a rule can ask for all uses of one thing.

use super::found::Found;
use super::namespace::Reference;
use super::resolve::{Module, Resolver};
use super::summary::Builder;
use prose_plugin_api::nodes::{Alias, Attribute, Name};
use prose_plugin_api::{BindingKind, Context, File, Node, NodeId, ScopeKind, Variable};
use rustc_hash::FxHashMap;

/// The names and imported aliases of a file, before they are followed.
pub(super) struct Roots {
    references: Vec<Reference>,
    /// Each node, with its position in `references`.
    nodes: Vec<(NodeId, usize)>,
}

impl Roots {
    pub fn new<'a>(file: &'a File, builder: &mut Builder<'a, '_>) -> Self {
        let mut roots = Self { references: Vec::new(), nodes: Vec::new() };
        for alias in file.imports() {
            if let Some(reference) = builder.add_reference(*alias) {
                roots.nodes.push((alias.node_id(), roots.references.len()));
                roots.references.push(reference);
            }
        }
        let mut may_have_name = FxHashMap::default();
        // Names that the same bindings reach mean the same.
        let mut positions = FxHashMap::default();
        for name in file.nodes::<Name>().filter(|name| name.ctx() == Some(Context::Load)) {
            if let Some(variable) = name.variable() {
                let key = (variable.scope().node().node_id(), name.id());
                if !*may_have_name.entry(key).or_insert_with(|| may_be_named(variable)) {
                    continue;
                }
            }
            let bindings: Vec<NodeId> = name.bindings().map(|it| it.node().node_id()).collect();
            let key = (name.id(), bindings);
            let position = *positions.entry(key).or_insert(roots.references.len());
            if position == roots.references.len() {
                roots.references.push(builder.add_reference(*name).unwrap_or_default());
            }
            roots.nodes.push((name.node_id(), position));
        }
        roots
    }
}

/// Whether a variable may stand for something with a qualified name. Most local ones cannot.
fn may_be_named(variable: Variable) -> bool {
    let is_local = !matches!(variable.scope().kind(), ScopeKind::Module | ScopeKind::Class);
    !is_local
        || variable.bindings().any(|binding| {
            matches!(binding.kind(), BindingKind::Import | BindingKind::Class)
                || binding
                    .value()
                    .is_some_and(|value| value.is::<Name>() || value.is::<Attribute>())
        })
}

/// The meanings of a file's names, attributes and imported aliases.
pub(super) struct References {
    meanings: Vec<Vec<Found>>,
    /// Each node, with its position in `meanings`. An attribute comes right after its value.
    nodes: Vec<(NodeId, usize)>,
}

impl References {
    pub fn new(file: &File, roots: Roots, own: &Module, resolver: &mut Resolver) -> Self {
        let mut meanings: Vec<Vec<Found>> =
            roots.references.iter().map(|reference| resolver.reference(own, reference)).collect();
        let mut nodes = Vec::new();
        let mut attributes = FxHashMap::default();
        for (root, mut position) in roots.nodes {
            let mut node = file.node(root);
            while !meanings[position].iter().all(Found::is_nameless) {
                nodes.push((node.node_id(), position));
                let Some(attribute) = node.parent().and_then(Node::cast::<Attribute>) else {
                    break;
                };
                let name = attribute.attr().id();
                let owners = position;
                position = *attributes.entry((owners, name)).or_insert(meanings.len());
                if position == meanings.len() {
                    meanings.push(resolver.attributes(meanings[owners].clone(), &[name]));
                }
                node = *attribute;
            }
        }
        Self { meanings, nodes }
    }

    /// The numbers of the nodes that may refer to `name`, which stands for `goals`.
    pub fn to(&self, file: &File, name: &str, goals: &[Found], within: bool) -> Vec<u32> {
        let is_match: Vec<bool> = (self.meanings.iter())
            .map(|meanings| meanings.iter().any(|found| leads_to(found, name, goals, within)))
            .collect();
        let mut numbers = Vec::new();
        // The outermost attribute that stands on a node which has been taken.
        let mut covered = None;
        for &(id, position) in &self.nodes {
            let node = file.node(id);
            if within && node.cast::<Attribute>().is_some_and(|it| Some(it.value()) == covered) {
                covered = Some(node);
            } else if is_match[position] || is_spelled(node, name) {
                numbers.push(id.number());
                covered = Some(node);
            }
        }
        numbers.sort_unstable();
        numbers
    }
}

/// Whether `found` counts as a use of `name`, which stands for `goals`.
pub(super) fn leads_to(found: &Found, name: &str, goals: &[Found], within: bool) -> bool {
    let identities =
        goals.iter().filter(|goal| !goal.is_nameless() && !goal.is_guess).map(Found::identity);
    identities.chain([name]).any(|goal| found.passes(goal) || (within && found.passes_within(goal)))
}

/// Whether the file by itself shows that the node may refer to `name`.
pub(super) fn is_spelled(node: Node, name: &str) -> bool {
    match node.cast::<Alias>() {
        Some(alias) => alias.qualified_name() == name,
        None => node.resolves_to(name),
    }
}
