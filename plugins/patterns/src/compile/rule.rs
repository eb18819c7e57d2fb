//! Puts a rule together from its keys.

use super::constraints::{self, Constraints, is_dotted_name};
use super::lower::lower;
use super::patterns::{Compiler, texts};
use super::snippet::{ANY_BODY, KEPT_BODY, Role, Snippet, is_header};
use super::warnings::Advisor;
use crate::fix::imports::Origins;
use crate::fix::template::Template;
use crate::message::Message;
use crate::pattern::query::{Check, Condition, Query, Relation};
use crate::pattern::tree::Pattern;
use crate::pattern::variables::{Variable, VariableSet, Variables};
use crate::read::error::{Mistake, Warning};
use crate::read::value::{Table, Text, Value};
use crate::rule::Rule;
use prose_plugin_api::Setup;

/// The keys that are conditions, in the order in which they are tested.
const CONDITIONS: [(&str, Relation); 10] = [
    ("scope", Relation::Scope { accepts_module: false }),
    ("inside", Relation::Inside),
    ("has", Relation::Has),
    ("after", Relation::After),
    ("before", Relation::Before),
    ("not", Relation::Itself),
    ("not-inside", Relation::Inside),
    ("not-has", Relation::Has),
    ("not-after", Relation::After),
    ("not-before", Relation::Before),
];

pub fn compile(table: &Table, setup: &Setup, warnings: &mut Vec<Warning>) -> Result<Rule, Mistake> {
    let mut as_spelled = vec!["self", "cls"];
    as_spelled.extend(table.texts("as-spelled")?.iter().map(|name| name.value));
    let mut compiler = Compiler {
        setup,
        as_spelled,
        advisor: Advisor::new(table, warnings),
        variables: Variables::default(),
        named: VariableSet::default(),
        shared: VariableSet::default(),
        bound: VariableSet::default(),
    };

    let keeps_body = table.text("fix")?.is_some_and(|fix| is_header(fix.value));
    let body = if keeps_body { KEPT_BODY } else { ANY_BODY };
    let mut alternatives = compiler.alternatives(table.require("pattern")?, Role::Pattern, body)?;
    compiler.note_names(&alternatives);
    compiler.note_bindings(&alternatives);
    compiler.advisor.check_pattern(table.require("pattern")?, &alternatives);

    let mut conditions = Vec::new();
    for (key, relation) in CONDITIONS {
        if let Some(value) = table.get(key) {
            let condition = condition(&mut compiler, value, relation)?;
            compiler.advisor.check_condition(value, &condition, &alternatives);
            conditions.push(condition);
        }
    }
    let constraints = match table.get("where") {
        Some(value) => constraints::compile(&mut compiler, value)?,
        None => Constraints::default(),
    };
    let message = table.require("message")?.text()?;
    let message = Message::new(message, &compiler.variables, compiler.bound)?;
    let at = table.get("at").map(|value| place(&compiler, value)).transpose()?;
    let fix = table.text("fix")?.map(|text| fix(&mut compiler, text, table, &mut alternatives));
    let fix = fix.transpose()?;
    let is_safe = table.flag("safe")?;
    if is_safe {
        table.require("fix")?;
    }

    let (negated, positive): (Vec<_>, Vec<_>) =
        conditions.into_iter().partition(|it| it.is_negated);
    let mut checks = Vec::new();
    checks.extend(positive.into_iter().map(Check::Condition));
    checks.extend(constraints.late.into_iter().map(Check::Constraint));
    checks.extend(negated.into_iter().map(Check::Condition));
    let query = Query {
        alternatives,
        constraints: constraints.early,
        checks,
        shared: compiler.shared,
        follows_imports: table.flag("follow-imports")? || constraints.follow_imports,
    };
    Ok(Rule { query, message, at, fix, is_safe })
}

fn condition(
    compiler: &mut Compiler,
    value: Value,
    mut relation: Relation,
) -> Result<Condition, Mistake> {
    let role = match relation {
        Relation::Inside | Relation::Scope { .. } => Role::Surroundings,
        _ => Role::Pattern,
    };
    let mut alternatives = Vec::new();
    for text in texts(value)? {
        match &mut relation {
            Relation::Scope { accepts_module } if text.value.trim() == "module" => {
                *accepts_module = true
            }
            _ => alternatives.push(compiler.pattern(text, role, ANY_BODY)?),
        }
    }
    let is_negated = value.key.starts_with("not");
    compiler.note_names(&alternatives);
    if !is_negated && relation != (Relation::Scope { accepts_module: true }) {
        compiler.note_bindings(&alternatives);
    }
    let key = constraints::key(value.key.to_owned(), value)?;
    Ok(Condition { key, relation, is_negated, alternatives })
}

/// The variable that `at` names. As in `where`, it may be written without its `$`.
fn place(compiler: &Compiler, value: Value) -> Result<Variable, Mistake> {
    let text = value.text()?;
    let variables = &compiler.variables;
    let spelling = variables.find(text.value).map_or(text.value, |known| variables.spelling(known));
    variables.require(spelling, compiler.bound).map_err(|cause| text.mistake(0, cause))
}

fn fix(
    compiler: &mut Compiler,
    text: Text,
    table: &Table,
    alternatives: &mut [Pattern],
) -> Result<Template, Mistake> {
    let origins = Origins { modules: names(table, "modules")?, imports: names(table, "imports")? };
    if let Some(value) = table.get("imports")
        && !origins.imports.iter().all(|name| is_dotted_name(name))
    {
        return Err(value.expected("dotted names, such as `ordered_set.OrderedSet`"));
    }
    let has_kept_body = compiler.variables.require(KEPT_BODY, compiler.bound).is_ok();
    let body = if has_kept_body { KEPT_BODY } else { "" };
    let snippet = Snippet::parse(text, Role::Fix, body, compiler.setup)?;
    let number =
        &mut |spelling: &str| compiler.variables.require(spelling, compiler.bound).map(Some);
    let root = lower(&snippet, Role::Fix, &compiler.as_spelled, number)?;
    compiler.advisor.check_fix(&snippet, alternatives);
    Ok(Template::new(root, &snippet.file, alternatives, origins))
}

fn names(table: &Table, key: &str) -> Result<Vec<String>, Mistake> {
    Ok(table.texts(key)?.iter().map(|name| name.value.to_owned()).collect())
}
