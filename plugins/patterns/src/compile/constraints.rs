//! Compiles a rule's `where`.

use super::patterns::{Compiler, named_by};
use crate::pattern::query::{Constraint, Key, Test};
use crate::pattern::variables::{Variable, VariableSet, variable_at};
use crate::read::error::{Cause, Mistake};
use crate::read::value::{Text, Value};
use regex::Regex;

const KEYS: &[&str] = &[
    "regex",
    "not-regex",
    "string",
    "not-string",
    "pattern",
    "not",
    "has",
    "not-has",
    "subclass-of",
    "lacks",
];

/// The tests of a `where`, by when they are made.
#[derive(Default)]
pub struct Constraints {
    /// As soon as their variable is bound.
    pub early: Vec<Constraint>,
    /// Once the pattern and the conditions that bind variables have matched.
    pub late: Vec<Constraint>,
    /// One of them asks about other modules.
    pub follow_imports: bool,
}

pub fn compile(compiler: &mut Compiler, table: Value) -> Result<Constraints, Mistake> {
    let bound_elsewhere = compiler.bound;
    let mut constraints = Constraints::default();
    for entry in table.entries()? {
        let Some(variable) = compiler.variables.find(entry.key) else {
            return Err(Cause::UnusedWhere(entry.key.to_owned()).at(entry.key_offset));
        };
        for constraint in constraints_of(compiler, variable, entry)? {
            let asks_project = matches!(constraint.test, Test::SubclassOf(_) | Test::Lacks { .. });
            constraints.follow_imports |= asks_project;
            let should_wait = asks_project || needs_other_variables(&constraint, bound_elsewhere);
            if should_wait && bound_elsewhere.contains(variable) {
                compiler.shared |= VariableSet::of(Some(variable));
                constraints.late.push(constraint);
            } else {
                constraints.early.push(constraint);
            }
        }
    }
    Ok(constraints)
}

/// Whether the test would bind a variable wrongly, if it ran before the key that should bind it.
fn needs_other_variables(constraint: &Constraint, bound_elsewhere: VariableSet) -> bool {
    let patterns = match &constraint.test {
        Test::Has(patterns) => patterns,
        Test::Patterns(patterns) if constraint.is_negated => patterns,
        _ => return false,
    };
    !(named_by(patterns) & bound_elsewhere).is_empty()
}

fn constraints_of(
    compiler: &mut Compiler,
    variable: Variable,
    entry: Value,
) -> Result<Vec<Constraint>, Mistake> {
    let name = format!("where.{}", entry.key);
    if !entry.is_table() {
        let test = match entry.text() {
            Ok(text) if !has_variable(text.value) => {
                compiler.advisor.check_plain_regex(text);
                Test::Regex(regex(text)?)
            }
            _ => Test::Patterns(compiler.alternatives_for_capture(entry)?),
        };
        let constraint = Constraint { key: key(name, entry)?, variable, is_negated: false, test };
        note_variables(compiler, &constraint);
        return Ok(vec![constraint]);
    }
    let table = entry.table(KEYS)?;
    let mut constraints = Vec::new();
    for value in entry.entries()? {
        let test = match value.key {
            "regex" | "not-regex" => Test::Regex(regex(value.text()?)?),
            "string" | "not-string" => Test::String(regex(value.text()?)?),
            "has" | "not-has" => Test::Has(compiler.alternatives_for_capture(value)?),
            "subclass-of" => Test::SubclassOf(class_names(value)?),
            "lacks" => {
                let bases = table.get("subclass-of").map(class_names).transpose()?;
                Test::Lacks { members: member_names(value)?, bases: bases.unwrap_or_default() }
            }
            _ => Test::Patterns(compiler.alternatives_for_capture(value)?),
        };
        let key = key(format!("{name}.{}", value.key), value)?;
        let constraint =
            Constraint { key, variable, is_negated: value.key.starts_with("not"), test };
        note_variables(compiler, &constraint);
        constraints.push(constraint);
    }
    Ok(constraints)
}

fn note_variables(compiler: &mut Compiler, constraint: &Constraint) {
    let (Test::Patterns(patterns) | Test::Has(patterns)) = &constraint.test else { return };
    compiler.note_names(patterns);
    if !constraint.is_negated && compiler.bound.contains(constraint.variable) {
        compiler.note_bindings(patterns);
    }
}

pub fn key(name: String, value: Value) -> Result<Key, Mistake> {
    let value = value.texts()?.first().map_or("", |text| text.value).to_owned();
    Ok(Key { name, value })
}

fn class_names(value: Value) -> Result<Vec<String>, Mistake> {
    let names: Vec<_> = value.texts()?.iter().map(|text| text.value.to_owned()).collect();
    if names.is_empty() || !names.iter().all(|name| is_dotted_name(name)) {
        return Err(value.expected("the full name of a class, such as `django.db.models.Model`"));
    }
    Ok(names)
}

fn member_names(value: Value) -> Result<Vec<String>, Mistake> {
    let names: Vec<_> = value.texts()?.iter().map(|text| text.value.to_owned()).collect();
    if names.is_empty() || !names.iter().all(|name| is_word(name)) {
        return Err(value.expected("the name of a method or an attribute, such as `__str__`"));
    }
    Ok(names)
}

pub fn is_dotted_name(name: &str) -> bool {
    name.split('.').all(is_word)
}

fn is_word(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|c| c == '_' || c.is_alphanumeric())
}

/// In a regular expression, `$X` could never match: a string that holds one is a pattern.
fn has_variable(text: &str) -> bool {
    text.match_indices('$').any(|(at, _)| {
        let is_escaped = text[..at].ends_with(['\\', '[']) && !text[at..].starts_with("$$$");
        variable_at(&text[at..]).is_some() && !is_escaped
    })
}

fn regex(text: Text) -> Result<Regex, Mistake> {
    Regex::new(text.value).map_err(|error| {
        // Only the syntax crate says where the fault is.
        let (offset, cause) = match regex_syntax::parse(text.value) {
            Err(regex_syntax::Error::Parse(it)) => (it.span().start.offset, it.kind().to_string()),
            Err(regex_syntax::Error::Translate(it)) => {
                (it.span().start.offset, it.kind().to_string())
            }
            _ => (0, error.to_string()),
        };
        text.mistake(offset, Cause::Regex(cause))
    })
}
