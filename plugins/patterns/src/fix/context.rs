//! Keeps `await` and `yield from` out of the functions in which Python refuses them.

use prose_plugin_api::prelude::*;

/// Whether the code `new` would compile in the place of `site`. Code outside any function may do as it likes.
pub fn allows(site: Node, new: &File) -> bool {
    new.root().descendants().all(|node| {
        let needs_async = match node.kind() {
            Kind::Await | Kind::AsyncFor | Kind::AsyncWith => true,
            Kind::Comprehension if node.cast().is_some_and(Comprehension::is_async) => true,
            Kind::YieldFrom => false,
            _ => return true,
        };
        match runner(node).or_else(|| runner(site)) {
            Some(runner) if runner.is::<GeneratorExp>() => needs_async,
            Some(runner) => (runner.kind() == Kind::AsyncFunctionDef) == needs_async,
            None => !site.ancestors().any(Node::is::<FunctionDef>),
        }
    })
}

/// The function, lambda, class or generator expression whose body runs `node`.
fn runner(node: Node<'_>) -> Option<Node<'_>> {
    use Kind::{DictComp, ListComp, Module, SetComp};
    let scopes = std::iter::successors(Some(node.scope()), |scope| scope.parent());
    scopes.map(Scope::node).find(|it| !matches!(it.kind(), Module | ListComp | SetComp | DictComp))
}
