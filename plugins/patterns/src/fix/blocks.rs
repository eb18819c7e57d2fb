//! Writes the statements of a template, and the comments that go with captured ones.

use super::writer::{Writer, comment_beside};
use super::{as_statement, starts_line};
use crate::compile::{Form, Pattern};
use crate::search::Capture;
use prose_plugin_api::prelude::*;

impl<'a> Writer<'a> {
    /// Writes a clause's block, with the template's text from `cursor` on. Returns where that ends.
    pub fn block(&mut self, patterns: &[Pattern], cursor: usize) -> Option<usize> {
        let start = self.range_of(&patterns[0]).start;
        let end = self.range_of(&patterns[patterns.len() - 1]).end;
        let is_empty = patterns.iter().all(|pattern| self.is_empty(pattern));
        if is_empty && patterns[0].field == Field::Orelse {
            return Some(end);
        }
        self.text(cursor..cursor + self.template.slice(cursor..start).trim_end().len());
        let is_short = |node: Node| {
            !starts_line(self.source, node.outer_range().start) && node.child(Field::Body).is_none()
        };
        let stays_inline = !starts_line(self.template, start)
            && match patterns {
                [only] => {
                    self.captured(only).is_none_or(|(first, last)| first == last && is_short(first))
                }
                _ => false,
            };
        let indent = [&self.margin.1, self.source.indent_unit()].concat();
        let opening = if stays_inline { " ".to_owned() } else { format!("\n{indent}") };
        self.statements(patterns, &indent, Some(&opening))?;
        Some(end)
    }

    /// Writes statements, or `pass` if there are none. `opening` leads from a header to the first.
    pub fn statements(
        &mut self,
        patterns: &[Pattern],
        indent: &str,
        opening: Option<&str>,
    ) -> Option<()> {
        let outer = self.margin.clone();
        let (mut previous_end, mut is_first) = (None, true);
        for pattern in patterns {
            let range = self.range_of(pattern);
            let gap_start = previous_end.replace(range.end).unwrap_or(range.start);
            if self.is_empty(pattern) {
                continue;
            }
            self.margin = (self.template.line_at(range.start).indent(), indent.to_owned());
            let captured = self.captured(pattern);
            let mut above =
                captured.map(|(first, _)| self.comments_before(first)).unwrap_or_default();
            let on_header =
                above.first().filter(|it| !starts_line(self.source, it.start())).copied();
            if let Some(comment) = on_header.filter(|_| is_first && opening.is_some()) {
                self.out.extend(["  ", comment.text()]);
                above.remove(0);
            }
            if is_first {
                self.out += opening.unwrap_or_default();
            } else if starts_line(self.template, range.start) {
                self.text(gap_start..range.start);
            } else {
                self.out.extend(["\n", indent]);
            }
            is_first = false;
            above.iter().for_each(|comment| self.out.extend([comment.text(), "\n", indent]));
            match captured {
                Some((first, last)) => self.copy_statements(first, last, indent)?,
                None => self.part(pattern)?,
            }
        }
        if is_first && let Some(opening) = opening {
            self.out.extend([opening, "pass"]);
        }
        self.margin = outer;
        Some(())
    }

    fn copy_statements(&mut self, first: Node, last: Node, indent: &str) -> Option<()> {
        // An `elif` that leaves its `if` is an `if`.
        let start =
            first.outer_range().start + 2 * usize::from(first.cast().is_some_and(If::is_elif));
        first.is_statement().then_some(())?;
        let end = self.end_with_comments(last);
        self.copy(start..end, indent);
        if end > self.found.end() {
            self.carried = Some(last.end()..end);
        }
        // Comments that close a block stay with it. Those before an `elif` go with the `elif`.
        let line_break =
            self.source.tokens_in(last.end()..self.found.end()).find(|it| it.is_code());
        let clause = line_break.and_then(Token::next).filter(|it| it.start() < self.found.end());
        let is_clause = |token: &Token| ["else", "except", "finally"].iter().any(|it| token.is(it));
        if let Some((line_break, clause)) = line_break.zip(clause.filter(is_clause)) {
            let below = self.source.tokens_in(line_break.end()..clause.start());
            for comment in below.filter(|token| token.kind() == TokenKind::Comment) {
                self.out.extend(["\n", indent, comment.text()]);
            }
        }
        self.copied = Some((self.out.len(), last.end(), indent.to_owned()));
        Some(())
    }

    /// Where a statement ends, with the comment beside it.
    ///
    /// The comments that close the match's last block lie outside the match, and are known by their indent.
    fn end_with_comments(&self, statement: Node) -> usize {
        let (source, end) = (self.source, statement.end());
        let beside = comment_beside(source, end).map_or(end, |comment| comment.end());
        let outer = self.found.last().line().indent().len();
        let closing = (source.tokens_in(beside..source.text().len()))
            .filter(|it| !matches!(it.kind(), TokenKind::Newline | TokenKind::Nl))
            .take_while(|it| it.kind() == TokenKind::Comment && end == self.found.end())
            .take_while(|it| source.line_at(it.start()).indent().len() > outer);
        closing.last().map_or(beside, |comment| comment.end())
    }

    /// The comments between a statement and the code before it, as far as the fix replaces them.
    fn comments_before(&self, statement: Node) -> Vec<Token<'a>> {
        let start = statement.outer_range().start;
        let previous = self.source.token_before(start);
        // The comment on a header's line goes with the block's first statement.
        let previous = previous.and_then(Token::previous).filter(|it| it.is(":")).or(previous);
        let from = previous.map_or(0, |token| token.end()).max(self.found.start()).min(start);
        self.source.tokens_in(from..start).filter(|it| it.kind() == TokenKind::Comment).collect()
    }

    /// The first and the last of the statements that a variable stands for.
    fn captured(&self, pattern: &Pattern) -> Option<(Node<'a>, Node<'a>)> {
        let (Form::One(variable) | Form::Run(variable)) = pattern.form else { return None };
        match self.found.capture(variable?)? {
            Capture::Node(node) => {
                // The matched expression itself is replaced in its statement.
                as_statement(*node).filter(|it| it.start() >= self.found.start()).map(|it| (it, it))
            }
            Capture::Run(run) => run.nodes().first().copied().zip(run.nodes().last().copied()),
            Capture::Member(..) => None,
        }
    }

    pub fn is_statement(&self, pattern: &Pattern) -> bool {
        !self.found.first.is_expression() && self.captured(pattern).is_some()
    }

    /// Whether it is a run that took nothing, or an import of nothing but such runs.
    fn is_empty(&self, pattern: &Pattern) -> bool {
        match pattern.kind {
            _ if pattern.is_run() => self.captured(pattern).is_none(),
            Kind::Import | Kind::ImportFrom => (pattern.children.iter())
                .all(|child| child.field != Field::Names || self.is_empty(child)),
            _ => false,
        }
    }
}
