//! Where code stands on its lines, and how to move it to another indentation.

use prose_plugin_api::prelude::*;
use std::ops::Range;

pub fn starts_line(file: &File, offset: usize) -> bool {
    let line = file.line_at(offset);
    line.start() + line.indent().len() == offset
}

pub fn is_comment(token: &Token) -> bool {
    token.kind() == TokenKind::Comment
}

pub fn is_elif(node: Node) -> bool {
    node.cast().is_some_and(If::is_elif)
}

/// The statement that a node is the whole of.
pub fn as_statement(node: Node<'_>) -> Option<Node<'_>> {
    if node.is_statement() { Some(node) } else { node.parent().filter(|it| it.is::<Expr>()) }
}

/// The comment that follows the code which ends at `offset`.
pub fn comment_beside(file: &File, offset: usize) -> Option<Token<'_>> {
    file.tokens_in(offset..file.text().len()).next().filter(is_comment)
}

/// The text of `range`, with its lines moved from one indentation to another. Strings stay as they are.
pub fn reindented(file: &File, range: Range<usize>, old: &str, new: &str) -> String {
    let text = file.slice(&range);
    if old == new || !text.contains(['\n', '\r']) {
        return text.to_owned();
    }
    let is_text =
        |token: &Token| matches!(token.kind(), TokenKind::String | TokenKind::StringMiddle);
    let strings: Vec<_> = file.tokens_in(&range).filter(is_text).map(|it| it.range()).collect();
    let lines = std::iter::successors(file.line_at(range.start).next(), |line| line.next());
    let mut out = String::new();
    let mut cursor = range.start;
    for line in lines.take_while(|line| line.start() <= range.end) {
        let string_before = strings[..strings.partition_point(|it| it.start < line.start())].last();
        let is_in_a_string = string_before.is_some_and(|string| string.end >= line.start());
        if !line.is_blank() && !is_in_a_string {
            let shared = line.indent().bytes().zip(old.bytes()).take_while(|(a, b)| a == b).count();
            out.extend([file.slice(cursor..line.start()), new]);
            cursor = range.end.min(line.start() + shared);
        }
    }
    out + file.slice(cursor..range.end)
}
