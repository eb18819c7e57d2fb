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

    if !can_move(default, function) {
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
            None => insert_first(fix, body.next()?, &guard),
        },
    )
}

/// Puts `guard` above `first`, but below the pragmas that must directly follow a signature.
fn insert_first(fix: Fix, first: Node, guard: &str) -> Fix {
    let (file, indent) = (first.file(), first.line().indent());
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

/// Whether the default would mean in the body what it means outside.
fn can_move(default: Node, function: FunctionDef) -> bool {
    let inside = function.inner_scope();
    let means_the_same = |name: Name| {
        let variable = name.variable();
        // A name may not be read above its `global` or `nonlocal`.
        let declares = |it: Binding| {
            it.kind() == BindingKind::Declaration && Some(it.node().scope()) == inside
        };
        // By the time of a call, a loop has moved on and an exception is forgotten.
        let passes = |it: Binding| {
            matches!(it.kind(), BindingKind::Loop | BindingKind::Exception | BindingKind::Augmented)
        };
        variable.is_some_and(|it| default.contains(it.scope().node()))
            || variable == inside.and_then(|scope| scope.lookup(name.id()))
                && name != "super"
                && !variable
                    .into_iter()
                    .flat_map(Variable::bindings)
                    .any(|it| declares(it) || passes(it))
    };
    let acts_on_its_scope = |node: Node| {
        matches!(node.kind(), Kind::NamedExpr | Kind::Await | Kind::Yield | Kind::YieldFrom)
            || node.cast().is_some_and(Comprehension::is_async)
    };
    // Out of the signature's parentheses, a line may not break before the value's own open.
    let open =
        default.cast::<Call>().and_then(|it| it.file().token_after(it.func().outer_range().end));
    let opens = open.is_none_or(|open| open.start() < default.line().end());
    opens && default.find().all(means_the_same) && !default.descendants().any(acts_on_its_scope)
}
