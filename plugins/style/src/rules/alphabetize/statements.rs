//! The order of statements: imports, definitions and fields.

use super::reorder::{blocks, is_bound_by_position, order, rearrange, sort};
use crate::spacing::line_breaks;
use prose_plugin_api::prelude::*;

pub fn check(file: &File, out: &mut Findings) {
    sort_imports(file, Kind::Import, out);
    sort_imports(file, Kind::ImportFrom, out);
    for scope in std::iter::once(*file.root()).chain(file.nodes_of(Kind::ClassDef)) {
        let mut owners = vec![scope];
        while let Some(owner) = owners.pop() {
            for field in [Field::Body, Field::Orelse, Field::Finalbody] {
                sort_block(owner.children_in(field), scope.is::<ClassDef>(), out);
            }
            owners.extend(owner.children().filter(|&child| shares_its_scope(child)));
        }
    }
}

/// Whether a node holds statements that are part of the scope around it.
fn shares_its_scope(node: Node) -> bool {
    use Kind::*;
    matches!(
        node.kind(),
        If | For
            | AsyncFor
            | While
            | With
            | AsyncWith
            | Try
            | TryStar
            | ExceptHandler
            | Match
            | MatchCase
    )
}

fn sort_block<'a>(
    body: impl Iterator<Item = Node<'a>> + Clone,
    in_class: bool,
    out: &mut Findings,
) {
    sort(body.clone().filter(|node| node.is::<ClassDef>()), name, "classes", out);
    let functions = body.clone().filter(|node| node.is::<FunctionDef>());
    // In a model, validators such as `@field_validator("name")` run in the order of their definitions.
    let fields = body.clone().filter(|&node| node.is::<AnnAssign>() && target(node).is_some());
    let is_model = in_class && fields.clone().nth(1).is_some();
    if !(is_model && functions.clone().any(is_bound_by_position)) {
        sort(functions, |node| (method_group(node), name(node)), "functions", out);
    }
    if in_class {
        sort(fields, |node| (is_optional(node), target(node)), "fields", out);
        let members = body.filter(|&node| node.is::<Assign>() && target(node).is_some());
        sort(members, target, "assignments", out);
    }
}

/// The name of a class, a function or an imported alias.
fn name(node: Node<'_>) -> Option<&str> {
    node.child(Field::Name).map(Node::text)
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum MethodGroup {
    Dunder,
    Property,
    Private,
    Public,
}

fn method_group(function: Node) -> MethodGroup {
    let name = name(function).unwrap_or_default();
    if name.starts_with("__") && name.ends_with("__") {
        MethodGroup::Dunder
    } else if function.child(Field::DecoratorList).is_some_and(is_property) {
        MethodGroup::Property
    } else if name.starts_with('_') {
        MethodGroup::Private
    } else {
        MethodGroup::Public
    }
}

fn is_property(decorator: Node) -> bool {
    let last_name = decorator.child(Field::Attr).unwrap_or(decorator);
    matches!(last_name.text(), "property" | "cached_property")
}

/// The one name that an assignment binds.
fn target(assignment: Node<'_>) -> Option<&str> {
    let name = assignment.children().next()?.cast::<Name>()?;
    (assignment.children_in(Field::Targets).count() < 2).then(|| name.id())
}

/// Whether a field has a value, or a default in its annotation: `Annotated[int, Field(default=1)]`.
fn is_optional(field: Node) -> bool {
    field.child(Field::Value).is_some() || field.find().any(gives_default)
}

fn gives_default(keyword: Keyword) -> bool {
    keyword.arg().is_some_and(|arg| arg == "default" || arg == "default_factory")
}

/// Sorts each run of imports of one kind, and closes the blank lines within it.
fn sort_imports(file: &File, kind: Kind, out: &mut Findings) {
    let all: Vec<_> = file.nodes_of(kind).collect();
    for run in all.chunk_by(|a, b| a.next_sibling() == Some(*b) && a.field() == b.field()) {
        if run.len() < 2 {
            continue;
        }
        let order = order(run, |&import| import_key(import));
        let blocks = blocks(file, run.iter().map(Ranged::range));
        let gaps = blocks.windows(2).filter_map(|pair| pair[0].gap_to(&pair[1], file));
        let mut gaps = gaps.filter(|gap| line_breaks(file.slice(gap)) > 1).peekable();
        if !order.is_sorted() || gaps.peek().is_some() {
            let mut fix = rearrange(file, &blocks, &order);
            for gap in gaps {
                fix = fix.replace(gap, "\n");
            }
            out.report(run[0], "sort these imports into one block").unsafe_fix(fix);
        }
    }
    for import in all {
        sort(import.children_in(Field::Names), name, "names", out);
    }
}

/// `__future__` must come first, and relative imports come last.
fn import_key(import: Node<'_>) -> (bool, usize, Option<&str>) {
    let Some(from) = import.cast::<ImportFrom>() else {
        return (true, 0, import.find::<Alias>().map(|alias| alias.name().id()).min());
    };
    let module = from.module().map(Identifier::id);
    (module != Some("__future__"), from.level(), module)
}
