//! The rules of a document, and what the host is to know of each.

use super::error::{Cause, Mistake};
use super::value::{Table, Text, Value};
use prose_plugin_api::{Description, Example};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub const KEYS: &[&str] = &[
    "pattern",
    "message",
    "fix",
    "safe",
    "not",
    "inside",
    "not-inside",
    "scope",
    "has",
    "not-has",
    "after",
    "not-after",
    "before",
    "not-before",
    "where",
    "at",
    "follow-imports",
    "as-spelled",
    "modules",
    "imports",
    "include",
    "exclude",
    "description",
    "valid",
    "invalid",
    "example-path",
];

pub fn parse(text: &str) -> Result<Spanned<DeValue<'_>>, Mistake> {
    match DeTable::parse(text) {
        Ok(root) => Ok(Spanned::new(root.span(), DeValue::Table(root.into_inner()))),
        Err(error) => {
            let offset = error.span().map_or(0, |span| span.start);
            Err(Cause::Toml(error.message().to_owned()).at(offset))
        }
    }
}

/// The table of each rule, under its slug.
pub fn tables<'a>(
    document: &'a Spanned<DeValue<'a>>,
    text: &'a str,
) -> Result<Vec<Value<'a>>, Mistake> {
    let root = Value::root(document, text).table(&["rules"])?;
    root.get("rules").ok_or(Cause::NoRules.at(0))?.entries()
}

pub fn describe(table: &Table) -> Result<Description, Mistake> {
    let rule = table.owner;
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
    };
    if !rule.key.split('-').all(is_word) {
        return Err(Cause::Slug(rule.key.to_owned()).at(rule.key_offset));
    }
    let text = table.text("description")?.unwrap_or(table.require("message")?.text()?);
    let text = text.value.trim().replace("\r\n", "\n");
    let (summary, documentation) = text.split_once("\n\n").unwrap_or((&text, ""));
    let mut description = Description::new(rule.key, summary.replace('\n', " "));
    description.documentation = documentation.to_owned();
    description.include = globs(table, "include")?;
    description.exclude = globs(table, "exclude")?;
    description.example_path = match table.text("example-path")? {
        Some(path) => path.value.to_owned(),
        None => description.include.first().map(|glob| path_in(glob)).unwrap_or_default(),
    };
    description.valid = table.texts("valid")?.iter().map(|code| code.value.to_owned()).collect();
    let invalid = table.get("invalid").map(Value::items).unwrap_or_default();
    description.invalid = invalid.into_iter().map(example).collect::<Result<_, _>>()?;
    Ok(description)
}

/// The host compiles the globs, but could not say where a bad one stands.
fn globs(table: &Table, key: &str) -> Result<Vec<String>, Mistake> {
    let checked = |text: Text| match globset::Glob::new(text.value) {
        Ok(_) => Ok(text.value.to_owned()),
        Err(error) => Err(text.mistake(0, Cause::Glob(error))),
    };
    table.texts(key)?.into_iter().map(checked).collect()
}

/// A path that a simple glob matches, so that the rule runs on its own examples.
fn path_in(glob: &str) -> String {
    let parts = glob.split('/').filter(|part| !matches!(*part, "" | "." | "**"));
    let mut parts: Vec<_> = parts.map(|part| part.replace(['*', '?'], "x")).collect();
    if !parts.last().is_some_and(|last| last.ends_with(".py") || last.ends_with(".pyi")) {
        parts.push("example.py".to_owned());
    }
    parts.join("/")
}

fn example(item: Value) -> Result<Example, Mistake> {
    if !item.is_table() {
        let code = item.text().or(Err(item.expected("a list of strings or `{ code, fixed }`")))?;
        return Ok(Example::new(code.value, None));
    }
    let table = item.table(&["code", "fixed"])?;
    let fixed = table.text("fixed")?.map(|fixed| fixed.value.to_owned());
    Ok(Example::new(table.require("code")?.text()?.value, fixed))
}
