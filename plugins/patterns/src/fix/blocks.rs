//! Writes the statements of a template, and the comments that go with captured ones.

use super::lines::{as_statement, comment_beside, is_comment, is_elif, starts_line};
use super::withheld::Withheld;
use super::writer::{CopiedStatement, Margin, Writer};
use crate::pattern::tree::Pattern;
use crate::search::capture::Capture;
use prose_plugin_api::prelude::*;
use std::ops::Range;

impl<'a> Writer<'a> {
    /// Writes a block of `owner`, with the template's text from `cursor` on. Returns where that ends.
    pub fn block(
        &mut self,
        owner: Node,
        patterns: &[Pattern],
        cursor: usize,
    ) -> Result<usize, Withheld> {
        let start = self.range_of(&patterns[0]).start;
        let end = self.range_of(&patterns[patterns.len() - 1]).end;
        if patterns[0].field == Field::Orelse {
            let written: Vec<_> =
                patterns.iter().filter(|pattern| !self.is_empty(pattern)).collect();
            match written[..] {
                [] => return Ok(end),
                [only] if owner.is::<If>() => {
                    if let Some((elif, _)) =
                        self.captured(only).filter(|&(first, _)| is_elif(first))
                    {
                        self.copy_elif(elif);
                        return Ok(end);
                    }
                }
                _ => {}
            }
        }
        self.text(cursor..cursor + self.template.slice(cursor..start).trim_end().len());
        let indent = [&self.margin.in_output, self.source.indent_unit()].concat();
        let stays_inline = !starts_line(self.template, start) && self.fits_on_its_header(patterns);
        let opening = if stays_inline { " ".to_owned() } else { format!("\n{indent}") };
        self.statements(patterns, &indent, Some(&opening))?;
        Ok(end)
    }

    /// Whether a block is one statement, which stood on its header's line if it was captured.
    fn fits_on_its_header(&self, patterns: &[Pattern]) -> bool {
        let [only] = patterns else { return false };
        let Some((first, last)) = self.captured(only) else { return true };
        first == last
            && !starts_line(self.source, first.outer_range().start)
            && first.child(Field::Body).is_none()
    }

    /// Writes a captured `elif` in the place of the template's `else`.
    fn copy_elif(&mut self, elif: Node) {
        for comment in self.comments_before(elif) {
            self.new_line();
            self.out += comment.text();
        }
        self.new_line();
        self.copy_statements(elif.range(), &self.margin.in_output.clone());
    }

    /// Writes statements, or `pass` if there are none. `opening` leads from a header to the first.
    pub fn statements(
        &mut self,
        patterns: &[Pattern],
        indent: &str,
        opening: Option<&str>,
    ) -> Result<(), Withheld> {
        let outer = self.margin.clone();
        let mut previous_end = None;
        let mut is_first = true;
        for pattern in patterns {
            let range = self.range_of(pattern);
            let gap = previous_end.unwrap_or(range.start)..range.start;
            previous_end = Some(range.end);
            if self.is_empty(pattern) {
                continue;
            }
            self.margin = Margin {
                in_template: self.template.line_at(range.start).indent(),
                in_output: indent.to_owned(),
            };
            let captured = self.captured(pattern);
            let mut comments =
                captured.map(|(first, _)| self.comments_before(first)).unwrap_or_default();
            if !is_first && starts_line(self.template, range.start) {
                self.text(gap);
            } else if !is_first {
                self.new_line();
            } else if let Some(opening) = opening {
                // A comment that stood on the old header goes on the new one.
                if comments.first().is_some_and(|it| !starts_line(self.source, it.start())) {
                    self.out.extend(["  ", comments.remove(0).text()]);
                }
                self.out += opening;
            }
            is_first = false;
            for comment in comments {
                self.out += comment.text();
                self.new_line();
            }
            match captured {
                None => self.part(pattern)?,
                Some((first, _)) if !first.is_statement() => return Err(Withheld::DoesNotFit),
                Some((first, last)) => {
                    // An `elif` that leaves its `if` is an `if`.
                    let skipped = if is_elif(first) { "el".len() } else { 0 };
                    self.copy_statements(first.outer_range().start + skipped..last.end(), indent);
                }
            }
        }
        if is_first && let Some(opening) = opening {
            self.out.extend([opening, "pass"]);
        }
        self.margin = outer;
        Ok(())
    }

