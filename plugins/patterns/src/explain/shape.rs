//! Finds the first place where code differs from a pattern, and how much of the pattern it does match.

use super::miss::{Miss, quoted};
use crate::pattern::head::Head;
use crate::pattern::tree::{ChildList, Form, Pattern};
use crate::search::capture::Item;
use crate::search::matcher::Matcher;
use prose_plugin_api::prelude::*;

/// How `node` differs from `pattern`, which does not match it.
pub fn compare<'a>(matcher: &mut Matcher<'a>, pattern: &'a Pattern, node: Node<'a>) -> Miss {
    if pattern.is_sequence() {
        return compare_statements(matcher, pattern, node);
    }
    let is_same_kind = pattern.kinds().contains(&Some(node.kind()));
    match &pattern.form {
        Form::One(_) if node.is::<Starred>() => miss(
            1,
            format!(
                "`{0}` does not match {1}; write `*{0}` or `$$$`",
                pattern.text,
                quoted(node.text())
            ),
        ),
        Form::Name(name) => {
            let ends_alike =
                node.last_segments().any(|last| name.text.rsplit('.').next() == Some(last));
            miss(usize::from(ends_alike), is_not(pattern, node))
        }
        Form::Node(Head::Spelled(text)) if text == "..." => miss(
            1,
            format!(
                "`...` does not match {}; for any code, write `$$$` or `$_`",
                quoted(node.text())
            ),
        ),
        Form::Node(_) if !is_same_kind && node.is_statement() && pattern.kind != Kind::Expr => {
            let closeness = shared_weight(matcher, pattern, node);
            miss(
                closeness,
                format!("{} is another form of statement; list that form too", quoted(node.text())),
            )
        }
        Form::Node(head) if is_same_kind => compare_nodes(matcher, pattern, head, node),
        _ => miss(0, is_not(pattern, node)),
    }
}

fn miss(closeness: usize, reason: String) -> Miss {
    Miss { closeness, reason }
}

fn is_not(pattern: &Pattern, node: Node) -> String {
    format!("{} does not match {}", quoted(node.text()), quoted(&pattern.text))
}

fn compare_nodes<'a>(
    matcher: &mut Matcher<'a>,
    pattern: &'a Pattern,
    head: &Head,
    node: Node<'a>,
) -> Miss {
    let closeness = shared_weight(matcher, pattern, node);
    match (pattern.child_list, head, Head::of(node)) {
        (ChildList::Parameters(markers), ..) if !markers.are_in(node) => {
            return miss(
                closeness,
                format!("{} lacks the pattern's bare `*` or `/`", quoted(node.text())),
            );
        }
        (ChildList::Comparison, ..) => {}
        (_, Head::Operators(wanted), Head::Operators(theirs)) if theirs.len() > wanted.len() => {
            return miss(
                closeness,
                format!("{} is a longer chain; add `$$$` as an operand", quoted(node.text())),
            );
        }
        (_, wanted, theirs) if *wanted != theirs => return miss(closeness, is_not(pattern, node)),
        _ => {}
    }

    let children = pattern.child_list.children_of(node);
    let mut lists = Vec::new();
    for field in
        pattern.children.iter().map(|it| it.field).chain(children.iter().map(|it| it.field()))
    {
        if !lists.contains(&list_of(pattern, field)) {
            lists.push(list_of(pattern, field));
        }
    }
    for list in lists {
        let ours: Vec<_> =
            pattern.children.iter().filter(|it| list_of(pattern, it.field) == list).collect();
        let theirs: Vec<_> =
            children.iter().copied().filter(|it| list_of(pattern, it.field()) == list).collect();
        if let Some(inner) = compare_list(matcher, pattern, &ours, &theirs) {
            return miss(closeness + 1 + inner.closeness, inner.reason);
        }
    }
    let cause = if has_recurring_variable(pattern) {
        "a variable that recurs must match the same code each time"
    } else {
        "its parts are in another order, or there are more of them"
    };
    miss(closeness + 1, format!("{}: {cause}", is_not(pattern, node)))
}

/// Names the list that a child in `field` belongs to, by one of its fields.
fn list_of(parent: &Pattern, field: Field) -> Field {
    let is_one_list = matches!(parent.kind, Kind::Dict | Kind::Arguments)
        || parent.child_list == ChildList::Comparison;
    match field {
        _ if is_one_list => Field::Root,
        Field::Ifs if parent.child_list == ChildList::Clauses => Field::Generators,
        _ => field,
    }
}

