//! Keeps the `await` and `yield` that a fix writes out of the functions in which they cannot stand.

use super::withheld::Withheld;
use prose_plugin_api::prelude::*;

/// Fails unless the code `new` may run in the place of `site`. Code outside any function is left to the host.
pub fn check(site: Node, new: &File) -> Result<(), Withheld> {
    for node in new.root().descendants() {
        let (needs_async, word) = match node.kind() {
            Kind::YieldFrom => (false, "yield from"),
            Kind::Await => (true, "await"),
            _ if is_asynchronous(node) => (true, "async"),
            _ => continue,
        };
        let is_allowed = match (runner(node), runner(site)) {
            (Some(own), _) if own.is::<GeneratorExp>() => needs_async,
            (None, Some(outer)) if outer.is::<GeneratorExp>() => {
                needs_async && outer.descendants().any(is_asynchronous)
            }
            (Some(function), _) | (None, Some(function)) => {
                (function.kind() == Kind::AsyncFunctionDef) == needs_async
            }
            (None, None) => !site.ancestors().any(Node::is::<FunctionDef>),
        };
        if !is_allowed {
            return Err(Withheld::WrongFunction(word));
        }
    }
    Ok(())
}

/// Whether it is `await`, `async for` or `async with`.
pub fn is_asynchronous(node: Node) -> bool {
    matches!(node.kind(), Kind::Await | Kind::AsyncFor | Kind::AsyncWith)
        || node.cast().is_some_and(Comprehension::is_async)
}

/// The function, lambda, class or generator expression whose body runs `node`.
pub fn runner(node: Node<'_>) -> Option<Node<'_>> {
    use Kind::{DictComp, ListComp, Module, SetComp};
    let scopes = std::iter::successors(Some(node.scope()), |scope| scope.parent());
    scopes.map(Scope::node).find(|it| !matches!(it.kind(), Module | ListComp | SetComp | DictComp))
}
