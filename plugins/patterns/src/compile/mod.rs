//! Compiles one rule's table into patterns, conditions, a message and a fix.

mod freedom;
mod head;
mod lower;
mod message;
mod pattern;
mod snippet;
mod variables;

pub use freedom::Freedom;
pub use head::Head;
pub use pattern::{Dotted, Form, Pattern};
pub use variables::{Variable, VariableSet, Variables};

use crate::fix::{Origins, Template};
use crate::read::{Cause, Mistake, Table, Text, Value};
use message::Message;
use prose_plugin_api::Setup;
use regex::Regex;
use snippet::{Role, Snippet, is_header, variable_at};

pub struct Rule {
    pub alternatives: Vec<Pattern>,
    /// Those that can bind variables come first.
    pub conditions: Vec<Condition>,
    pub constraints: Vec<Constraint>,
    /// The variables that more than one key of the rule names.
    pub shared: VariableSet,
    pub message: Message,
    pub fix: Option<Template>,
    pub is_safe: bool,
}

/// Patterns of which one must, or none may, match near the node.
pub struct Condition {
    pub relation: Relation,
    pub is_negated: bool,
    pub alternatives: Vec<Pattern>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Itself,
    Ancestor,
    Descendant,
}

/// One test that `where` puts to a variable.
pub struct Constraint {
    pub variable: Variable,
    pub is_negated: bool,
    pub test: Test,
}

pub enum Test {
    Regex(Regex),
    Patterns(Vec<Pattern>),
}

const CONDITIONS: [(&str, Relation, bool); 5] = [
    ("inside", Relation::Ancestor, false),
    ("has", Relation::Descendant, false),
    ("not", Relation::Itself, true),
    ("not-inside", Relation::Ancestor, true),
    ("not-has", Relation::Descendant, true),
];

/// What follows a header that has no body.
const ANY_BODY: &str = "$$$";
/// A fix that is only a header keeps the body that its pattern's header had.
const KEPT_BODY: &str = "$$$_BODY";

struct Compiler<'a> {
    setup: &'a Setup,
    as_spelled: Vec<&'a str>,
    variables: Variables,
    /// The variables that any key names, that several do, and that every match binds.
    named: VariableSet,
    shared: VariableSet,
    bound: VariableSet,
}

pub fn rule(table: &Table, setup: &Setup) -> Result<Rule, Mistake> {
    let mut as_spelled = vec!["self", "cls"];
    as_spelled.extend(table.texts("as-spelled")?.iter().map(|name| name.value));
    let (variables, named, shared, bound) = Default::default();
    let mut compiler = Compiler { setup, as_spelled, variables, named, shared, bound };

    let keeps_body = table.text("fix")?.is_some_and(|fix| is_header(fix.value));
    let body = if keeps_body { KEPT_BODY } else { ANY_BODY };
    let mut alternatives =
        compiler.patterns(table.require("pattern")?, Role::Pattern, body, true)?;
    let mut conditions = Vec::new();
    for (key, relation, is_negated) in CONDITIONS {
        let Some(value) = table.get(key) else { continue };
        let role = if relation == Relation::Ancestor { Role::Surroundings } else { Role::Pattern };
        let alternatives = compiler.patterns(value, role, ANY_BODY, !is_negated)?;
        conditions.push(Condition { relation, is_negated, alternatives });
    }
    let constraints = table.get("where").map(|value| compiler.constraints(value)).transpose()?;
    let message = table.require("message")?.text()?;
    let message = Message::new(message, &compiler.variables, compiler.bound)?;
    let fix =
        table.text("fix")?.map(|text| compiler.fix(text, table, &mut alternatives)).transpose()?;
    let is_safe = table.get("safe").map(Value::flag).transpose()?.unwrap_or(false);
    if is_safe {
        table.require("fix")?;
    }
    let (constraints, shared) = (constraints.unwrap_or_default(), compiler.shared);
    Ok(Rule { alternatives, conditions, constraints, shared, message, fix, is_safe })
}

