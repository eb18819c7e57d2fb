//! Warns about rules that load, but are unlikely to say what their authors mean.
//!
//! Where a doubtful spelling can be right, an `invalid` example shows that it is meant, and there
//! is no warning.

use super::snippet::{Role, Snippet};
use crate::pattern::query::{Condition, Relation};
use crate::pattern::tree::{Form, Pattern};
use crate::pattern::variables::variable_at;
use crate::read::error::Warning;
use crate::read::value::{Table, Text, Value};
use prose_plugin_api::prelude::*;

/// Names that are nearly always variables, and so match nothing as the start of a dotted name.
const USUAL_VARIABLES: [&str; 10] =
    ["LOG", "LOGGER", "client", "conn", "cursor", "df", "log", "logger", "request", "session"];

/// Names that are nearly always imported from elsewhere, each with what it usually stands for.
const USUAL_ALIASES: [(&str, &str); 6] = [
    ("models", "django.db.models"),
    ("np", "numpy"),
    ("pd", "pandas"),
    ("plt", "matplotlib.pyplot"),
    ("settings", "django.conf.settings"),
    ("tf", "tensorflow"),
];

pub struct Advisor<'a> {
    /// The code of the rule's examples.
    examples: Vec<&'a str>,
    /// What the rule declares to be modules.
    modules: Vec<&'a str>,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> Advisor<'a> {
    /// Keys of the wrong type are passed over here, and refused where they are read.
    pub fn new(table: &Table<'a>, warnings: &'a mut Vec<Warning>) -> Self {
        let mut examples = Vec::new();
        for example in
            ["valid", "invalid"].into_iter().filter_map(|key| table.get(key)).flat_map(Value::items)
        {
            let parts = example.entries().unwrap_or_else(|_| vec![example]);
            examples
                .extend(parts.iter().filter_map(|part| part.text().ok()).map(|text| text.value));
        }
        for name in table.texts("as-spelled").unwrap_or_default() {
            if let Some((first, _)) = name.value.split_once('.') {
                let message = format!("`as-spelled` takes lone names\nWrite `{first}`");
                warnings.push(name.warning(0, message));
            }
        }
        let modules =
            table.texts("modules").unwrap_or_default().iter().map(|it| it.value).collect();
        Self { examples, modules, warnings }
    }

    fn is_in_an_example(&self, text: &str) -> bool {
        self.examples.iter().any(|example| example.contains(text))
    }

    /// Looks at any pattern by itself.
    pub fn check_snippet(&mut self, snippet: &Snippet, pattern: &Pattern, role: Role) {
        self.check_ellipses(snippet);
        self.check_strings(snippet);
        self.check_names(snippet, pattern);
        self.check_wildcards(snippet);
        self.check_run_after_try(snippet, pattern);
        if role == Role::Surroundings {
            self.check_parameters(snippet, pattern);
        }
    }

    /// A fix may well write a `...` that its pattern has matched, or a stub's body.
    pub fn check_fix(&mut self, snippet: &Snippet, patterns: &[Pattern]) {
        if patterns.iter().any(|pattern| pattern.text.contains("..."))
            || self.is_in_an_example("...")
        {
            return;
        }
        if let Some(ellipsis) = ellipses(snippet).find(|node| node.field() == Field::Args) {
            let message = "the fix writes `...` as it stands\n\
                To keep the arguments, name them `$$$ARGS` in the pattern and in the fix";
            self.warnings.push(snippet.warning(ellipsis.start(), message.to_owned()));
        }
    }

    fn check_ellipses(&mut self, snippet: &Snippet) {
        if self.is_in_an_example("...") {
            return;
        }
        for ellipsis in ellipses(snippet) {
            let Some(parent) = ellipsis.parent() else { continue };
            let is_whole_pattern = snippet.roots() == [ellipsis];
            let items = match ellipsis.field() {
                Field::Args => "arguments",
                Field::Bases => "bases",
                // `tuple[int, ...]` is ordinary Python.
                Field::Elts if parent.field() != Field::Slice => "elements",
                Field::Value if parent.is::<Expr>() && !is_whole_pattern => "statements",
                _ => continue,
            };
            let message = format!(
                "`...` matches only Python's own `...`\nFor any number of {items}, write `$$$`"
            );
            self.warnings.push(snippet.warning(ellipsis.start(), message));
            return;
        }
    }

    fn check_strings(&mut self, snippet: &Snippet) {
        for string in snippet.file.nodes::<Constant>() {
            let Some(value) = string.string().filter(|_| string.field() != Field::Values) else {
                continue;
            };
            let looks_like_a_wildcard =
                value == "..." || value.starts_with("=~/") || variable_at(value) == Some(value);
            if looks_like_a_wildcard && !self.is_in_an_example(value) {
                let message = format!(
                    "`{}` matches only that very string\n\
                     For any string, write a variable `$S` and give it `where.S.string = \"\"`, or a regular expression",
                    string.text()
                );
                self.warnings.push(snippet.warning(string.start(), message));
            }
        }
    }

    fn check_names(&mut self, snippet: &Snippet, pattern: &Pattern) {
        for part in pattern.all() {
            let Form::Name(name) = &part.form else { continue };
            let first = name.first_part();
            let is_imported =
                self.modules.contains(&first) || self.is_in_an_example(&format!("import {first}"));
            if !name.is_qualified() || is_imported {
                continue;
            }
            let message = if USUAL_VARIABLES.contains(&first) {
                format!(
                    "`{first}` is taken for a module, and does not match a variable\n\
                     If it is a variable, add it to `as-spelled`; if not, add it to `modules`"
                )
            } else if let Some((_, full)) = USUAL_ALIASES.iter().find(|(alias, _)| *alias == first)
            {
                format!(
                    "`{first}` is taken for a top-level module, and does not match another that is imported as `{first}`\n\
                     Write the name in full, such as `{full}`; or if it is meant, add it to `modules`"
                )
            } else {
                continue;
            };
            self.warnings.push(snippet.warning(snippet.file.node(part.origin).start(), message));
            return;
        }
    }

    /// In ast-grep, `$_NAME` matches other code each time.
    fn check_wildcards(&mut self, snippet: &Snippet) {
        let mut seen = Vec::new();
        for span in &snippet.variables {
            let spelling = snippet.spelling(span);
            if spelling.starts_with("$_") && spelling != "$_" && seen.contains(&spelling) {
                let message = format!(
                    "`{spelling}` must match the same code each time\n\
                     For any code, write `$_`; for the same code, drop the `_` from its name"
                );
                self.warnings.push(snippet.warning(span.start, message));
                return;
            }
            seen.push(spelling);
        }
    }

    fn check_run_after_try(&mut self, snippet: &Snippet, pattern: &Pattern) {
        if let [.., statement, run] = &pattern.children[..]
            && pattern.is_sequence()
            && statement.kind == Kind::Try
            && statement
                .children
                .iter()
                .all(|it| !matches!(it.field, Field::Orelse | Field::Finalbody))
            && run.form == Form::Run(None)
        {
            let message = "this `$$$` stands for statements after the `try`\n\
                For any further handlers, write `except $$$:`";
            self.warnings
                .push(snippet.warning(snippet.file.node(run.origin).start(), message.to_owned()));
        }
    }

    fn check_parameters(&mut self, snippet: &Snippet, pattern: &Pattern) {
        let Some(function) = snippet.file.node(pattern.origin).cast::<FunctionDef>() else {
            return;
        };
        let has_any_name = snippet.spelling(function.name()).starts_with('$');
        if has_any_name && function.args().parameters().next().is_none() && self.examples.is_empty()
        {
            let message = "`()` matches only a function with no parameters\nFor any parameters, write `($$$)`";
            self.warnings.push(snippet.warning(function.args().start(), message.to_owned()));
        }
    }

    /// Looks at the `pattern` key.
    pub fn check_pattern(&mut self, value: Value, alternatives: &[Pattern]) {
        for (text, pattern) in value.texts().unwrap_or_default().into_iter().zip(alternatives) {
            let code = text.value.trim();
            let looks_like_a_keyword =
                pattern.kind == Kind::Assign && !code.contains([' ', '.', '[']);
            if looks_like_a_keyword && self.examples.is_empty() {
                let message = format!(
                    "`{code}` matches an assignment, and not a keyword argument\n\
                     For the argument, write `$_($$$, {code})`; for the assignment, put spaces around the `=`"
                );
                self.warnings.push(text.warning(0, message));
            }
        }
    }

    /// Looks for a condition that can never match where it is tried.
    pub fn check_condition(&mut self, value: Value, condition: &Condition, patterns: &[Pattern]) {
        let texts = value.texts().unwrap_or_default();
        let texts =
            texts.into_iter().filter(|text| value.key != "scope" || text.value.trim() != "module");
        for (text, alternative) in texts.zip(&condition.alternatives) {
            if let Some(message) =
                why_it_never_matches(value.key, condition.relation, alternative, patterns)
            {
                self.warnings.push(text.warning(0, message));
            }
        }
    }

    /// Looks at a string in `where` that is taken for a regular expression.
    pub fn check_plain_regex(&mut self, text: Text) {
        if text.value.contains("()") || text.value.contains("(...)") {
            let message = "this is taken for a regular expression, as it holds no variable\n\
                For a pattern, write `{ pattern = \"…\" }`; for parentheses in the text, write `\\(` and `\\)`";
            self.warnings.push(text.warning(0, message.to_owned()));
        }
    }
}

