//! Adds and removes the arguments of a call, and keeps its commas, comments and layout.

use super::builder::{Edit, Fix, List, deletions};
use super::precedence::UNFIT_FOR_F_STRING;
use crate::file::File;
use crate::ranged::Ranged;
use crate::text::{Line, Token, TokenKind};
use crate::tree::nodes::{Call, Keyword};
use crate::tree::{Field, Kind, Node};
use std::collections::HashSet;
use std::ops::Range;

impl Fix {
    /// Adds an argument: `"timeout=5"` goes last, and a positional one goes before the keywords.
    ///
    /// There is no fix if the call would then pass a keyword twice.
    pub fn add_argument(mut self, call: Call, code: impl Into<String>) -> Self {
        let code = code.into();
        // A generator or a `yield` needs parentheses of its own.
        let mut forms = [code.clone(), format!("({code})")].into_iter();
        let fitting = forms.find(|code| call.file().parse(&format!("_(_, {code})")).is_ok());
        let Some(code) = fitting else {
            return self.give_up("the code to add is not an argument");
        };
        if !call.may_interpolate(&code) {
            return self.give_up(UNFIT_FOR_F_STRING);
        }
        let list = self.list(*call, Field::Args);
        list.added.push(code);
        list.edits = edits(call, list);
        self
    }

    /// Removes an argument of a call: a positional one, a [`Keyword`], or a keyword's value.
    pub fn remove_argument<'a>(mut self, argument: impl Into<Node<'a>>) -> Self {
        let argument = argument.into();
        let argument = argument.parent().filter(|it| it.is::<Keyword>()).unwrap_or(argument);
        let call = argument.parent().and_then(Node::cast::<Call>);
        let Some(call) = call.filter(|_| argument.field() != Field::Func) else {
            return self.give_up("the node to remove is not an argument of a call");
        };
        if !call.may_interpolate("") {
            return self.give_up(UNFIT_FOR_F_STRING);
        }
        let list = self.list(*call, Field::Args);
        list.removed.insert(argument.node_id());
        list.edits = edits(call, list);
        self
    }
}

struct Argument<'a> {
    node: Node<'a>,
    range: Range<usize>,
    comma: Option<Token<'a>>,
    stays: bool,
}

fn edits(call: Call, list: &List) -> Result<Vec<Edit>, &'static str> {
    let file = call.file();
    let arguments: Vec<_> = (call.arguments())
        .map(|node| {
            let range = node.outer_range();
            let comma = file.token_after(range.end).filter(|token| token.is(","));
            Argument { node, range, comma, stays: !list.removed.contains(&node.node_id()) }
        })
        .collect();
    let open = file.token_after(call.func().outer_range().end);
    let inside = open.map_or(call.end() - 1, |token| token.end())..call.end() - 1;
    let mut edits = deletions(removals(file, &inside, &arguments));
    let staying = arguments.iter().filter(|argument| argument.stays);
    let indent = staying.clone().next_back().map_or(call.end(), |last| last.range.start);
    let added: Vec<_> =
        list.added.iter().map(|it| file.indent(it, file.indent_at(indent))).collect();
    edits.extend(additions(file, &inside, &arguments, &added));
    check_additions(&added, staying.map(|argument| argument.node))?;
    Ok(edits)
}

/// No keyword may come twice, and no positional argument can follow the `*b` of `f(a=1, *b)`.
fn check_additions<'a>(
    added: &[String],
    staying: impl Iterator<Item = Node<'a>> + Clone,
) -> Result<(), &'static str> {
    let keywords = staying.clone().filter_map(|node| node.cast().and_then(Keyword::arg));
    let mut names: HashSet<_> = keywords.map(|name| name.id()).collect();
    let mut late = staying.skip_while(|node| !node.is::<Keyword>());
    let is_starred_late = late.any(|node| !node.is::<Keyword>());
    for code in added {
        if code.starts_with("**") {
            continue;
        }
        if is_keyword(code) {
            let name = code.split('=').next().unwrap_or_default();
            if !names.insert(name.trim()) {
                return Err("it would pass a keyword twice");
            }
        } else if is_starred_late {
            return Err(
                "a positional argument cannot follow a `*` argument that follows a keyword",
            );
        }
    }
    Ok(())
}

