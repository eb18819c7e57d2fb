//! Writes a template out, with each capture in its place. The result is unindented.

use super::arguments;
use super::imports::{self, Origins};
use super::lines::{comment_beside, is_elif, reindented};
use super::withheld::Withheld;
use crate::message::one_short_line;
use crate::pattern::tree::{ChildList, Form, Pattern};
use crate::pattern::variables::Variable;
use crate::search::capture::{Capture, Match, Run};
use prose_plugin_api::prelude::*;
use std::ops::Range;

/// What is written for a receiver that stays where it is.
pub const RECEIVER: &str = "_";

pub struct Writer<'a> {
    pub template: &'a File,
    pub source: &'a File,
    pub found: &'a Match<'a>,
    origins: &'a Origins,
    pub out: String,
    /// The imports that the names written so far need.
    imports: Fix,
    pub margin: Margin<'a>,
    /// The captured expressions and arguments, in the order of `out`.
    pub written: Vec<Node<'a>>,
    /// The variable that is written as [`RECEIVER`].
    pub kept_receiver: Option<Variable>,
    /// The comments that follow the match, if they went along with a statement.
    pub carried_comments: Option<Range<usize>>,
    pub last_copy: Option<CopiedStatement>,
}

/// The indentation of the statement that is being written.
#[derive(Clone, Default)]
pub struct Margin<'a> {
    pub in_template: &'a str,
    pub in_output: String,
}

/// The latest captured statement that was written.
pub struct CopiedStatement {
    pub end_in_output: usize,
    pub end_in_source: usize,
    pub indent: String,
}

impl<'a> Writer<'a> {
    pub fn new(template: &'a File, found: &'a Match<'a>, origins: &'a Origins) -> Self {
        Self {
            template,
            source: found.first.file(),
            found,
            origins,
            out: String::new(),
            imports: Fix::new(),
            margin: Margin::default(),
            written: Vec::new(),
            kept_receiver: None,
            carried_comments: None,
            last_copy: None,
        }
    }

    pub fn whole(&mut self, root: &Pattern) -> Result<(), Withheld> {
        if let Some(chain) = self.chain_of(root) {
            self.copy(chain.source_range().ok_or(Withheld::EmptyList)?, "");
            return Ok(());
        }
        if root.is_sequence() {
            return self.statements(&root.children, "", None);
        }
        if root.kind == Kind::Name && self.stands_for_statements(root) {
            return self.statements(std::slice::from_ref(root), "", None);
        }
        let node = self.template.node(root.origin);
        self.margin.in_template = node.line().indent();
        self.span(std::slice::from_ref(root), node.outer_range())
    }

    /// The operands that `root` stands for, if it is only a run of `and`, `or` or a comparison.
    pub fn chain_of(&self, root: &Pattern) -> Option<&'a Run<'a>> {
        let [only] = &root.children[..] else { return None };
        let run = self.run_of(only).filter(|_| root.is_sequence())?;
        (run.owner.is::<BoolOp>() || run.owner.is::<Compare>()).then_some(run)
    }

    /// The new code, and the edits that must go with it.
    pub fn finish(mut self) -> Result<(String, Fix), Withheld> {
        arguments::check_order(&self.written, self.found)?;
        let mut fix = self.imports;
        if let Some(comments) = self.carried_comments {
            match self.out.strip_suffix(self.source.slice(&comments)) {
                Some(code) => self.out.truncate(code.len()),
                None => fix = fix.delete(comments),
            }
        } else if let Some(copy) = self.last_copy
            && let Some(comment) = comment_beside(self.source, self.found.end())
            && copy.end_in_output == self.out.len()
            && copy.end_in_source < self.source.line_at(comment.start()).start()
        {
            // Its own code is gone, and beside other code a `# noqa` would mean something else.
            self.out.extend(["\n", &copy.indent, comment.text()]);
            fix = fix.delete(self.found.end()..comment.end());
        }
        Ok((self.out, fix))
    }