fn ellipses<'s>(snippet: &'s Snippet) -> impl Iterator<Item = Node<'s>> {
    snippet.file.nodes_of(Kind::Constant).filter(|node| node.literal() == Some(Literal::Ellipsis))
}

fn why_it_never_matches(
    key: &str,
    relation: Relation,
    condition: &Pattern,
    patterns: &[Pattern],
) -> Option<String> {
    match relation {
        Relation::Itself
            if patterns.iter().all(|pattern| are_of_other_kinds(pattern, condition)) =>
        {
            Some(
                "`not` is tried at the match itself, which is never this kind of code\n\
             For code around the match, write `not-inside`; for code within it, `not-has`"
                    .to_owned(),
            )
        }
        Relation::Has
            if condition.kind == Kind::Assign
                && patterns.iter().all(|it| it.kind == Kind::Call) =>
        {
            let remedy = if key == "has" { "pattern" } else { "not" };
            Some(format!(
                "`{0}` matches an assignment, which a call cannot hold\n\
                 For a keyword argument, write `$_($$$, {0})` in `{remedy}`",
                condition.text
            ))
        }
        Relation::Inside | Relation::Scope { .. }
            if condition.kind == Kind::Name && condition.text != "$_" =>
        {
            Some(format!(
                "no code is inside `{}`, which is a name\n\
             Write a header, such as `def $_($$$):` or `class $_:`, or else `scope = \"module\"`",
                condition.text
            ))
        }
        _ => None,
    }
}

/// Whether the two can never match at one node, nor at a statement and its expression.
fn are_of_other_kinds(a: &Pattern, b: &Pattern) -> bool {
    let (Some(ours), Some(theirs)) = (a.starting_kinds(), b.starting_kinds()) else { return false };
    let mut kinds = ours.into_iter().chain(theirs).flatten();
    !kinds.any(|kind| kind == Kind::Expr)
        && !ours.iter().flatten().any(|&kind| theirs.contains(&Some(kind)))
}
