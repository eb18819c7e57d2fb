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
        let executes = |name| matches!(name, "execute" | "executemany" | "executescript");
        for call in file.nodes::<Call>().filter(|call| call.func().last_segments().any(executes)) {
            let keywords = ["sql", "query", "operation", "statement"];
            let query = keywords.into_iter().find_map(|keyword| call.argument(keyword, 0));
            if query.is_some_and(is_formatted) {
                out.report(call, "pass values as parameters, not within the query");
            }
        }
    }
}

/// Follows a query back through its parts, each with whether `+` joins it to another.
fn is_formatted(query: Node) -> bool {
    let (mut parts, mut seen) = (vec![(query, false)], HashSet::new());
    let (mut joins_text, mut joins_value) = (false, false);
    while let Some((part, joined)) = parts.pop() {
        let operator = part.cast().map(BinOp::op).or(part.cast().map(AugAssign::op));
        let call = part.cast::<Call>();
        let method = call.and_then(|call| call.func().cast::<Attribute>());
        let sources: Vec<_> = match (part.kind(), method.map(|it| (it.attr().id(), it.value()))) {
            _ if !seen.insert((part, joined)) => continue,
            _ if operator == Some(Operator::Mod) => return true,
            (Kind::JoinedStr, _) if part.find::<FormattedValue>().next().is_some() => return true,
            (_, Some(("format" | "format_map", template))) if !is_composed(template) => {
                return true;
            }
            (Kind::JoinedStr | Kind::Constant, _) => {
                joins_text |= joined;
                continue;
            }
            _ if operator == Some(Operator::Add) => part.children().map(Some).collect(),
            (Kind::IfExp, _) => vec![part.child(Field::Body), part.child(Field::Orelse)],
            (Kind::BoolOp | Kind::NamedExpr, _) => {
                part.children().filter(|it| it.field() != Field::Target).map(Some).collect()
            }
            (Kind::Name, _) => {
                part.cast().into_iter().flat_map(Name::bindings).map(source).collect()
            }
            (_, Some(("strip" | "lstrip" | "rstrip", text))) => vec![Some(text)],
            _ => vec![
                call.filter(|it| it.func().resolves_to_any(&WRAPPERS))
                    .and_then(|it| it.args().next()),
            ],
        };
        joins_value |= joined && (sources.is_empty() || sources.contains(&None));
        let joined = joined || operator.is_some();
        parts.extend(sources.into_iter().flatten().map(|source| (source, joined)));
    }
    joins_text && joins_value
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
