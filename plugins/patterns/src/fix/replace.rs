//! Puts new code in the place of a match, if it can stand there.

use super::context;
use super::lines::{as_statement, is_elif, starts_line};
use super::withheld::Withheld;
use crate::search::capture::{Match, subtree};
use prose_plugin_api::prelude::*;

/// What makes an `except` clause parse.
const TRY: &str = "try:0\n";

pub fn delete(found: &Match) -> Result<Fix, Withheld> {
    let first = found.first;
    let file = first.file();
    if first.field() == Field::DecoratorList {
        let at = file.token_before(first.outer_range().start).ok_or(Withheld::DoesNotFit)?;
        let line_break =
            file.token_after(found.last.outer_range().end).ok_or(Withheld::DoesNotFit)?;
        return Ok(Fix::new().delete(file.line_at(at.start()).start()..line_break.end()));
    }
    if let Some(other) = found.skipped().find(|node| node.is::<Alias>()) {
        return Err(Withheld::LosesCode(other.text().to_owned()));
    }
    let statement = as_statement(first).ok_or(Withheld::NotAStatement)?;
    if is_docstring(statement) {
        return Err(Withheld::ReplacesDocstring);
    }
    Ok(found.roots().fold(Fix::new(), Fix::delete_statement))
}

/// Replaces an expression or an identifier.
pub fn part(fix: Fix, target: Node, code: &str) -> Result<Fix, Withheld> {
    if !target.is::<Identifier>() {
        check_expression(target, code)?;
        return Ok(fix.replace_node(target, code));
    }
    if let Some(call) = target.parent().filter(|it| it.is::<Keyword>()).and_then(Node::parent) {
        let mut names = call.children().filter_map(|other| other.cast().and_then(Keyword::arg));
        if names.any(|name| name == code) {
            return Err(Withheld::RepeatsKeyword(code.to_owned()));
        }
    }
    Ok(fix.replace(target, code))
}

/// Fails unless the expression `code` can stand in the place of `target`.
pub fn check_expression(target: Node, code: &str) -> Result<(), Withheld> {
    let parsed = target.file().parse(&format!("({code}\n)")).or(Err(Withheld::DoesNotFit))?;
    let statement = parsed.root().body().next().and_then(Node::cast::<Expr>);
    let new = statement.ok_or(Withheld::DoesNotFit)?.value();
    if code.is_empty() || !fits(target, new) {
        return Err(Withheld::DoesNotFit);
    }
    if let Some(statement) = as_statement(target) {
        check_docstring(statement, new)?;
    }
    context::check(target, &parsed)
}

fn fits(target: Node, new: Node) -> bool {
    if matches!(target.ctx(), Some(Context::Store | Context::Del)) {
        let is_walrus = target.parent().is_some_and(Node::is::<NamedExpr>);
        return new.kind() == target.kind()
            || new.is::<Name>()
            || (!is_walrus && (new.is::<Attribute>() || new.is::<Subscript>()));
    }
    let has_cases = target.file().nodes_of(Kind::MatchCase).len() > 0;
    if has_cases && target.ancestors().any(Node::is_pattern) {
        let is_dotted = subtree(new)
            .all(|it| matches!(it.kind(), Kind::Attribute | Kind::Name | Kind::Identifier));
        // A lone name in a `case` would capture.
        return (new.is::<Constant>() && target.parent().is_some_and(Node::is::<MatchValue>))
            || (is_dotted && (new.is::<Attribute>() || target.field() == Field::Cls));
    }
    true
}

/// Replaces statements, or an `except` clause.
pub fn statements(fix: Fix, found: &Match, code: &str) -> Result<Fix, Withheld> {
    let first = found.first;
    if first.is::<ExceptHandler>() {
        return handlers(fix, found, code);
    }
    let file = first.file();
    let statement = as_statement(first).ok_or(Withheld::NotAStatement)?;
    let parsed = file.parse(code).or(Err(Withheld::DoesNotFit))?;
    context::check(first, &parsed)?;
    let Some(new_first) = parsed.root().body().next() else {
        return if code.is_empty() { delete(found) } else { Err(Withheld::DoesNotFit) };
    };
    check_docstring(statement, new_first.cast().map_or(new_first, Expr::value))?;
    check_inner_docstrings(found, &parsed)?;

    let start = first.outer_range().start;
    let indent = file.line_at(start).indent();
    if first != found.last {
        let is_followed = file.token_after(found.end()).is_some_and(|token| token.is(";"));
        if !starts_line(file, start) || is_followed {
            return Err(Withheld::SharedLine);
        }
        return Ok(fix.replace(start..found.end(), file.indent(code, indent)));
    }
    let is_one_if = new_first.is::<If>() && new_first.next_sibling().is_none();
    if is_elif(first) && is_one_if {
        let mut code = code.to_owned();
        code.insert_str(new_first.start(), "el");
        // An `elif` parses, and so can be indented, only after an `if`.
        let indented = file.indent(&format!("if 0:0\n{code}"), indent);
        return Ok(fix.replace(first, indented["if 0:0\n".len()..].trim_start()));
    }
    Ok(fix.replace_node(statement, code))
}

fn handlers(fix: Fix, found: &Match, code: &str) -> Result<Fix, Withheld> {
    let first = found.first;
    let file = first.file();
    let code = format!("{TRY}{code}");
    let parsed = file.parse(&code).or(Err(Withheld::DoesNotFit))?;
    let old_kind = first.parent().map(Node::kind);
    if !parsed.root().body().all(|new| Some(new.kind()) == old_kind) {
        return Err(Withheld::DoesNotFit);
    }
    context::check(first, &parsed)?;
    let code = file.indent(&code, first.line().indent());
    Ok(fix.replace(found.range(), code[TRY.len()..].trim_start()))
}

fn is_docstring(statement: Node) -> bool {
    statement.cast::<Expr>().is_some_and(|it| it.value().string().is_some())
        && statement.is_docstring()
}

/// Fails if `new` in the place of `statement` would change its owner's `__doc__`.
fn check_docstring(statement: Node, new: Node) -> Result<(), Withheld> {
    if is_docstring(statement) {
        let old = statement.children().next().and_then(Node::string);
        return if old == new.string() { Ok(()) } else { Err(Withheld::ReplacesDocstring) };
    }
    let opens_a_body = statement.parent().is_some_and(|owner| {
        (owner.is::<Module>() || is_definition(owner))
            && owner.child(Field::Body) == Some(statement)
    });
    if opens_a_body && new.string().is_some() { Err(Withheld::MakesDocstring) } else { Ok(()) }
}

/// Fails if a matched function or class is rewritten as one that lacks its docstring.
fn check_inner_docstrings(found: &Match, new: &File) -> Result<(), Withheld> {
    let new_definitions: Vec<_> =
        new.root().descendants().filter(|&it| is_definition(it)).collect();
    if new_definitions.is_empty() {
        return Ok(());
    }
    for old in found.roots().filter_map(Node::docstring) {
        if !new_definitions.iter().filter_map(|it| it.docstring()).any(|it| it.same_code(old)) {
            return Err(Withheld::ReplacesDocstring);
        }
    }
    Ok(())
}

fn is_definition(node: Node) -> bool {
    node.is::<FunctionDef>() || node.is::<ClassDef>()
}
