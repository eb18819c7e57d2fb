//! Moves a default into the body of its function.

use super::annotation;
use prose_plugin_api::prelude::*;

pub fn make_in_each_call(parameter: Arg, default: Node) -> Option<Fix> {
    let function = parameter.parent()?.parent()?.cast::<FunctionDef>()?;
    let (file, name) = (function.file(), parameter.arg().id());
    let mut fix = Fix::new().replace(default, "None");
    if let Some(annotation) = parameter.annotation() {
        fix = fix.and(annotation::allow_none(annotation));
    }
    let mut body = function.body().filter(|statement| !statement.is_docstring()).peekable();
    if body.clone().all(|statement| statement.text() == "...") {
        return Some(fix);
    }

    // The default must mean in the body what it meant outside.
    let inside = function.inner_scope()?;
    let moves = |node: Node| match node.cast::<Name>() {
        Some(name) => {
            let is_own = |it: Variable| default.contains(it.scope().node());
            name.variable().is_some_and(is_own) || name.variable() == inside.lookup(name.id())
        }
        None => {
            !matches!(node.kind(), Kind::NamedExpr | Kind::Await | Kind::Yield | Kind::YieldFrom)
        }
    };
    if !default.descendants().all(moves) {
        return None;
    }

    let value = file.indent(&file.dedent(default), "    ");
    let guard = format!("if {name} is None:\n    {name} = {value}");
    // Behind the guards of earlier parameters, so that they stand in order.
    let is_earlier = |statement: &Node| {
        let mut earlier = function.args().parameters().take_while(|&other| other != parameter);
        earlier.any(|other| statement.text().starts_with(&format!("if {} is None:", other.arg())))
            && statement.find::<Name>().all(|other| other != name)
    };
    Some(
        match std::iter::from_fn(|| body.next_if(is_earlier))
            .last()
            .or(function.docstring().map(Node::from))
        {
            Some(above) => fix.insert_after(above, guard),
            None => fix.insert_before(body.next()?, guard),
        },
    )
}
