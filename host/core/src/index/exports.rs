//! Reads `__all__` from the statements that build it.

use prose_plugin_api::nodes::{
    Attribute, AugAssign, BinOp, Call, Expr, FunctionDef, Name, Starred,
};
use prose_plugin_api::{BindingKind, File, Kind, Node, Operator, Ranged, Variable};

/// What the statements of one file put in `__all__`.
#[derive(Default)]
pub(super) struct Listed<'a> {
    pub names: Vec<&'a str>,
    /// The names and attributes that stand for other lists, and the aliases that import one.
    pub lists: Vec<Node<'a>>,
    /// Something else is added too.
    pub is_open: bool,
}

enum Step<'a> {
    Assign(Node<'a>),
    Extend(Node<'a>),
    Append(Node<'a>),
    Remove(Node<'a>),
    Import(Node<'a>),
    Unknown,
}

impl<'a> Listed<'a> {
    /// Follows each change to `all`, the module's `__all__`.
    pub fn of(file: &'a File, all: Variable<'a>) -> Self {
        let mut steps = bindings(all);
        steps.extend(file.nodes::<Expr>().filter_map(method_call));
        steps.sort_by_key(|(place, _)| place.start());

        let mut listed = Self::default();
        for (place, step) in steps {
            let parent = place.statement().and_then(Node::parent);
            let is_sure = parent.is_some_and(|parent| parent.kind() == Kind::Module);
            match step {
                Step::Assign(value) => {
                    let keeps_old = value.find::<Name>().any(|name| name.id() == "__all__");
                    if is_sure && !keeps_old {
                        listed = Self::default();
                    }
                    listed.extend(value);
                }
                Step::Extend(value) => listed.extend(value),
                Step::Append(item) => listed.append(item),
                Step::Remove(item) if is_sure => {
                    listed.names.retain(|&name| Some(name) != item.string());
                }
                Step::Remove(_) => {}
                Step::Import(alias) => listed.lists.push(alias),
                Step::Unknown => listed.is_open = true,
            }
        }
        listed
    }

    fn append(&mut self, item: Node<'a>) {
        match item.string() {
            Some(name) => self.names.push(name),
            None => self.is_open = true,
        }
    }

    fn extend(&mut self, value: Node<'a>) {
        let mut pending = vec![value];
        while let Some(list) = pending.pop() {
            match list.kind() {
                Kind::List | Kind::Tuple | Kind::Set => {
                    for item in list.children() {
                        match item.cast::<Starred>() {
                            Some(unpacked) => pending.push(unpacked.value()),
                            None => self.append(item),
                        }
                    }
                }
                Kind::BinOp if list.cast().map(BinOp::op) == Some(Operator::Add) => {
                    pending.extend(list.children());
                }
                Kind::Name if list.text() == "__all__" => {}
                Kind::Name | Kind::Attribute => self.lists.push(list),
                _ => match copied_list(list) {
                    Some(original) => pending.push(original),
                    None => self.is_open = true,
                },
            }
        }
    }
}

fn bindings(all: Variable<'_>) -> Vec<(Node<'_>, Step<'_>)> {
    let mut steps = Vec::new();
    for binding in all.bindings() {
        let Some(parent) = binding.node().parent() else { continue };
        let step = match binding.kind() {
            BindingKind::Annotation | BindingKind::Declaration => continue,
            BindingKind::Import => Step::Import(parent),
            BindingKind::Augmented => match parent.cast::<AugAssign>() {
                Some(statement) => Step::Extend(statement.value()),
                None => Step::Unknown,
            },
            _ => binding.value().map_or(Step::Unknown, Step::Assign),
        };
        steps.push((binding.node(), step));
    }
    steps
}

/// The step that `__all__.extend(…)` or its like makes.
fn method_call(statement: Expr<'_>) -> Option<(Node<'_>, Step<'_>)> {
    let call = statement.value().cast::<Call>()?;
    let method = call.func().cast::<Attribute>()?;
    if method.value().text() != "__all__" {
        return None;
    }
    let argument = call.args().last()?;
    let step = match method.attr().id() {
        _ if statement.enclosing::<FunctionDef>().is_some() => Step::Unknown,
        "extend" => Step::Extend(argument),
        "append" | "insert" => Step::Append(argument),
        "remove" => Step::Remove(argument),
        _ => Step::Unknown,
    };
    Some((*statement, step))
}

/// The `names` of `list(names)`, `sorted(names)` or `names.copy()`.
fn copied_list(node: Node<'_>) -> Option<Node<'_>> {
    let call = node.cast::<Call>()?;
    if let Some(method) = call.func().cast::<Attribute>() {
        return (method.attr() == "copy").then(|| method.value());
    }
    let copies = matches!(call.func().text(), "list" | "tuple" | "sorted" | "set");
    call.args().next().filter(|_| copies)
}