    pub fn part(&mut self, pattern: &Pattern) -> Result<(), Withheld> {
        let node = self.template.node(pattern.origin);
        match &pattern.form {
            Form::Name(name) => {
                let (spelling, import) = imports::spell(name, self.found.first, self.origins)?;
                self.out += &spelling;
                self.imports = std::mem::take(&mut self.imports).and(import);
            }
            Form::One(variable) if *variable == self.kept_receiver => self.out += RECEIVER,
            Form::One(variable) => self.capture(*variable, node)?,
            Form::Run(_) => return Err(Withheld::DoesNotFit),
            Form::Node(_) if pattern.children.is_empty() => self.text(node.range()),
            Form::Node(_) => match pattern.child_list {
                ChildList::Comparison => self.comparison(pattern, node)?,
                ChildList::Clauses => self.comprehension(pattern, node)?,
                _ => self.children(pattern, node)?,
            },
        }
        Ok(())
    }

    fn children(&mut self, pattern: &Pattern, node: Node<'a>) -> Result<(), Withheld> {
        let range = self.range_of(pattern);
        let mut cursor = range.start;
        for group in
            pattern.children.chunk_by(|a, b| are_in_one_list(node.kind(), a.field, b.field))
        {
            cursor = self.group(node, group, cursor)?;
        }
        self.text(cursor..range.end);
        Ok(())
    }

    /// Writes the children of one list, with the template's text from `cursor` on. Returns where that ends.
    fn group(
        &mut self,
        owner: Node<'a>,
        group: &[Pattern],
        cursor: usize,
    ) -> Result<usize, Withheld> {
        let first = self.template.node(group[0].origin);
        if first.is_statement() && !is_elif(first) {
            return self.block(owner, group, cursor);
        }
        if !group.iter().any(Pattern::is_run) && !self.swaps_keywords(group) {
            let end = self.range_of(&group[group.len() - 1]).end;
            self.span(group, cursor..end)?;
            return Ok(end);
        }
        match first.field() {
            Field::DecoratorList => self.decorators(owner, group),
            Field::Handlers => self.handlers(group, cursor),
            Field::Type => Ok(self.exception_type(&group[0], cursor)),
            _ => self.list(owner, group, cursor),
        }
    }

    /// Whether the template has keywords with effects in another order than the source.
    fn swaps_keywords(&self, group: &[Pattern]) -> bool {
        let mut values = Vec::new();
        for keyword in group.iter().filter(|pattern| pattern.kind == Kind::Keyword) {
            let variables = keyword.all().into_iter().filter_map(Pattern::variable);
            values.extend(
                variables.filter_map(|it| self.found.capture(it)).flat_map(Capture::nodes).next(),
            );
        }
        !values.is_sorted_by_key(|node| node.node_id())
            && values.into_iter().any(arguments::has_effects)
    }

    pub fn range_of(&self, pattern: &Pattern) -> Range<usize> {
        let node = self.template.node(pattern.origin);
        if node.is_statement() { node.outer_range() } else { node.range() }
    }

    /// What `pattern` took, if it is a run.
    pub fn run_of(&self, pattern: &Pattern) -> Option<&'a Run<'a>> {
        match self.found.capture(pattern.variable()?)? {
            Capture::Run(run) => Some(run),
            _ => None,
        }
    }

    /// Writes a range of the template, in which `patterns` stand.
    pub fn span(&mut self, patterns: &[Pattern], range: Range<usize>) -> Result<(), Withheld> {
        let mut cursor = range.start;
        for pattern in patterns {
            let own = self.range_of(pattern);
            self.text(cursor..own.start);
            self.part(pattern)?;
            cursor = own.end;
        }
        self.text(cursor..range.end);
        Ok(())
    }

    /// Writes a range of the template as it is.
    pub fn text(&mut self, range: Range<usize>) {
        self.out +=
            &reindented(self.template, range, self.margin.in_template, &self.margin.in_output);
    }

