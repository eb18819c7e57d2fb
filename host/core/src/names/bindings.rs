//! The places that bind a name.

use super::numbers::number;
use super::scopes::Scopes;
use prose_plugin_api::abi::services::RawBinding;
use prose_plugin_api::nodes::{AnnAssign, Identifier, Name};
use prose_plugin_api::{BindingKind, Context, Field, File, Kind, Node, ScopeKind};

pub(super) struct Site<'a> {
    pub node: Node<'a>,
    pub name: &'a str,
    pub kind: BindingKind,
    /// The scope that it binds in, unless a declaration there says otherwise.
    pub scope: u32,
}

impl<'a> Site<'a> {
    fn new(node: Node<'a>, name: &'a str, kind: BindingKind, scopes: &Scopes) -> Self {
        Self { node, name, kind, scope: home(scopes, node, kind) }
    }

    pub fn raw(&self, variable: u32) -> RawBinding {
        RawBinding { kind: self.kind as u32, node: number(self.node), variable }
    }
}

pub(super) fn sites<'a>(file: &'a File, scopes: &Scopes) -> Vec<Site<'a>> {
    let mut sites = Vec::new();
    for name in file.nodes::<Name>() {
        if name.ctx() != Some(Context::Load)
            && scopes.includes(*name)
            && let Some(kind) = target_kind(*name)
        {
            sites.push(Site::new(*name, name.id(), kind, scopes));
        }
    }
    for identifier in file.nodes::<Identifier>().filter(|&identifier| scopes.includes(*identifier))
    {
        let Some(kind) = identifier_kind(*identifier) else { continue };
        let mut name = identifier.id();
        if kind == BindingKind::Import
            && let Some((package, _)) = name.split_once('.')
        {
            name = package;
        }
        sites.push(Site::new(*identifier, name, kind, scopes));
    }
    sites
}

/// The scope whose code makes a binding. `:=` binds outside any comprehension.
pub(super) fn home(scopes: &Scopes, node: Node, kind: BindingKind) -> u32 {
    let scope = scopes.of(node);
    if kind != BindingKind::Walrus {
        return scope;
    }
    let mut outward = scopes.outward(scope);
    outward.find(|&scope| scopes.kind(scope) != ScopeKind::Comprehension).unwrap_or_default()
}

/// The statement or clause that assigns to `node`, past any unpacking.
pub(super) fn binder(node: Node) -> Option<Node> {
    node.ancestors().find(|it| !matches!(it.kind(), Kind::Tuple | Kind::List | Kind::Starred))
}

fn target_kind(name: Node) -> Option<BindingKind> {
    let binder = binder(name)?;
    Some(match binder.kind() {
        Kind::AnnAssign if binder.child(Field::Value).is_none() => {
            // `(x): int` does not even make `x` local.
            return binder.cast::<AnnAssign>()?.is_simple().then_some(BindingKind::Annotation);
        }
        Kind::AugAssign => BindingKind::Augmented,
        Kind::NamedExpr => BindingKind::Walrus,
        Kind::For | Kind::AsyncFor | Kind::Comprehension => BindingKind::Loop,
        Kind::WithItem => BindingKind::With,
        Kind::Delete => BindingKind::Deletion,
        Kind::TypeAlias => BindingKind::TypeAlias,
        _ => BindingKind::Assignment,
    })
}

fn identifier_kind(node: Node) -> Option<BindingKind> {
    if node.field() == Field::Attr {
        return None;
    }
    Some(match node.parent()?.kind() {
        Kind::Arg => BindingKind::Parameter,
        Kind::FunctionDef | Kind::AsyncFunctionDef => BindingKind::Function,
        Kind::ClassDef => BindingKind::Class,
        Kind::Alias if node.text() == "*" => BindingKind::StarImport,
        Kind::Alias if node.next_sibling().is_none() => BindingKind::Import,
        Kind::ExceptHandler => BindingKind::Exception,
        Kind::MatchAs | Kind::MatchStar | Kind::MatchMapping => BindingKind::Capture,
        Kind::TypeVar | Kind::ParamSpec | Kind::TypeVarTuple => BindingKind::TypeParameter,
        Kind::Global | Kind::Nonlocal => BindingKind::Declaration,
        _ => return None,
    })
}
