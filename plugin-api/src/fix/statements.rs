//! Inserts, replaces and deletes statements, wherever on their lines they stand.

use super::deletions;
use crate::nodes::{Expr, If};
use crate::{Fix, Line, Node, Ranged, TokenKind};
use std::ops::Range;

impl Fix {
    /// Inserts lines of unindented `code` before the statement that holds `node`.
    ///
    /// They go above its decorators and the comments on top of it. A block that shares its header's
    /// line is moved below it. Nothing can go before an `elif`.
    pub fn insert_before<'a>(self, node: impl Into<Node<'a>>, code: impl AsRef<str>) -> Self {
        let Some(statement) = node.into().statement().filter(|&it| !is_elif(it)) else {
            return self.void();
        };
        let (indent, code) = indented(statement, code.as_ref());
        if starts_line(statement) {
            return self.insert(top(statement).start(), format!("{indent}{code}\n"));
        }
        let start = statement.outer_range().start;
        self.break_before(statement, &indent).insert(start, format!("{code}\n{indent}"))
    }

    /// Inserts lines of unindented `code` after the statement that holds `node`.
    pub fn insert_after<'a>(self, node: impl Into<Node<'a>>, code: impl AsRef<str>) -> Self {
        let mut statements = std::iter::successors(node.into().statement(), |it| it.parent());
        let Some(statement) = statements.find(|&it| !is_elif(it)) else { return self.void() };
        let (indent, code) = indented(statement, code.as_ref());
        let fix = self.open_block(statement, &indent);
        if let Some(next) = next_on_line(statement) {
            return fix
                .break_before(next, &indent)
                .insert(next.start(), format!("{code}\n{indent}"));
        }
        match line_break(statement) {
            end if end.is_empty() => fix.insert(end.end, format!("\n{indent}{code}")),
            end => fix.insert(end.end, format!("{indent}{code}\n")),
        }
    }

    /// Deletes the statement that holds `node`, with its decorators, its `;` or its lines.
    ///
    /// It leaves `pass` where the block would be empty, or a string would become its docstring.
    pub fn delete_statement<'a>(mut self, node: impl Into<Node<'a>>) -> Self {
        let Some(statement) = node.into().statement() else { return self.void() };
        let Some(owner) = statement.parent() else { return self.void() };
        let list = self.list(owner, statement.field());
        list.removed.push(statement.node_id());
        let is_removed = |node: &Node| list.removed.contains(&node.node_id());

        let block = owner.children_in(statement.field());
        let first = block.clone().next().filter(is_removed);
        let needs_pass = match block.clone().find(|it| !is_removed(it)) {
            None => owner.parent().is_some() && !is_elif(statement),
            Some(next) => {
                owner.can_have_docstring()
                    && next.cast::<Expr>().is_some_and(|it| it.value().string().is_some())
            }
        };
        let pass = first.filter(|_| needs_pass);
        let is_gone = |node: &Node| is_removed(node) && Some(*node) != pass;
        let range = |node: Node| {
            let before =
                || std::iter::successors(previous_on_line(node), |&it| previous_on_line(it));
            let after = || std::iter::successors(next_on_line(node), |&it| next_on_line(it));
            match (after().find(|it| !is_gone(it)), before().find(|it| !is_gone(it))) {
                (Some(next), _) => node.start()..next.start(),
                (None, Some(previous)) => previous.end()..node.end(),
                (None, None) => {
                    first_line(before().last().unwrap_or(node)).start()..line_break(node).end
                }
            }
        };
        let mut edits = deletions(block.filter(is_gone).map(range).collect());
        edits.extend(pass.map(|node| (node.outer_range(), "pass".to_owned())));
        list.edits = Some(edits);
        self.moves_statements = true;
        self
    }

    pub(super) fn replace_statement(self, statement: Node, code: &str) -> Self {
        if code.trim().is_empty() {
            return self.delete_statement(statement);
        }
        let file = statement.file();
        let keyword = code.split(|c: char| !c.is_alphanumeric() && c != '_').next();
        if is_elif(statement) && !matches!(keyword, Some("elif" | "else")) {
            let indent = block_indent(statement) + file.indent_unit();
            let code = file.indent(code.trim_end(), &indent);
            return self.replace(statement, format!("else:\n{indent}{code}"));
        }
        let (indent, indented) = indented(statement, code);
        let is_simple = !indented.contains(['\n', '\r', '#', ':']);
        let needs_lines = || {
            file.parse(code.trim_end()).is_ok_and(|new| {
                let is_block = |it: Node| it.descendants().any(Node::is_statement);
                new.root().body().any(|it| is_block(it) || !starts_line(it) || it.start() > 0)
                    || new.comments().next().is_some()
            })
        };
        let mut fix = self;
        let mut range = statement.outer_range();
        if !is_simple && needs_lines() {
            if !starts_line(statement) {
                fix = fix.break_before(statement, &indent);
            }
            match next_on_line(statement) {
                Some(next) => fix = fix.break_before(next, &indent),
                None => range.end = semicolon(statement).map_or(range.end, |it| it.end),
            }
        }
        fix.replace(range, indented)
    }

    /// Moves a block that stands on its header's line to the line below.
    fn open_block(mut self, statement: Node, indent: &str) -> Self {
        self.moves_statements = true;
        match first_of_block(statement) {
            first if starts_line(first) => self,
            first => self.replace_once(gap_before(first), format!("\n{indent}")),
        }
    }

    /// Moves a statement that does not start its line to a line of its own.
    fn break_before(self, statement: Node, indent: &str) -> Self {
        self.open_block(statement, indent)
            .replace_once(gap_before(statement), format!("\n{indent}"))
    }
}

