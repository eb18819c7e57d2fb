//! Writes a template out, with each capture in its place. The result is unindented.

use super::Origins;
use super::imports;
use crate::compile::{Form, Pattern, Variable};
use crate::search::{Capture, Match};
use prose_plugin_api::prelude::*;
use std::ops::Range;

pub struct Writer<'a> {
    pub template: &'a File,
    pub source: &'a File,
    pub found: &'a Match<'a>,
    origins: &'a Origins,
    pub out: String,
    /// The imports that the names written so far need.
    pub fix: Fix,
    /// The indentation of the statement that is being written: in the template, and in `out`.
    pub margin: (&'a str, String),
    /// The comments that follow the match, if they went along with a statement.
    pub carried: Option<Range<usize>>,
    /// Where the last captured statement ended in `out` and in the source, and how it was indented.
    pub copied: Option<(usize, usize, String)>,
}

impl<'a> Writer<'a> {
    pub fn new(template: &'a File, found: &'a Match<'a>, origins: &'a Origins) -> Self {
        let (source, (out, fix, margin, carried, copied)) =
            (found.first.file(), Default::default());
        Self { template, source, found, origins, out, fix, margin, carried, copied }
    }

    pub fn whole(&mut self, root: &Pattern) -> Option<()> {
        let node = self.template.node(root.origin);
        if root.kind == Kind::Module {
            return self.statements(&root.children, "", None);
        }
        if root.kind == Kind::Name && self.is_statement(root) {
            return self.statements(std::slice::from_ref(root), "", None);
        }
        self.margin.0 = node.line().indent();
        self.span(std::slice::from_ref(root), node.outer_range())
    }

    pub fn finish(mut self) -> (String, Fix) {
        if let Some(comment) = self.carried {
            match self.out.strip_suffix(self.source.slice(&comment)) {
                Some(code) => self.out.truncate(code.len()),
                None => self.fix = self.fix.delete(comment),
            }
        } else if let Some((length, end, indent)) = self.copied
            && let Some(comment) = comment_beside(self.source, self.found.end())
            && length == self.out.len()
            && end < self.source.line_at(comment.start()).start()
        {
            // Its own code is gone, and beside other code a `# noqa` would mean something else.
            self.out.extend(["\n", &indent, comment.text()]);
            self.fix = self.fix.delete(self.found.end()..comment.end());
        }
        (self.out, self.fix)
    }

    pub fn part(&mut self, pattern: &Pattern) -> Option<()> {
        let node = self.template.node(pattern.origin);
        match &pattern.form {
            Form::Name(name) => {
                let (spelling, fix) = imports::spell(name, self.found.first, self.origins)?;
                self.out += &spelling;
                self.fix = std::mem::take(&mut self.fix).and(fix);
            }
            Form::One(variable) => self.capture((*variable)?, node)?,
            Form::Run(_) => return None,
            Form::Node(_) if pattern.children.is_empty() => self.text(node.range()),
            Form::Node(_) => self.children(pattern, node)?,
        }
        Some(())
    }

    fn children(&mut self, pattern: &Pattern, node: Node<'a>) -> Option<()> {
        let range = if node.is_statement() { node.outer_range() } else { node.range() };
        let is_one_list = matches!(node.kind(), Kind::Dict | Kind::Arguments);
        let is_argument =
            |it: &Pattern| matches!(it.field, Field::Args | Field::Bases | Field::Keywords);
        let mut cursor = range.start;
        let together = |a: &Pattern, b: &Pattern| {
            a.field == b.field || is_one_list || (is_argument(a) && is_argument(b))
        };
        for group in pattern.children.chunk_by(together) {
            let first = self.template.node(group[0].origin);
            cursor = if first.is_statement() && !first.cast().is_some_and(If::is_elif) {
                self.block(group, cursor)?
            } else if group.iter().any(Pattern::is_run) {
                self.list(node, group, cursor)?
            } else {
                let end = self.range_of(&group[group.len() - 1]).end;
                self.span(group, cursor..end).map(|()| end)?
            };
        }
        self.text(cursor..range.end);
        Some(())
    }

    pub fn range_of(&self, pattern: &Pattern) -> Range<usize> {
        let node = self.template.node(pattern.origin);
        if node.is_statement() { node.outer_range() } else { node.range() }
    }

    /// Writes a range of the template, in which `patterns` stand.
    pub fn span(&mut self, patterns: &[Pattern], range: Range<usize>) -> Option<()> {
        let mut cursor = range.start;
        for pattern in patterns {
            let own = self.range_of(pattern);
            self.text(cursor..own.start);
            self.part(pattern)?;
            cursor = own.end;
        }
        self.text(cursor..range.end);
        Some(())
    }

