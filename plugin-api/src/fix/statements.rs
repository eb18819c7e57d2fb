//! Inserts, replaces and deletes statements, wherever on their lines they stand.

use super::builder::{Edit, Fix, deletions};
use super::statement_lines::{
    block_indent, first_line, first_of_block, gap_before, is_elif, line_break, next_in_block,
    next_on_line, previous_in_block, previous_on_line, semicolon, starts_line, top,
};
use crate::file::File;
use crate::ranged::Ranged;
use crate::tree::nodes::Expr;
use crate::tree::{Node, NodeId};
use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::Range;

const NO_STATEMENT: &str = "the node is not part of a statement";

impl Fix {
    /// Inserts lines of unindented `code` before the statement that holds `node`.
    ///
    /// They go above its decorators and the comments on top of it. A block that shares its header's
    /// line is moved below it. Nothing can go before an `elif`.
    pub fn insert_before<'a>(self, node: impl Into<Node<'a>>, code: impl AsRef<str>) -> Self {
        let Some(statement) = node.into().statement() else { return self.give_up(NO_STATEMENT) };
        if is_elif(statement) {
            return self.give_up("no statement can go before an `elif`");
        }
        let (indent, code) = indented(statement, code.as_ref());
        if starts_line(statement) {
            return self.insert(top(statement).start(), format!("{indent}{code}\n"));
        }
        let start = statement.outer_range().start;
        self.break_before(statement, &indent).insert(start, format!("{code}\n{indent}"))
    }

    /// Inserts lines of unindented `code` after the statement that holds `node`.
    pub fn insert_after<'a>(self, node: impl Into<Node<'a>>, code: impl AsRef<str>) -> Self {
        let mut statements = successors(node.into().statement(), |it| it.parent());
        let Some(statement) = statements.find(|&it| !is_elif(it)) else {
            return self.give_up(NO_STATEMENT);
        };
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
        let Some(statement) = node.into().statement() else { return self.give_up(NO_STATEMENT) };
        let Some(owner) = statement.parent() else { return self.give_up(NO_STATEMENT) };
        let list = self.list(owner, statement.field());
        list.removed.insert(statement.node_id());
        list.edits = Ok(delete_from_block(owner, list.removed.clone()));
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
        let mut fix = self;
        let mut range = statement.outer_range();
        if !is_simple && needs_own_lines(file, code) {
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

/// Whether `code` has a block, a comment or several statements, and so cannot share a line with other statements.
fn needs_own_lines(file: &File, code: &str) -> bool {
    let Ok(parsed) = file.parse(code.trim_end()) else { return false };
    for statement in parsed.root().body() {
        let has_block = statement.descendants().any(Node::is_statement);
        if has_block || !starts_line(statement) || statement.start() > 0 {
            return true;
        }
    }
    parsed.comments().next().is_some()
}

/// The indentation for lines beside `statement`, and `code` ready to follow it.
fn indented(statement: Node, code: &str) -> (String, String) {
    let indent = block_indent(statement);
    let code = statement.file().indent(code.trim_end(), &indent);
    (indent, code)
}

/// The edits that take statements out of one block. It visits only them and their neighbours.
fn delete_from_block(owner: Node, mut removed: BTreeSet<NodeId>) -> Vec<Edit> {
    let file = owner.file();
    let becomes_pass = statement_to_become_pass(owner, &removed);
    if let Some(statement) = becomes_pass {
        removed.remove(&statement.node_id());
    }
    let ranges = removed.iter().map(|&id| range_to_delete(file.node(id), &removed));
    let mut edits = deletions(ranges.collect());
    if let Some(statement) = becomes_pass {
        edits.push((statement.outer_range(), "pass".to_owned()));
    }
    edits
}

/// The block's first statement, if without it the block would be empty or gain a docstring.
fn statement_to_become_pass<'a>(owner: Node<'a>, removed: &BTreeSet<NodeId>) -> Option<Node<'a>> {
    let first = owner.file().node(*removed.first()?);
    if previous_in_block(first).is_some() {
        return None;
    }
    let mut block = successors(Some(first), |&statement| next_in_block(statement));
    let needs_pass = match block.find(|statement| !removed.contains(&statement.node_id())) {
        None => owner.parent().is_some() && !is_elif(first),
        Some(next) => {
            let is_string = next.cast::<Expr>().is_some_and(|it| it.value().string().is_some());
            is_string && owner.can_have_docstring()
        }
    };
    needs_pass.then_some(first)
}

/// A statement with the `;` that joins it to one that stays, or else its whole lines.
fn range_to_delete(statement: Node, removed: &BTreeSet<NodeId>) -> Range<usize> {
    let mut after = successors(next_on_line(statement), |&next| next_on_line(next));
    if let Some(next) = after.find(|next| !removed.contains(&next.node_id())) {
        return statement.start()..next.start();
    }
    let mut leftmost = statement;
    while let Some(previous) = previous_on_line(leftmost) {
        if !removed.contains(&previous.node_id()) {
            return previous.end()..statement.end();
        }
        leftmost = previous;
    }
    first_line(leftmost).start()..line_break(statement).end
}