impl Compiler<'_> {
    fn patterns(
        &mut self,
        value: Value,
        role: Role,
        body: &str,
        binds: bool,
    ) -> Result<Vec<Pattern>, Mistake> {
        let mut patterns = Vec::new();
        for text in value.texts()? {
            let snippet = Snippet::parse(text, role, body, self.setup)?;
            let number = &mut |spelling: &str| self.variables.declare(spelling);
            patterns.push(lower::lower(&snippet, role, &self.as_spelled, number)?);
        }
        let sets = || patterns.iter().map(Pattern::variables);
        let in_all = sets().reduce(|a, b| a & b).ok_or(value.expected("at least one pattern"))?;
        let in_any = sets().fold(in_all, |a, b| a | b);
        self.shared |= self.named & in_any;
        self.named |= in_any;
        if binds {
            self.bound |= in_all;
        }
        Ok(patterns)
    }

    fn constraints(&mut self, table: Value) -> Result<Vec<Constraint>, Mistake> {
        let mut constraints = Vec::new();
        for entry in table.entries()? {
            let unused = || Cause::UnusedWhere(entry.key.to_owned()).at(entry.key_offset);
            let variable = self.variables.find(entry.key).ok_or_else(unused)?;
            let tests = if entry.is_table() {
                entry.table(&["regex", "not-regex", "pattern", "not"])?;
                let is_regex = |test: Value| test.key.ends_with("regex");
                entry
                    .entries()?
                    .iter()
                    .map(|&t| (t, is_regex(t), t.key.starts_with("not")))
                    .collect()
            } else {
                vec![(entry, entry.text().is_ok_and(|text| !has_variable(text.value)), false)]
            };
            for (value, is_regex, is_negated) in tests {
                let binds = !is_negated && self.bound.contains(variable);
                let test = match is_regex {
                    true => Test::Regex(regex(value.text()?)?),
                    false => {
                        Test::Patterns(self.patterns(value, Role::Pattern, ANY_BODY, binds)?)
                    }
                };
                constraints.push(Constraint { variable, is_negated, test });
            }
        }
        Ok(constraints)
    }

    fn fix(
        &self,
        text: Text,
        table: &Table,
        alternatives: &mut [Pattern],
    ) -> Result<Template, Mistake> {
        let names = |key| Ok(table.texts(key)?.iter().map(|name| name.value.to_owned()).collect());
        let origins = Origins { modules: names("modules")?, imports: names("imports")? };
        let is_dotted = |name: &str| {
            let is_word =
                |it: &str| !it.is_empty() && it.chars().all(|c| c == '_' || c.is_alphanumeric());
            name.split('.').all(is_word)
        };
        if let Some(value) = table.get("imports")
            && !origins.imports.iter().all(|name| is_dotted(name))
        {
            return Err(value.expected("dotted names, such as `ordered_set.OrderedSet`"));
        }
        let body = self.variables.require(KEPT_BODY, self.bound).map_or("", |_| KEPT_BODY);
        let snippet = Snippet::parse(text, Role::Fix, body, self.setup)?;
        let number = &mut |spelling: &str| self.variables.require(spelling, self.bound).map(Some);
        let root = lower::lower(&snippet, Role::Fix, &self.as_spelled, number)?;
        Ok(Template::new(root, &snippet.file, alternatives, origins))
    }
}

/// In a regular expression, `$X` could never match: a string that holds one is a pattern.
fn has_variable(text: &str) -> bool {
    let is_variable =
        |at: usize| !text[..at].ends_with(['\\', '[']) || text[at..].starts_with("$$$");
    text.match_indices('$').any(|(at, _)| variable_at(&text[at..]).is_some() && is_variable(at))
}

fn regex(text: Text) -> Result<Regex, Mistake> {
    let refuse = |index, cause: &dyn ToString| text.mistake(index, Cause::Regex(cause.to_string()));
    Regex::new(text.value).map_err(|error| match regex_syntax::parse(text.value) {
        Err(regex_syntax::Error::Parse(error)) => refuse(error.span().start.offset, error.kind()),
        Err(regex_syntax::Error::Translate(error)) => {
            refuse(error.span().start.offset, error.kind())
        }
        _ => refuse(0, &error),
    })
}
