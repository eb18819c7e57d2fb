//! Generates the Python node classes and enums from the SDK's tables, and checks that the files are
//! current.

use prose_plugin_api::abi::{KindReference, REFERENCE};
use prose_plugin_api::{BindingKind, Context, Field, Operator, ScopeKind, TokenKind};
use std::fmt::Write;
use std::{env, fs};

const NOTICE: &str = "\
# Generated from the tables in plugin-api. To renew it:
#     UPDATE_DOCS=1 cargo test -p prose-python --test generated
";

/// The class in `_extras.py` that adds to a kind's fields.
fn extras(view: &str) -> Option<String> {
    let shared = match view {
        "AugAssign" | "BinOp" | "BoolOp" | "UnaryOp" => "HasOperator",
        "FunctionDef" | "For" | "With" | "Comprehension" => "MayBeAsync",
        "Import" => "MayBeLazy",
        "FormattedValue" | "Interpolation" => "HasConversion",
        "Constant" | "MatchSingleton" => "HasValue",
        "Alias" | "AnnAssign" | "Arg" | "Arguments" | "Call" | "ClassDef" | "Compare" | "Dict"
        | "Identifier" | "If" | "ImportFrom" | "Name" | "Try" => {
            return Some(format!("{view}Extras"));
        }
        _ => return None,
    };
    Some(shared.to_owned())
}

/// These have `None` for a missing item, as in CPython, so `_extras.py` defines them.
fn is_padded(view: &str, field: &str) -> bool {
    matches!((view, field), ("Dict", "keys") | ("Arguments", "kw_defaults"))
}

fn docstring(comment: &str) -> String {
    format!("    \"\"\"{}\"\"\"\n", comment.trim())
}

fn class(row: &KindReference) -> String {
    let mut bases = Vec::from_iter(extras(row.view).map(|name| format!("_extras.{name}")));
    if row.group != "Part" {
        bases.push(row.group.to_owned());
    } else if bases.is_empty() {
        bases.push("Node".to_owned());
    }
    let first = row.kinds[0];
    let mut text =
        format!("\n\nclass {}({}, number={}):\n", row.view, bases.join(", "), first as u16);
    text += &docstring(row.documentation);
    writeln!(text, "\n    kind = {:?}", first.name()).unwrap();

    for [method, count, view, meaning] in row.fields {
        let name = method.trim_start_matches("r#");
        if is_padded(row.view, name) {
            continue;
        }
        let field = *Field::ALL.iter().find(|field| field.name() == name).unwrap() as u8;
        let declaration = match *count {
            "many" => format!("list[{view}] = many({field})"),
            "maybe" => format!("{view} | None = one({field})"),
            _ => format!("{view} = one({field})"),
        };
        write!(text, "    {name}: {declaration}\n{}", docstring(meaning)).unwrap();
    }
    for &kind in &row.kinds[1..] {
        let name = kind.name();
        writeln!(text, "\n\nclass {name}({}, number={}):", row.view, kind as u16).unwrap();
        writeln!(text, "    \"\"\"It counts as a `{}` too.\"\"\"\n", row.view).unwrap();
        writeln!(text, "    kind = {name:?}").unwrap();
    }
    text
}

fn nodes() -> String {
    let mut text = format!(
        "{NOTICE}\"\"\"One class for each kind of node, with its fields.\"\"\"\n\n\
         from __future__ import annotations\n\n\
         from prose_host import _extras\n\
         from prose_host._fields import many, one\n\
         from prose_host._node import Expression, Node, Pattern, Statement\n"
    );
    let mut exported = Vec::new();
    let mut aliases = String::new();
    for row in REFERENCE {
        text += &class(row);
        exported.push(row.view);
        for kind in row.kinds.iter().filter(|kind| kind.name() != row.view) {
            exported.push(kind.name());
        }
        if row.kinds[0].name() != row.view {
            writeln!(aliases, "{} = {}", row.kinds[0].name(), row.view).unwrap();
        }
    }
    write!(text, "\n\n# CPython's own spellings.\n{aliases}\n__all__ = [\n").unwrap();
    exported.sort_unstable();
    for name in exported {
        writeln!(text, "    {name:?},").unwrap();
    }
    text + "]\n"
}

macro_rules! enumeration {
    ($name:ident, $meaning:literal) => {{
        let mut text = format!("\n\nclass {}(Enum):\n{}\n", stringify!($name), docstring($meaning));
        for &member in $name::ALL {
            writeln!(text, "    {member:?} = {}", member as u32).unwrap();
        }
        text
    }};
}

fn kinds() -> String {
    let mut text = format!(
        "{NOTICE}\"\"\"The enums whose numbers the host sends.\"\"\"\n\nfrom enum import Enum\n"
    );
    text += &enumeration!(BindingKind, "How a `Binding` binds its name.");
    text += &enumeration!(Context, "Whether an expression is read, assigned or deleted.");
    text += &enumeration!(ScopeKind, "What opens a `Scope`.");
    text += &enumeration!(TokenKind, "What a `Token` is.");
    text += &enumeration!(Operator, "An operator, named as in CPython's `ast`.");
    text += "\n    @property\n    def symbol(self) -> str:\n        \
             \"\"\"How Python spells it.\"\"\"\n        return _SYMBOLS[self.value]\n\n\n\
             _SYMBOLS = {\n";
    for &operator in Operator::ALL {
        writeln!(text, "    {}: {:?},", operator as u8, operator.symbol()).unwrap();
    }
    text += "}\n\nFIELD_NAMES = {\n";
    for &field in Field::ALL {
        writeln!(text, "    {}: {:?},", field as u8, field.name()).unwrap();
    }
    text + "}\n"
}

#[test]
fn the_generated_modules_are_current() {
    for (name, text) in [("_nodes.py", nodes()), ("_kinds.py", kinds())] {
        let path = format!("{}/prose_host/{name}", env!("CARGO_MANIFEST_DIR"));
        if env::var_os("UPDATE_DOCS").is_some() {
            fs::write(&path, &text).unwrap();
        }
        let written = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(written == text, "{name} is stale: run this test with UPDATE_DOCS=1");
    }
}