fn is_elif(statement: Node) -> bool {
    statement.cast().is_some_and(If::is_elif)
}

/// The indentation for lines beside `statement`, and `code` ready to follow it.
fn indented(statement: Node, code: &str) -> (String, String) {
    let indent = block_indent(statement);
    let code = statement.file().indent(code.trim_end(), &indent);
    (indent, code)
}

fn first_of_block(statement: Node) -> Node {
    statement.parent().and_then(|owner| owner.child(statement.field())).unwrap_or(statement)
}

fn block_indent(statement: Node) -> String {
    let (file, first) = (statement.file(), first_of_block(statement));
    match first.parent() {
        // Every clause of a statement has the indentation of its first.
        Some(owner) if !starts_line(first) => {
            [file.indent_at(owner.start()), file.indent_unit()].concat()
        }
        _ => file.indent_at(first_line(first).start()).to_owned(),
    }
}

pub(super) fn starts_line(statement: Node) -> bool {
    let previous = statement.file().token_before(statement.outer_range().start);
    previous.is_none_or(|token| token.kind() == TokenKind::Newline)
}

/// The white space after the header's colon, or the `;` with the white space around it.
fn gap_before(statement: Node) -> Range<usize> {
    let colon = || statement.file().token_before(statement.start()).map(|token| token.end());
    previous_on_line(statement).map(|it| it.end()).or_else(colon).unwrap_or(0)..statement.start()
}

fn semicolon(statement: Node) -> Option<Range<usize>> {
    statement.file().token_after(statement.end()).filter(|it| it.is(";")).map(|it| it.range())
}

fn next_on_line(statement: Node) -> Option<Node> {
    statement.next_sibling().filter(|&next| next.field() == statement.field() && !starts_line(next))
}

fn previous_on_line(statement: Node) -> Option<Node> {
    let previous = statement.previous_sibling().filter(|it| it.field() == statement.field());
    previous.filter(|_| !starts_line(statement))
}

/// The line break that ends the statement's logical line. It is empty at the end of a file.
pub(super) fn line_break(statement: Node) -> Range<usize> {
    let (file, end) = (statement.file(), statement.file().text().len());
    let mut rest = file.tokens_in(statement.end()..end);
    rest.find(|token| token.kind() == TokenKind::Newline).map_or(end..end, |token| token.range())
}

/// The lines above `line` that hold no code, nearest first.
fn lines_above<'a>(statement: Node<'a>, line: Line<'a>) -> impl Iterator<Item = Line<'a>> {
    let previous = statement.file().token_before(statement.outer_range().start);
    let floor = previous.map_or(0, |token| token.end());
    std::iter::successors(line.previous(), |line| line.previous())
        .take_while(move |line| line.start() >= floor)
}

/// The line where a statement starts, or a lone backslash that leads to it.
fn first_line(statement: Node<'_>) -> Line<'_> {
    let line = statement.file().line_at(statement.outer_range().start);
    lines_above(statement, line).take_while(|it| it.text().trim() == "\\").last().unwrap_or(line)
}

/// The first of the comment lines on top of a statement, or else its own first line.
///
/// Comments that open the file, such as a shebang or a licence, are the file's and stay above.
pub(super) fn top(statement: Node<'_>) -> Line<'_> {
    let line = first_line(statement);
    let is_attached = |it: &Line| {
        it.indent() == line.indent()
            && it.text().trim_start().starts_with('#')
            && !(it.number() == 2 && it.text().contains("coding"))
    };
    let top = lines_above(statement, line).take_while(is_attached).last();
    top.filter(|top| top.number() > 1).unwrap_or(line)
}
