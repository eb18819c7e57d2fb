//! Finds the key or the name that rejects code which the pattern fits.

use super::miss::{Miss, quoted};
use crate::pattern::query::{Check, Condition, Constraint, Key, Relation, Test};
use crate::pattern::tree::Dotted;
use crate::search::capture::{Capture, Match, Step};
use crate::search::matcher::Matcher;
use crate::search::strings::string_value;
use prose_plugin_api::prelude::*;

/// More than any difference in shape scores.
const FITS: usize = 1_000_000;

/// Whether the pattern fits at `node`, with names taken as they are spelled and all other keys ignored.
///
/// It leaves the matcher that lenient.
pub fn fits_without_them<'a>(matcher: &mut Matcher<'a>, node: Node<'a>) -> bool {
    let query = matcher.query;
    matcher.ignored_keys.clear();
    matcher.ignored_keys.extend(query.checks.iter().map(Check::key));
    matcher.ignored_keys.extend(query.constraints.iter().map(|constraint| &constraint.key));
    matcher.accepts_misnamed = true;
    matcher.match_at(node).is_some()
}

/// Brings the rule's keys back one by one, until one rejects `node`. There is none if the rule matches.
pub fn blame<'a>(matcher: &mut Matcher<'a>, node: Node<'a>) -> Option<Miss> {
    let mut found = matcher.match_at(node)?;
    matcher.accepts_misnamed = false;
    if matcher.match_at(node).is_none() {
        return Some(Miss { closeness: FITS, reason: misnamed(&found)? });
    }
    for (nth, test) in tests_in_order(matcher).into_iter().enumerate() {
        matcher.ignored_keys.retain(|&key| key != test.key());
        if let Some(still_found) = matcher.match_at(node) {
            found = still_found;
            continue;
        }
        matcher.accepts_misnamed = true;
        let wrong_name = matcher.match_at(node).as_ref().and_then(misnamed);
        let reason = wrong_name.unwrap_or_else(|| match test {
            KeyTest::Condition(condition) => unmet_condition(condition),
            KeyTest::Constraint(constraint) => unmet_constraint(constraint, &found),
        });
        return Some(Miss {
            closeness: FITS + 1 + nth,
            reason: format!("`{}` rejects it: {reason}", test.key().name),
        });
    }
    None
}

#[derive(Clone, Copy)]
enum KeyTest<'a> {
    Condition(&'a Condition),
    Constraint(&'a Constraint),
}

impl<'a> KeyTest<'a> {
    fn key(self) -> &'a Key {
        match self {
            Self::Condition(condition) => &condition.key,
            Self::Constraint(constraint) => &constraint.key,
        }
    }
}

/// `where` comes after the conditions that bind its variables, and before the negated ones that it narrows.
fn tests_in_order<'a>(matcher: &Matcher<'a>) -> Vec<KeyTest<'a>> {
    let mut tests: Vec<_> = matcher.query.constraints.iter().map(KeyTest::Constraint).collect();
    for check in &matcher.query.checks {
        tests.push(match check {
            Check::Condition(condition) => KeyTest::Condition(condition),
            Check::Constraint(constraint) => KeyTest::Constraint(constraint),
        });
    }
    tests.sort_by_key(|test| match test {
        KeyTest::Condition(condition) if !condition.is_negated => 0,
        KeyTest::Constraint(_) => 1,
        KeyTest::Condition(_) => 2,
    });
    tests
}

/// What is wrong with the first name that matched only by its spelling.
fn misnamed(found: &Match) -> Option<String> {
    found.steps.iter().find_map(|step| match step {
        Step::Misnamed(node, name) => Some(describe_name(*node, name)),
        _ => None,
    })
}

fn describe_name(node: Node, name: &Dotted) -> String {
    let first = node.cast::<Name>().or_else(|| node.find().next());
    let variable = first.and_then(Name::variable);
    let is_imported =
        variable.is_some_and(|it| it.bindings().any(|it| it.kind() == BindingKind::Import));
    let code = quoted(node.text());
    if let Some(full) = node.qualified_names().first().filter(|_| is_imported) {
        let remedy = if node.text() == name.text {
            "write that name in the pattern"
        } else {
            "list that name too, or set `follow-imports = true` if it is a re-export"
        };
        return format!("{code} is `{full}` here, and not `{}`; {remedy}", name.text);
    }
    if node.text() == name.text {
        return format!("`{}` is a variable here; add it to `as-spelled`", name.first_part());
    }
    if variable.is_none() {
        return format!("nothing here imports {code} as `{}`", name.text);
    }
    format!("{code} is a variable here, and not `{}`", name.text)
}

fn unmet_condition(condition: &Condition) -> String {
    let is_one = condition.alternatives.len() == 1;
    let patterns = if is_one {
        quoted(&condition.alternatives[0].text)
    } else {
        "one of its patterns".to_owned()
    };
    let code = match condition.relation {
        Relation::Itself => return format!("it also matches {patterns}"),
        Relation::Scope { .. } if condition.alternatives.is_empty() => {
            return "it is in a function, a lambda or a class".to_owned();
        }
        Relation::Scope { .. } => "around it, up to the nearest function, lambda or class,",
        Relation::Inside => "around it",
        Relation::Has => "within it",
        Relation::After => "that can run before it in the same scope",
        Relation::Before => "that can run after it in the same scope",
    };
    if condition.is_negated {
        return format!("code {code} matches {patterns}");
    }
    let shares_names = matches!(condition.relation, Relation::After | Relation::Before)
        && condition.alternatives.iter().any(|pattern| !pattern.variables().is_empty());
    let proviso = if shares_names { ", with no shared name bound again in between" } else { "" };
    format!("no code {code} matches {patterns}{proviso}")
}

fn unmet_constraint(constraint: &Constraint, found: &Match) -> String {
    let capture = found.capture(constraint.variable);
    let code = capture.map_or("its code".to_owned(), |capture| quoted(&capture.text()));
    let wanted = quoted(&constraint.key.value);
    let string = match capture {
        Some(Capture::Node(node)) => string_value(*node),
        _ => None,
    };
    match &constraint.test {
        Test::Has(_) if constraint.is_negated => format!("{code} holds code that it rules out"),
        _ if constraint.is_negated => format!("{code} is among what it rules out"),
        Test::Regex(regex) if string.as_ref().is_some_and(|value| regex.is_match(value)) => {
            format!(
                "the source text {code} does not match {wanted}; for the string's value, write `string` in the place of `regex`"
            )
        }
        Test::Regex(_) => format!("{code} does not match the regular expression {wanted}"),
        Test::String(_) => match string {
            Some(value) => format!("the value {} does not match {wanted}", quoted(&value)),
            None => format!("{code} is not a string whose whole value the file shows"),
        },
        Test::Patterns(_) if matches!(capture, Some(Capture::Run(_))) => {
            format!(
                "not every item of {code} matches {wanted}; to ask for one such item, write `has`"
            )
        }
        Test::Patterns(_) => format!("{code} does not match {wanted}"),
        Test::Has(_) => format!("nothing in {code} matches {wanted}"),
        Test::SubclassOf(_) => {
            format!("{code} does not inherit from {wanted}, as far as its bases can be found")
        }
        Test::Lacks { .. } => {
            format!("{code} has {wanted}, or may have it from a base that cannot be found")
        }
    }
}