/// The first difference between the children that `parent` and the code have in one list.
fn compare_list<'a>(
    matcher: &mut Matcher<'a>,
    parent: &'a Pattern,
    ours: &[&'a Pattern],
    theirs: &[Node<'a>],
) -> Option<Miss> {
    let field = ours.first().map(|it| it.field).or(theirs.first().map(|it| it.field()))?;
    let has_run = ours.iter().any(|it| it.is_run())
        || (field == Field::Keywords && has_run_of_arguments(parent));
    let mut left_over = theirs.to_vec();
    for (nth, &wanted) in ours.iter().enumerate().filter(|(_, it)| !it.is_run()) {
        let choices = if has_run || parent.allowed.is_unordered(field) {
            theirs
        } else {
            theirs.get(nth..=nth).unwrap_or_default()
        };
        match choices.iter().find(|&&node| matcher.matches(wanted, node)) {
            Some(taken) => left_over.retain(|node| node != taken),
            None => return Some(nearest_of(matcher, wanted, choices)),
        }
    }
    let extra = left_over.first().filter(|_| !has_run && !parent.allowed.is_optional(field))?;
    Some(miss(1, not_allowed_for(*extra)))
}

fn has_run_of_arguments(call: &Pattern) -> bool {
    call.children
        .iter()
        .any(|child| child.is_run() && matches!(child.field, Field::Args | Field::Bases))
}

/// How the most similar of `choices` differs from `wanted`.
fn nearest_of<'a>(matcher: &mut Matcher<'a>, wanted: &'a Pattern, choices: &[Node<'a>]) -> Miss {
    let misses = choices.iter().map(|&node| compare(matcher, wanted, node));
    let is_comparable = |miss: &Miss| {
        if wanted.kind == Kind::Keyword {
            miss.closeness > 2
        } else {
            choices.len() == 1 || miss.closeness > 0
        }
    };
    let nearest = misses.max_by_key(|miss| miss.closeness).filter(is_comparable);
    nearest.unwrap_or_else(|| miss(0, format!("the code has nothing for {}", quoted(&wanted.text))))
}

fn not_allowed_for(extra: Node) -> String {
    use Field::*;
    let code = quoted(extra.file().slice(Item::of(extra)));
    let is_in_a_block = extra.is_statement();
    let (what, remedy) = match extra.field() {
        Orelse if is_in_a_block => {
            ("the `else` or `elif`".to_owned(), "add `else: $$$`, which also matches none")
        }
        Finalbody => ("the `finally`".to_owned(), "add `finally: $$$`, which also matches none"),
        Handlers => (code, "add `except $$$:`"),
        Ifs | Generators => (format!("the clause {code}"), "add `$$$` after the last clause"),
        OptionalVars | Asname | Name => (format!("the `as` before {code}"), "list that form too"),
        Body | Args | Keywords | Bases | Elts | Values | Keys | Items | Names | Patterns => {
            (code, "add `$$$`")
        }
        Posonlyargs | Vararg | Kwonlyargs | Kwarg => (code, "add `$$$`"),
        _ => (code, "list that form too"),
    };
    format!("the pattern does not allow for {what}; {remedy}")
}

/// Follows a pattern of several statements from `first` on, as far as they match.
fn compare_statements<'a>(
    matcher: &mut Matcher<'a>,
    pattern: &'a Pattern,
    first: Node<'a>,
) -> Miss {
    let block = std::iter::successors(Some(first), |node| node.next_sibling());
    let mut block = block.take_while(|node| node.field() == first.field());
    let mut closeness = 0;
    let mut follows_a_run = false;
    for wanted in &pattern.children {
        if wanted.is_run() {
            follows_a_run = true;
            continue;
        }
        let next = if follows_a_run {
            block.find(|&node| matcher.matches(wanted, node))
        } else {
            block.next()
        };
        let Some(node) = next else {
            return miss(
                closeness,
                format!("no later statement of the same block matches {}", quoted(&wanted.text)),
            );
        };
        if !matcher.matches(wanted, node) {
            let inner = compare(matcher, wanted, node);
            if closeness > 0 && block.any(|later| matcher.matches(wanted, later)) {
                return miss(
                    closeness + 1,
                    format!(
                        "{} stands between the statements; put `$$$` on a line between them",
                        quoted(node.text())
                    ),
                );
            }
            return miss(closeness + inner.closeness, inner.reason);
        }
        closeness += weight(wanted);
        follows_a_run = false;
    }
    miss(closeness, "the statements match one by one, but a variable that recurs must match the same code each time".to_owned())
}

/// The weight of the children of `pattern` that match some child of `node`.
fn shared_weight<'a>(matcher: &mut Matcher<'a>, pattern: &'a Pattern, node: Node<'a>) -> usize {
    let mut total = 0;
    for child in pattern.children.iter().filter(|child| !child.is_run()) {
        if node.children().any(|theirs| matcher.matches(child, theirs)) {
            total += weight(child);
        }
    }
    total
}

/// How much it says about code that a pattern matches it. Names and literals say the most.
fn weight(pattern: &Pattern) -> usize {
    let own = match &pattern.form {
        Form::One(_) | Form::Run(_) => 0,
        Form::Node(_) if !pattern.children.is_empty() => 1,
        _ => 10,
    };
    own + pattern.children.iter().map(weight).sum::<usize>()
}

fn has_recurring_variable(pattern: &Pattern) -> bool {
    let variables: Vec<_> = pattern.all().into_iter().filter_map(Pattern::variable).collect();
    variables.iter().enumerate().any(|(nth, variable)| variables[..nth].contains(variable))
}