    /// Writes a range of the source, whose first line is now indented by `indent`.
    pub fn copy(&mut self, range: Range<usize>, indent: &str) {
        let old = self.source.line_at(range.start).indent();
        self.out += &reindented(self.source, range, old, indent);
    }

    /// Starts a line at the indentation of the statement that is being written.
    pub fn new_line(&mut self) {
        self.out.push('\n');
        self.out += &self.margin.in_output;
    }

    pub fn line_indent(&self) -> String {
        let line = self.out.rsplit('\n').next().unwrap_or_default();
        line[..line.len() - line.trim_start().len()].to_owned()
    }

    fn capture(&mut self, variable: Option<Variable>, slot: Node) -> Result<(), Withheld> {
        let slot = slot.cast().map_or(slot, Expr::value);
        match variable.and_then(|variable| self.found.capture(variable)) {
            Some(Capture::Node(node)) => self.node(*node, slot),
            Some(Capture::Operands(run)) if !slot.is::<Identifier>() => {
                self.written.extend(run.nodes());
                self.expression(run.source_range().unwrap_or_default(), slot)
            }
            Some(Capture::Member(node, name)) => {
                match node.cast::<ImportFrom>() {
                    // A relative import stays relative.
                    Some(import) => {
                        self.out += &".".repeat(import.level());
                        self.out += import.module().map_or("", |module| module.id());
                    }
                    None => self.out += name,
                }
                Ok(())
            }
            _ => Err(Withheld::DoesNotFit),
        }
    }

    fn node(&mut self, node: Node<'a>, slot: Node) -> Result<(), Withheld> {
        if slot.is::<Identifier>() {
            let may_have_dots =
                slot.parent().is_some_and(|it| it.is::<Alias>() || it.is::<ImportFrom>());
            let is_word = node.is::<Name>() || node.is::<Identifier>();
            if !is_word || (!may_have_dots && node.text().contains('.')) {
                return Err(Withheld::NotAName(one_short_line(node.text())));
            }
            return self.expression(node.range(), slot);
        }
        self.written.push(node);
        let inner = node.range();
        let outer = node.outer_range();
        // Parentheses stay where they hold lines or comments, or make an operation easier to read.
        let holds_lines = self.source.slice(outer.start..inner.start).contains(['\n', '\r'])
            || self.source.slice(inner.end..outer.end).contains(['\n', '\r']);
        let helps_to_read = is_operation(node)
            && slot.parent().is_some_and(is_operation)
            && slot.outer_range() == slot.range();
        self.expression(if holds_lines || helps_to_read { outer } else { inner }, slot)
    }

    /// Writes a range of the source in the place of `slot`.
    pub fn expression(&mut self, range: Range<usize>, slot: Node) -> Result<(), Withheld> {
        let old = self.source.line_at(range.start).indent();
        let code = reindented(self.source, range, old, &self.line_indent());
        if slot.is_interpolated() && self.source.target_version() < Some(PythonVersion(3, 12)) {
            let strings = slot.ancestors().flat_map(Node::string_parts);
            let mut forbidden = strings.map(|part| part.quotes()).chain(["\\", "#", "\n", "\r"]);
            if forbidden.any(|text| code.contains(text)) {
                return Err(Withheld::UnfitForFString(one_short_line(&code)));
            }
        }
        self.out += &slot.parenthesize(&code);
        Ok(())
    }
}

fn are_in_one_list(owner: Kind, a: Field, b: Field) -> bool {
    let is_argument = |field| matches!(field, Field::Args | Field::Bases | Field::Keywords);
    a == b || matches!(owner, Kind::Dict | Kind::Arguments) || (is_argument(a) && is_argument(b))
}

fn is_operation(node: Node) -> bool {
    matches!(node.kind(), Kind::BinOp | Kind::BoolOp | Kind::Compare | Kind::UnaryOp)
}