    /// Writes a range of the template as it is.
    pub fn text(&mut self, range: Range<usize>) {
        self.out += &moved(self.template, range, self.margin.0, &self.margin.1);
    }

    /// Writes a range of the source, whose first line is now indented by `indent`.
    pub fn copy(&mut self, range: Range<usize>, indent: &str) {
        let old = self.source.line_at(range.start).indent();
        self.out += &moved(self.source, range, old, indent);
    }

    pub fn line_indent(&self) -> String {
        let line = self.out.rsplit('\n').next().unwrap_or_default();
        line[..line.len() - line.trim_start().len()].to_owned()
    }

    fn capture(&mut self, variable: Variable, slot: Node) -> Option<()> {
        let node = match self.found.capture(variable)? {
            Capture::Node(node) => *node,
            Capture::Member(node, name) => {
                // A relative import stays relative.
                match node.cast::<ImportFrom>() {
                    Some(import) => self.out.extend([
                        ".".repeat(import.level()).as_str(),
                        import.module().map_or("", |it| it.id()),
                    ]),
                    None => self.out += name,
                }
                return Some(());
            }
            Capture::Run(_) => return None,
        };
        let slot = slot.cast().map_or(slot, Expr::value);
        if slot.is::<Identifier>() {
            let may_have_dots = matches!(slot.parent()?.kind(), Kind::Alias | Kind::ImportFrom);
            let is_word = node.is::<Name>() || node.is::<Identifier>();
            (is_word && (may_have_dots || !node.text().contains('.'))).then_some(())?;
        }
        let (inner, outer) = (node.range(), node.outer_range());
        let is_operation = |node: Node| {
            matches!(node.kind(), Kind::BinOp | Kind::BoolOp | Kind::Compare | Kind::UnaryOp)
        };
        // Parentheses stay where they hold lines or comments, or make an operation easier to read.
        let keeps_parentheses = !slot.is::<Identifier>()
            && (self.source.slice(outer.start..inner.start).contains(['\n', '\r'])
                || self.source.slice(inner.end..outer.end).contains(['\n', '\r'])
                || (is_operation(node)
                    && slot.parent().is_some_and(is_operation)
                    && slot.outer_range() == slot.range()));
        self.expression(if keeps_parentheses { outer } else { inner }, slot)
    }

    /// Writes a range of the source in the place of `slot`.
    pub fn expression(&mut self, range: Range<usize>, slot: Node) -> Option<()> {
        let old = self.source.line_at(range.start).indent();
        let code = moved(self.source, range, old, &self.line_indent());
        if slot.is_interpolated() && self.source.target_version() < Some(PythonVersion(3, 12)) {
            let strings = slot.ancestors().flat_map(Node::string_parts);
            let mut forbidden = strings.map(|part| part.quotes()).chain(["\\", "#", "\n", "\r"]);
            forbidden.all(|text| !code.contains(text)).then_some(())?;
        }
        self.out += &slot.parenthesize(&code);
        Some(())
    }
}

/// The comment that follows the code which ends at `offset`.
pub fn comment_beside(file: &File, offset: usize) -> Option<Token<'_>> {
    file.tokens_in(offset..file.text().len()).next().filter(|it| it.kind() == TokenKind::Comment)
}

/// The text of `range`, with its lines moved from one indentation to another. Strings stay as they are.
fn moved(file: &File, range: Range<usize>, old: &str, new: &str) -> String {
    let text = file.slice(&range);
    if old == new || !text.contains(['\n', '\r']) {
        return text.to_owned();
    }
    let is_text =
        |token: &Token| matches!(token.kind(), TokenKind::String | TokenKind::StringMiddle);
    let strings: Vec<_> = file.tokens_in(&range).filter(is_text).map(|it| it.range()).collect();
    let lines = std::iter::successors(file.line_at(range.start).next(), |line| line.next());
    let (mut out, mut cursor) = (String::new(), range.start);
    for line in lines.take_while(|line| line.start() <= range.end) {
        let before = strings[..strings.partition_point(|it| it.start < line.start())].last();
        if !line.is_blank() && before.is_none_or(|string| string.end < line.start()) {
            let shared = line.indent().bytes().zip(old.bytes()).take_while(|(a, b)| a == b).count();
            out.extend([file.slice(cursor..line.start()), new]);
            cursor = range.end.min(line.start() + shared);
        }
    }
    out + file.slice(cursor..range.end)
}
