//! Where a statement stands on its lines: its indentation, its neighbours and the comments on top.

use crate::ranged::Ranged;
use crate::text::{Line, TokenKind};
use crate::tree::Node;
use crate::tree::nodes::If;
use std::ops::Range;

pub(super) fn is_elif(statement: Node) -> bool {
    statement.cast().is_some_and(If::is_elif)
}

pub(super) fn first_of_block(statement: Node) -> Node {
    statement.parent().and_then(|owner| owner.child(statement.field())).unwrap_or(statement)
}

pub(super) fn block_indent(statement: Node) -> String {
    let file = statement.file();
    // A statement that starts its line has the block's indentation, so the block need not be searched.
    let first = if starts_line(statement) { statement } else { first_of_block(statement) };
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
pub(super) fn gap_before(statement: Node) -> Range<usize> {
    if let Some(previous) = previous_on_line(statement) {
        return previous.end()..statement.start();
    }
    let colon = statement.file().token_before(statement.start());
    colon.map_or(0, |colon| colon.end())..statement.start()
}

pub(super) fn semicolon(statement: Node) -> Option<Range<usize>> {
    statement.file().token_after(statement.end()).filter(|it| it.is(";")).map(|it| it.range())
}

pub(super) fn next_on_line(statement: Node) -> Option<Node> {
    next_in_block(statement).filter(|&next| !starts_line(next))
}

pub(super) fn previous_on_line(statement: Node) -> Option<Node> {
    previous_in_block(statement).filter(|_| !starts_line(statement))
}

pub(super) fn previous_in_block(statement: Node) -> Option<Node> {
    statement.previous_sibling().filter(|previous| previous.field() == statement.field())
}

pub(super) fn next_in_block(statement: Node) -> Option<Node> {
    statement.next_sibling().filter(|next| next.field() == statement.field())
}

/// The line break that ends the statement's logical line. It is empty at the end of a file.
pub(super) fn line_break(statement: Node) -> Range<usize> {
    let end = statement.file().text().len();
    let mut rest = statement.file().tokens_in(statement.end()..end);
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
pub(super) fn first_line(statement: Node<'_>) -> Line<'_> {
    let line = statement.file().line_at(statement.outer_range().start);
    lines_above(statement, line).take_while(|it| it.text().trim() == "\\").last().unwrap_or(line)
}

/// The first of the comment lines on top of a statement, or else its own first line.
///
/// Comments that open the file, such as a shebang or a licence, are the file's and stay above.
pub(super) fn top(statement: Node<'_>) -> Line<'_> {
    let line = first_line(statement);
    let comments = lines_above(statement, line).take_while(|&it| is_comment_at(it, line.indent()));
    comments.last().filter(|top| top.number() > 1).unwrap_or(line)
}

/// Whether `line` is a comment with this indentation, and no coding line.
fn is_comment_at(line: Line, indent: &str) -> bool {
    let is_coding_line = line.number() == 2 && line.text().contains("coding");
    line.indent() == indent && line.text().trim_start().starts_with('#') && !is_coding_line
}
