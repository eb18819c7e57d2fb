//! The C header declares what `tests/abi/snapshot.txt` lists, which is what Rust has.
//!
//! Each line of the snapshot becomes an assertion for the C compiler.

use std::fmt::Write;
use std::process::Command;

const SNAPSHOT: &str = include_str!("../../../../tests/abi/snapshot.txt");
const INCLUDE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../plugin-api/include");

const PREAMBLE: &str = r#"
#include "prose_plugin.h"
#define HOLDS(condition) _Static_assert(condition, #condition);
#define MEMBER(type, name) (((type *)0)->name)
#define HAS_TYPE(value, ...) __builtin_types_compatible_p(__typeof__(value), __VA_ARGS__)
#define IS_SLICE(type, item) \
    HOLDS(sizeof(type) == 2 * sizeof(size_t) && offsetof(type, data) == 0) \
    HOLDS(HAS_TYPE(MEMBER(type, data), const item *) && HAS_TYPE(MEMBER(type, length), size_t))
IS_SLICE(ProseText, char)
IS_SLICE(ProseIndexes, uint32_t)
IS_SLICE(ProseNodes, ProseNode)
IS_SLICE(ProseValues, ProseValue)
IS_SLICE(ProseEdits, ProseEdit)
IS_SLICE(ProseTokens, ProseToken)
IS_SLICE(ProseScopes, ProseScope)
IS_SLICE(ProseVariables, ProseVariable)
IS_SLICE(ProseBindings, ProseBinding)
"#;

/// The C spelling of a type as the snapshot has it.
fn c_type(rust: &str) -> String {
    if let Some(signature) = rust.strip_prefix("fn(") {
        let (parameters, result) = signature.rsplit_once(") -> ").unwrap();
        let parameters: Vec<_> = parameters.split(", ").map(c_type).collect();
        return format!("{} (*)({})", c_type(result), parameters.join(", "));
    }
    if rust.starts_with("RSlice") {
        let item = rust.trim_end_matches(')').rsplit(['(', ' ']).next().unwrap();
        return match item {
            "u8" => "ProseText".into(),
            "u32" => "ProseIndexes".into(),
            _ => format!("{}s", c_type(item)),
        };
    }
    if let Some(target) = rust.strip_prefix("*const ").or(rust.strip_prefix('&')) {
        return format!("const {} *", c_type(target));
    }
    if let Some(target) = rust.strip_prefix("*mut ") {
        return format!("{} *", c_type(target));
    }
    match rust {
        "()" | "Opaque" => "void".into(),
        "bool" => "bool".into(),
        "RStr" => "ProseText".into(),
        "u8" | "u16" | "u32" => format!("uint{}_t", &rust[1..]),
        _ => format!("Prose{}", rust.trim_start_matches("Raw")),
    }
}

/// `PROSE_TOKEN_KIND_STRING_START`, for `TokenKind::StringStart`.
fn c_constant(rust: &str) -> String {
    let words =
        rust.trim_start_matches("Raw").replace("services::", "service::").replace("::", "_");
    let mut name = String::from("PROSE_");
    let mut follows_lower_case = false;
    for letter in words.chars() {
        if follows_lower_case && letter.is_uppercase() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
        follows_lower_case = letter.is_lowercase();
    }
    name
}

fn assertions() -> String {
    let mut code = String::from(PREAMBLE);
    let mut previous_field = "";
    for line in SNAPSHOT.lines() {
        let condition = match *line.splitn(4, ' ').collect::<Vec<_>>() {
            [name, "=", symbol] if name.ends_with("_SYMBOL") => format!("sizeof({symbol}) > 0"),
            [name, "=", number] => format!("{} == {number}u", c_constant(name)),
            [name, "size", size, alignment] => {
                let name = c_type(name);
                let alignment = alignment.trim_start_matches("align ");
                format!("sizeof({name}) == {size} && _Alignof({name}) == {alignment}")
            }
            // With the right size, types and order, a C struct can have only the right offsets.
            [name, position, field, rust] => {
                let name = c_type(name);
                let field = field.trim_end_matches(':');
                let order = match position {
                    "0" => "== 0".to_owned(),
                    _ => format!("> offsetof({name}, {previous_field})"),
                };
                previous_field = field;
                let has_type = format!("HAS_TYPE(MEMBER({name}, {field}), {})", c_type(rust));
                format!("offsetof({name}, {field}) {order} && {has_type}")
            }
            _ => panic!("a line of a new form: {line}"),
        };
        writeln!(code, "HOLDS({condition})").unwrap();
    }
    code
}

#[test]
fn every_layout_and_number_is_in_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("assertions.c");
    std::fs::write(&source, assertions()).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only"]);
    let output = cc.args(["-I", INCLUDE]).arg(&source).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "bring prose_plugin.h up to date:\n{errors}");
}
