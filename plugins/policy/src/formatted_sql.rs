//! The `formatted-sql` rule.

use prose_plugin_api::prelude::*;
use std::collections::HashSet;

rule! {
    /// Flags a formatted string passed to `execute`, directly or through variables.
    ///
    /// A value written into a query can change what the query does. An f-string, `%`, `format` and
    /// `+` all count, and so do `executemany` and `executescript`.
    pub struct FormattedSql;
}

impl Rule for FormattedSql {
    const INFO: Info = Info::lint("formatted-sql")
        .valid(&[r#"cursor.execute("SELECT * FROM users WHERE id = %s", [id])"#])
        .invalid(&[
            r#"cursor.execute(f"SELECT * FROM users WHERE id = {id}")"#,
            "query = \"SELECT * FROM users WHERE id = \" + id\ncursor.execute(query)",
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        for call in file.nodes::<Call>() {
            if !call.func().last_segments().any(is_execute) {
                continue;
            }
            let keywords = ["sql", "query", "operation", "statement"];
            let query = keywords.into_iter().find_map(|keyword| call.argument(keyword, 0));
            if query.is_some_and(is_formatted) {
                out.report(call, "pass values as parameters, not within the query");
            }
        }
    }
}

fn is_execute(name: &str) -> bool {
    matches!(name, "execute" | "executemany" | "executescript")
}

/// Follows a query back through its parts, each with whether `+` joins it to another.
fn is_formatted(query: Node) -> bool {
    let mut parts = vec![(query, false)];
    let mut seen = HashSet::new();
    let mut joins_text = false;
    let mut joins_value = false;
    while let Some((part, is_joined)) = parts.pop() {
        if !seen.insert((part.node_id(), is_joined)) {
            continue;
        }
        if fills_template(part) {
            return true;
        }
        if matches!(part.kind(), Kind::JoinedStr | Kind::Constant) {
            joins_text |= is_joined;
            continue;
        }
        let sources = sources(part);
        joins_value |= is_joined && (sources.is_empty() || sources.contains(&None));
        let are_joined = is_joined || operator(part).is_some();
        parts.extend(sources.into_iter().flatten().map(|source| (source, are_joined)));
    }
    joins_text && joins_value
}

/// Whether the node is `%`, a call of `format`, or an f-string with a field.
fn fills_template(part: Node) -> bool {
    if let Some(("format" | "format_map", template)) = method_call(part) {
        return !is_composed(template);
    }
    let has_field =
        part.kind() == Kind::JoinedStr && part.find::<FormattedValue>().next().is_some();
    has_field || operator(part) == Some(Operator::Mod)
}

/// What the text of `part` comes from. `None` is a value that cannot be followed.
fn sources(part: Node<'_>) -> Vec<Option<Node<'_>>> {
    if operator(part) == Some(Operator::Add) {
        return part.children().map(Some).collect();
    }
    if let Some(name) = part.cast::<Name>() {
        return name.bindings().map(source).collect();
    }
    if let Some(("strip" | "lstrip" | "rstrip", text)) = method_call(part) {
        return vec![Some(text)];
    }
    if let Some(call) = part.cast::<Call>()
        && call.func().resolves_to_any(&WRAPPERS)
    {
        return vec![call.args().next()];
    }
    match part.kind() {
        Kind::IfExp => vec![part.child(Field::Body), part.child(Field::Orelse)],
        Kind::BoolOp => part.children().map(Some).collect(),
        Kind::NamedExpr => vec![part.child(Field::Value)],
        _ => vec![None],
    }
}

fn operator(part: Node) -> Option<Operator> {
    part.cast().map(BinOp::op).or(part.cast().map(AugAssign::op))
}

/// The `name` and the `object` of `object.name(…)`.
fn method_call(part: Node<'_>) -> Option<(&str, Node<'_>)> {
    let method = part.cast::<Call>()?.func().cast::<Attribute>()?;
    Some((method.attr().id(), method.value()))
}

/// Functions that hand on the text that they are given.
const WRAPPERS: [&str; 3] = ["sqlalchemy.text", "sqlalchemy.sql.text", "textwrap.dedent"];

fn source(binding: Binding<'_>) -> Option<Node<'_>> {
    binding.value().or(binding.node().parent().filter(|parent| parent.is::<AugAssign>()))
}

/// psycopg's `SQL(…).format(…)` quotes what it is given.
fn is_composed(template: Node) -> bool {
    let values = template.cast().into_iter().flat_map(Name::bindings).filter_map(Binding::value);
    let mut calls = values.chain([template]).filter_map(Node::cast::<Call>);
    calls.any(|call| call.func().last_segments().any(|name| name == "SQL"))
}
