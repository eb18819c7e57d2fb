//! Moves a default into the body of its function.

use super::annotation;
use prose_plugin_api::prelude::*;

/// The fix, or why there is none.
pub fn make_in_each_call(parameter: Arg, default: Node) -> Result<Fix, String> {
    let Some(function) = parameter.ancestors().nth(1).and_then(Node::cast::<FunctionDef>) else {
        return Err("a lambda has no body to make the value in".to_owned());
    };
    let mut fix = Fix::new().replace(default, "None");
    if let Some(annotation) = parameter.annotation() {
        fix = fix.and(annotation::allow_none(annotation));
    }
    let body: Vec<_> = function.body().filter(|statement| !statement.is_docstring()).collect();
    if body.iter().all(|statement| statement.text() == "...") {
        return Ok(fix);
    }
    check_move(default, function)?;

    let file = function.file();
    let name = parameter.arg().id();
    let value = file.indent(&file.dedent(default), "    ");
    let guard = format!("if {name} is None:\n    {name} = {value}");
    // Behind the guards of earlier parameters, so that they stand in order.
    let earlier_guards = body.iter().take_while(|&&it| is_earlier_guard(it, parameter, function));
    match earlier_guards.last().copied().or(function.docstring().map(Node::from)) {
        Some(above) => Ok(fix.insert_after(above, guard)),
        None => Ok(insert_first(fix, body[0], &guard)),
    }
}

/// Whether `statement` is the `if … is None:` of an earlier parameter, and does not use `parameter`.
fn is_earlier_guard(statement: Node, parameter: Arg, function: FunctionDef) -> bool {
    let mut earlier = function.args().parameters().take_while(|&other| other != parameter);
    earlier.any(|other| statement.text().starts_with(&format!("if {} is None:", other.arg())))
        && statement.find::<Name>().all(|name| name != parameter.arg().id())
}

/// Puts `guard` above `first`, but below the pragmas that must directly follow a signature.
fn insert_first(fix: Fix, first: Node, guard: &str) -> Fix {
    let file = first.file();
    let indent = first.line().indent();
    let start = first.outer_range().start;
    let header_end = file.token_before(start).map_or(0, |token| token.end());
    let pragma = file.tokens_in(header_end..start).rfind(|token| {
        let words = token.text().trim_start_matches(['#', ' ']);
        words.starts_with("type:")
            || (words.starts_with("pylint:") && !words.contains("disable-next"))
    });
    match pragma {
        Some(pragma) => {
            fix.insert(pragma.end(), format!("\n{indent}{}", file.indent(guard, indent)))
        }
        None => fix.insert_before(first, guard),
    }
}

/// Fails unless the default would mean in the body what it means outside.
fn check_move(default: Node, function: FunctionDef) -> Result<(), String> {
    // Out of the signature's parentheses, a line may not break before the value's own open.
    if let Some(call) = default.cast::<Call>()
        && let Some(open) = call.file().token_after(call.func().outer_range().end)
        && open.start() >= default.line().end()
    {
        return Err("the default breaks its line outside its own parentheses".to_owned());
    }
    for name in default.find::<Name>() {
        if !means_the_same_inside(name, default, function) {
            return Err(format!("`{name}` may mean something else within the function"));
        }
    }
    if default.descendants().any(acts_on_its_scope) {
        return Err("it would move `await`, `yield` or `:=` into another scope".to_owned());
    }
    Ok(())
}

fn means_the_same_inside(name: Name, default: Node, function: FunctionDef) -> bool {
    let variable = name.variable();
    if variable.is_some_and(|it| default.contains(it.scope().node())) {
        return true;
    }
    let inside = function.inner_scope();
    if name == "super" || variable != inside.and_then(|scope| scope.lookup(name.id())) {
        return false;
    }
    variable.into_iter().flat_map(Variable::bindings).all(|binding| match binding.kind() {
        // A name may not be read above its `global` or `nonlocal`.
        BindingKind::Declaration => Some(binding.node().scope()) != inside,
        // By the time of a call, a loop has moved on and an exception is forgotten.
        BindingKind::Loop | BindingKind::Exception | BindingKind::Augmented => false,
        _ => true,
    })
}

fn acts_on_its_scope(node: Node) -> bool {
    matches!(node.kind(), Kind::NamedExpr | Kind::Await | Kind::Yield | Kind::YieldFrom)
        || node.cast().is_some_and(Comprehension::is_async)
}
