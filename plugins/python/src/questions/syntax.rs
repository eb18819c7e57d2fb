//! Questions about a node's syntax, and about the file's indentation.

use crate::offsets::Offsets;
use crate::tree::{node, number};
use prose_plugin_api::nodes::{
    Call, Compare, FormattedValue, Identifier, ImportFrom, Interpolation, Name,
};
use prose_plugin_api::{File, Literal, Node};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SyntaxQuestion {
    Conversion(u32),
    Dedent(usize, usize),
    Docstring(u32),
    Id(u32),
    Indent(String, String),
    IndentUnit,
    IsDebug(u32),
    IsDocstring(u32),
    Level(u32),
    MayPass(u32, String),
    Ops(u32),
    OuterRange(u32),
    Parenthesize(u32, String),
    StringOrBytes(u32),
    StringParts(u32),
}

pub fn answer(file: &File, question: SyntaxQuestion) -> Value {
    use SyntaxQuestion::*;

    let offsets = Offsets::of(file);
    match question {
        Conversion(at) => json!(conversion(node(file, at))),
        Dedent(start, end) => json!(file.dedent(offsets.byte_range((start, end)))),
        Docstring(at) => json!(node(file, at).docstring().map(number)),
        Id(at) => json!(id(node(file, at))),
        Indent(code, indent) => json!(file.indent(&code, &indent)),
        IndentUnit => json!(file.indent_unit()),
        IsDebug(at) => json!(is_debug(node(file, at))),
        IsDocstring(at) => json!(node(file, at).is_docstring()),
        Level(at) => json!(node(file, at).cast().map(ImportFrom::level)),
        MayPass(at, name) => json!(node(file, at).cast::<Call>().map(|call| call.may_pass(&name))),
        Ops(at) => operators(node(file, at)),
        OuterRange(at) => json!(offsets.character_range(node(file, at).outer_range())),
        Parenthesize(at, code) => json!(node(file, at).parenthesize(&code)),
        StringOrBytes(at) => match node(file, at).literal() {
            Some(Literal::Str(text)) => json!(text),
            Some(Literal::Bytes(bytes)) => json!(bytes),
            _ => Value::Null,
        },
        StringParts(at) => string_parts(node(file, at), &offsets),
    }
}

fn id(node: Node<'_>) -> Option<&str> {
    node.cast().map(Name::id).or(node.cast().map(Identifier::id))
}

fn conversion(node: Node) -> Option<char> {
    match node.cast::<FormattedValue>() {
        Some(value) => value.conversion(),
        None => node.cast::<Interpolation>()?.conversion(),
    }
}

fn is_debug(node: Node) -> bool {
    node.cast().is_some_and(FormattedValue::is_debug)
        || node.cast().is_some_and(Interpolation::is_debug)
}

fn operators(node: Node) -> Value {
    let operators = node.cast().into_iter().flat_map(Compare::ops);
    operators.map(|operator| operator as u8).collect()
}

fn string_parts(node: Node, offsets: &Offsets) -> Value {
    let mut parts = Vec::new();
    for part in node.string_parts() {
        let (start, end) = offsets.character_range(part);
        parts.push(json!([start, end, part.prefix(), part.quotes()]));
    }
    Value::Array(parts)
}
