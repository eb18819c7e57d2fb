//! What a parameter's type says of its default.

use prose_plugin_api::prelude::*;

/// Types of `typing` and `collections.abc` that have no way to change a value.
const READ_ONLY: [&str; 12] = [
    "AbstractSet",
    "ByteString",
    "Collection",
    "Container",
    "FrozenSet",
    "Hashable",
    "Iterable",
    "Mapping",
    "Reversible",
    "Sequence",
    "Sized",
    "Tuple",
];
const SCALARS: [&str; 10] =
    ["bool", "bytes", "complex", "float", "frozenset", "int", "object", "range", "str", "tuple"];

/// Whether each of the types that `annotation` allows is read-only.
pub fn is_read_only(annotation: Node) -> bool {
    options(annotation).into_iter().all(|option| {
        let class = option.cast().map_or(option, Subscript::value);
        is_none(option)
            || class.resolves_to_any(&SCALARS)
            || class.resolves_to("collections.abc.Set")
            || is_typing(class, &READ_ONLY)
    })
}

/// Adds `| None` where the type lacks it, if the project's Python can read that.
pub fn allow_none(annotation: Node) -> Fix {
    let file = annotation.file();
    let is_readable = file.target_version() >= Some(PythonVersion(3, 10))
        || file.imports().any(|alias| alias.is_within("__future__.annotations"));
    if !is_readable || !options(annotation).into_iter().all(is_plain_class) {
        return Fix::new();
    }
    let mut generics = annotation.find::<Subscript>().chain(annotation.cast());
    if generics.any(|generic| is_typing(generic.value(), &["Optional", "Annotated"])) {
        return Fix::new();
    }
    Fix::new().insert(annotation.end(), " | None")
}

/// Whether `option` is like `list` or `list[int]`, and not `None`, `Any` or a string.
fn is_plain_class(option: Node) -> bool {
    matches!(option.kind(), Kind::Name | Kind::Attribute | Kind::Subscript)
        && !is_typing(option, &["Any"])
}

/// The members of a union, however it is written.
fn options(annotation: Node<'_>) -> Vec<Node<'_>> {
    let mut open = vec![annotation];
    let mut options = Vec::new();
    while let Some(node) = open.pop() {
        match node.cast::<Subscript>().map(|generic| (generic.value(), generic.slice())) {
            Some((head, slice)) if is_typing(head, &["Optional", "Union"]) => open.push(slice),
            Some((head, slice)) if is_typing(head, &["Annotated"]) => {
                open.extend(slice.children().next())
            }
            _ if node.is::<Tuple>() || node.cast().map(BinOp::op) == Some(Operator::BitOr) => {
                open.extend(node.children())
            }
            _ => options.push(node),
        }
    }
    options
}

fn is_none(node: Node) -> bool {
    node.literal() == Some(Literal::None)
}

fn is_typing(node: Node, names: &[&str]) -> bool {
    let modules = ["typing", "typing_extensions", "collections.abc"];
    (node.last_segments().filter(|name| names.contains(name)))
        .any(|name| node.resolves_to_any(&modules.map(|module| format!("{module}.{name}"))))
}