    /// Writes whole statements or clauses of the source, with the comments that end them.
    pub fn copy_statements(&mut self, range: Range<usize>, indent: &str) {
        let end = self.end_with_comments(range.end);
        self.copy(range.start..end, indent);
        if end > self.found.end() {
            self.carried_comments = Some(range.end..end);
        }
        for comment in self.comments_that_close_a_block(range.end) {
            self.out.extend(["\n", indent, comment.text()]);
        }
        self.last_copy = Some(CopiedStatement {
            end_in_output: self.out.len(),
            end_in_source: range.end,
            indent: indent.to_owned(),
        });
    }

    /// The comments between `end` and a clause of the match. Those before an `elif` go with the `elif`.
    fn comments_that_close_a_block(&self, end: usize) -> Vec<Token<'a>> {
        let Some(line_break) =
            self.source.tokens_in(end..self.found.end().max(end)).find(|it| it.is_code())
        else {
            return Vec::new();
        };
        let is_clause = |token: &Token| {
            token.start() < self.found.end()
                && ["else", "except", "finally"].iter().any(|word| token.is(word))
        };
        match line_break.next().filter(is_clause) {
            Some(clause) => {
                self.source.tokens_in(line_break.end()..clause.start()).filter(is_comment).collect()
            }
            None => Vec::new(),
        }
    }

    /// Where a statement that ends at `end` does so with the comment beside it.
    ///
    /// The comments that close the match's last block lie outside the match, and are known by their indent.
    fn end_with_comments(&self, end: usize) -> usize {
        let source = self.source;
        let mut last = comment_beside(source, end).map_or(end, |comment| comment.end());
        if end != self.found.end() {
            return last;
        }
        let outer_indent = self.found.last.line().indent().len();
        for token in source.tokens_in(last..source.text().len()) {
            if is_comment(&token) && source.line_at(token.start()).indent().len() > outer_indent {
                last = token.end();
            } else if !matches!(token.kind(), TokenKind::Newline | TokenKind::Nl) {
                break;
            }
        }
        last
    }

    /// The comments between a statement and the code before it, as far as the fix replaces them.
    fn comments_before(&self, statement: Node) -> Vec<Token<'a>> {
        let start = statement.outer_range().start;
        let previous = self.source.token_before(start);
        // The comment on a header's line goes with the block's first statement.
        let previous = previous.and_then(Token::previous).filter(|it| it.is(":")).or(previous);
        let from = previous.map_or(0, |token| token.end()).max(self.found.start()).min(start);
        self.source.tokens_in(from..start).filter(is_comment).collect()
    }

    /// The first and the last of the statements that a variable stands for.
    fn captured(&self, pattern: &Pattern) -> Option<(Node<'a>, Node<'a>)> {
        match self.found.capture(pattern.variable()?)? {
            Capture::Node(node) => {
                // The matched expression itself is replaced in its statement.
                let statement =
                    as_statement(*node).filter(|it| it.start() >= self.found.start())?;
                Some((statement, statement))
            }
            Capture::Run(run) => {
                let nodes = run.nodes();
                Some((*nodes.first()?, *nodes.last()?))
            }
            Capture::Member(..) | Capture::Operands(_) => None,
        }
    }

    pub fn stands_for_statements(&self, pattern: &Pattern) -> bool {
        !self.found.first.is_expression() && self.captured(pattern).is_some()
    }

    /// Whether it is a run that took nothing, or an import of nothing but such runs.
    fn is_empty(&self, pattern: &Pattern) -> bool {
        if pattern.is_run() {
            return self.captured(pattern).is_none();
        }
        let mut names = pattern.children.iter().filter(|child| child.field == Field::Names);
        matches!(pattern.kind, Kind::Import | Kind::ImportFrom)
            && names.all(|name| self.is_empty(name))
    }
}