fn removals(file: &File, inside: &Range<usize>, arguments: &[Argument]) -> Vec<Range<usize>> {
    let kept = arguments.iter().rposition(|argument| argument.stays).map_or(0, |last| last + 1);
    let mut ranges = Vec::new();
    let mut one_by_one = arguments;
    if let Some(last) = arguments[kept..].last() {
        // The arguments at the end go with the comma before them, so a trailing comma stays as it is.
        let before = arguments[..kept].last();
        let tail = before.map_or(inside.clone(), |before| before.range.end..last.range.end);
        if !has_comment_in_or_after(file, &tail) {
            one_by_one = &arguments[..kept];
            ranges.push(tail);
        } else if last.comma.is_none() {
            ranges.extend(before.and_then(|before| before.comma).map(|comma| comma.range()));
        }
    }
    for argument in one_by_one.iter().filter(|argument| !argument.stays) {
        let mut range = argument.range.clone();
        match argument.comma {
            Some(comma) if file.slice(range.end..comma.start()).contains('#') => {
                let spaces =
                    file.text()[comma.end()..].bytes().take_while(|&it| it == b' ').count();
                ranges.push(comma.start()..comma.end() + spaces);
            }
            Some(comma) => range.end = comma.end(),
            None => {}
        }
        ranges.push(with_white_space(file, range));
    }
    ranges
}

fn has_comment_in_or_after(file: &File, range: &Range<usize>) -> bool {
    file.tokens_in(range).any(|token| token.kind() == TokenKind::Comment)
        || file.text()[range.end..].trim_start_matches([' ', ',']).starts_with('#')
}

/// `range` with the white space that deleting it would leave over, or its whole lines.
fn with_white_space(file: &File, range: Range<usize>) -> Range<usize> {
    let first = file.line_at(range.start);
    let last = file.line_at(range.end);
    let before = file.slice(first.start()..range.start).trim_end();
    let after = file.slice(range.end..last.end()).trim_start();
    match (before.is_empty(), after.is_empty()) {
        (true, true) => first.start()..last.full_range().end,
        (false, true) => first.start() + before.len()..last.end(),
        _ => range.start..last.end() - after.len(),
    }
}

fn additions(
    file: &File,
    inside: &Range<usize>,
    arguments: &[Argument],
    added: &[String],
) -> Vec<Edit> {
    let mut staying = arguments.iter().filter(|argument| argument.stays);
    let (keywords, mut at_end): (Vec<_>, Vec<_>) =
        added.iter().map(String::as_str).partition(|code| is_keyword(code));
    let mut edits = Vec::new();
    if let Some(first_keyword) = staying.clone().find(|argument| argument.node.is::<Keyword>()) {
        let start = first_keyword.range.start;
        let gap = match line_started_by(file, start) {
            Some(line) => format!("\n{}", line.indent()),
            None => " ".to_owned(),
        };
        for positional in at_end.drain(..) {
            edits.push(insertion(start, format!("{positional},{gap}")));
        }
    }
    at_end.extend(keywords);
    if at_end.is_empty() {
        return edits;
    }
    let Some(last) = staying.next_back() else {
        return vec![insertion(inside.start, at_end.join(", "))];
    };
    if is_bare_generator(last.node) {
        edits.push(insertion(last.range.start, "("));
        edits.push(insertion(last.range.end, ")"));
    }
    let has_trailing_comma = arguments.last().is_some_and(|argument| argument.comma.is_some());
    if has_trailing_comma
        && let Some(last_line) = line_started_by(file, last.range.start)
        && let Some(closing_line) = line_started_by(file, inside.end)
    {
        let lines = at_end.iter().map(|code| format!("{}{code},\n", last_line.indent()));
        edits.push(insertion(closing_line.start(), lines.collect::<String>()));
    } else {
        edits.push(insertion(last.range.end, format!(", {}", at_end.join(", "))));
    }
    edits
}

fn insertion(offset: usize, text: impl Into<String>) -> Edit {
    (offset..offset, text.into())
}

/// The line of `offset`, if only indentation stands before it there.
fn line_started_by(file: &File, offset: usize) -> Option<Line<'_>> {
    let line = file.line_at(offset);
    (line.start() + line.indent().len() == offset).then_some(line)
}

fn is_keyword(code: &str) -> bool {
    let rest = code.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    code.starts_with("**") || (rest.starts_with('=') && !rest.starts_with("=="))
}

/// A generator that is a call's only argument may borrow the call's parentheses.
fn is_bare_generator(node: Node) -> bool {
    let element = node.child(Field::Elt).filter(|_| node.kind() == Kind::GeneratorExp);
    element.is_some_and(|element| element.outer_range().start == node.start())
}
