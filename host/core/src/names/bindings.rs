//! The places that bind a name.

use super::number;
use super::scopes::Scopes;
use prose_plugin_api::abi::services::RawBinding;
use prose_plugin_api::nodes::{AnnAssign, Identifier, Name};
use prose_plugin_api::{BindingKind as B, Context, Field, File, Kind, Node, ScopeKind};

pub(super) struct Site<'a> {
    pub node: Node<'a>,
    pub name: &'a str,
    pub kind: B,
    /// The scope that it binds in, unless a declaration there says otherwise.
    pub scope: u32,
}

impl Site<'_> {
    pub fn raw(&self, variable: u32) -> RawBinding {
        RawBinding { kind: self.kind as u32, node: number(self.node), variable }
    }
}

pub(super) fn sites<'a>(file: &'a File, scopes: &Scopes) -> impl Iterator<Item = Site<'a>> {
    let names = file.nodes_of(Kind::Name).filter(|name| name.ctx() != Some(Context::Load));
    let names = names.filter_map(|node| Some((node, node.cast::<Name>()?.id(), target(node)?)));
    let identifiers = file.nodes_of(Kind::Identifier).filter_map(|node| {
        let kind = identifier(node)?;
        let name = node.cast::<Identifier>()?.id();
        Some((node, if kind == B::Import { name.split('.').next()? } else { name }, kind))
    });
    names.chain(identifiers).map(|(node, name, kind)| Site {
        node,
        name,
        kind,
        scope: home(scopes, node, kind),
    })
}

/// The scope whose code makes a binding. `:=` binds outside any comprehension.
pub(super) fn home(scopes: &Scopes, node: Node, kind: B) -> u32 {
    let is_home =
        |&scope: &u32| kind != B::Walrus || scopes.kind(scope) != ScopeKind::Comprehension;
    scopes.outward(scopes.of(node)).find(is_home).unwrap_or_default()
}

/// The statement or clause that assigns to `node`, past any unpacking.
pub(super) fn binder(node: Node) -> Option<Node> {
    node.ancestors().find(|it| !matches!(it.kind(), Kind::Tuple | Kind::List | Kind::Starred))
}

fn target(name: Node) -> Option<B> {
    let binder = binder(name)?;
    Some(match binder.kind() {
        Kind::AnnAssign if binder.child(Field::Value).is_none() => {
            // `(x): int` does not even make `x` local.
            return binder.cast::<AnnAssign>()?.is_simple().then_some(B::Annotation);
        }
        Kind::AugAssign => B::Augmented,
        Kind::NamedExpr => B::Walrus,
        Kind::For | Kind::AsyncFor | Kind::Comprehension => B::Loop,
        Kind::WithItem => B::With,
        Kind::Delete => B::Deletion,
        Kind::TypeAlias => B::TypeAlias,
        _ => B::Assignment,
    })
}

fn identifier(node: Node) -> Option<B> {
    if node.field() == Field::Attr {
        return None;
    }
    Some(match node.parent()?.kind() {
        Kind::Arg => B::Parameter,
        Kind::FunctionDef | Kind::AsyncFunctionDef => B::Function,
        Kind::ClassDef => B::Class,
        Kind::Alias if node.text() == "*" => B::StarImport,
        Kind::Alias if node.next_sibling().is_none() => B::Import,
        Kind::ExceptHandler => B::Exception,
        Kind::MatchAs | Kind::MatchStar | Kind::MatchMapping => B::Capture,
        Kind::TypeVar | Kind::ParamSpec | Kind::TypeVarTuple => B::TypeParameter,
        Kind::Global | Kind::Nonlocal => B::Declaration,
        _ => return None,
    })
}
