//! Writes the lists with a run that have no commas: comparisons, the clauses of a comprehension,
//! decorators and `except` clauses.

use super::lines::comment_beside;
use super::withheld::Withheld;
use super::writer::Writer;
use crate::pattern::tree::Pattern;
use crate::search::capture::Item;
use prose_plugin_api::prelude::*;
use std::slice;

impl<'a> Writer<'a> {
    /// A run keeps the operators between its operands, and is joined to the rest by the template's.
    pub fn comparison(&mut self, pattern: &Pattern, node: Node<'a>) -> Result<(), Withheld> {
        let operators = operators_of(node);
        let mut count = 0;
        for (nth, child) in pattern.children.iter().enumerate() {
            let slot = self.template.node(child.origin);
            let joining = operators[nth.saturating_sub(1)];
            let Some(run) = self.run_of(child) else {
                self.operator(joining, &mut count);
                self.span(slice::from_ref(child), slot.outer_range())?;
                continue;
            };
            let own_operators = operators_of(run.owner);
            for (position, operand) in run.nodes().into_iter().enumerate() {
                let own = (position > 0)
                    .then(|| own_operators.get(run.range.start + position - 1))
                    .flatten();
                self.operator(own.copied().unwrap_or(joining), &mut count);
                self.written.push(operand);
                self.expression(operand.outer_range(), slot)?;
            }
        }
        if count < 2 { Err(Withheld::EmptyList) } else { Ok(()) }
    }

    /// Starts the next operand, of which `count` are written.
    fn operator(&mut self, operator: Operator, count: &mut usize) {
        if *count > 0 {
            self.out.extend([" ", operator.symbol(), " "]);
        }
        *count += 1;
    }

    pub fn comprehension(&mut self, pattern: &Pattern, node: Node<'a>) -> Result<(), Withheld> {
        let first_clause = pattern
            .children
            .partition_point(|it| !matches!(it.field, Field::Generators | Field::Ifs));
        let (element, clauses) = pattern.children.split_at(first_clause);
        let element_end = element
            .last()
            .map_or(node.start(), |last| self.template.node(last.origin).outer_range().end);
        self.span(element, node.start()..element_end)?;
        for clause in clauses {
            let slot = self.template.node(clause.origin);
            if let Some(run) = self.run_of(clause) {
                for captured in run.nodes() {
                    self.captured_clause(captured, slot)?;
                }
            } else if clause.field == Field::Ifs {
                self.out += " if ";
                self.span(slice::from_ref(clause), slot.outer_range())?;
            } else {
                self.out += " ";
                self.span(&clause.children, Item::of(slot).range())?;
            }
        }
        let clauses_end = node.children().last().map_or(node.end(), |last| last.end());
        self.text(clauses_end..node.end());
        Ok(())
    }

    fn captured_clause(&mut self, captured: Node<'a>, slot: Node) -> Result<(), Withheld> {
        if captured.is::<Comprehension>() {
            self.out += " ";
            self.copy(Item::of(captured).range(), &self.line_indent());
            return Ok(());
        }
        self.out += " if ";
        // The stand-in for any clauses has no `if`, but its iterable needs the same parentheses.
        self.expression(captured.outer_range(), slot.cast().map_or(slot, Comprehension::iter))
    }

    /// Writes each decorator of `owner` on a line of its own. Returns where its `def` or `class` starts.
    pub fn decorators(&mut self, owner: Node, patterns: &[Pattern]) -> Result<usize, Withheld> {
        for pattern in patterns {
            let Some(run) = self.run_of(pattern) else {
                self.out += "@";
                self.span(
                    slice::from_ref(pattern),
                    self.template.node(pattern.origin).outer_range(),
                )?;
                self.new_line();
                continue;
            };
            for decorator in run.nodes() {
                let range = decorator.outer_range();
                let end = comment_beside(self.source, range.end).map_or(range.end, |it| it.end());
                self.out += "@";
                self.copy(range.start..end, &self.margin.in_output.clone());
                self.new_line();
            }
        }
        Ok(owner.start())
    }

    /// Writes `except` clauses, with the template's text from `cursor` on. Returns where that ends.
    pub fn handlers(&mut self, patterns: &[Pattern], mut cursor: usize) -> Result<usize, Withheld> {
        for pattern in patterns {
            let end = self.range_of(pattern).end;
            match self.run_of(pattern).map(|run| run.nodes()).as_deref() {
                None => self.span(slice::from_ref(pattern), cursor..end)?,
                Some([]) => {}
                Some(nodes) if nodes[0].is::<ExceptHandler>() => {
                    self.new_line();
                    let range = nodes[0].start()..nodes[nodes.len() - 1].end();
                    self.copy_statements(range, &self.margin.in_output.clone());
                }
                Some(_) => return Err(Withheld::DoesNotFit),
            }
            cursor = end;
        }
        Ok(cursor)
    }

    /// Writes what stands between `except` and its colon. Returns where that ends in the template.
    pub fn exception_type(&mut self, pattern: &Pattern, cursor: usize) -> usize {
        let slot = self.range_of(pattern);
        self.text(cursor..slot.start);
        match self.run_of(pattern).and_then(|run| run.source_range()) {
            Some(range) => self.copy(range, &self.line_indent()),
            None => self.out.truncate(self.out.trim_end().len()),
        }
        slot.end
    }
}

fn operators_of(node: Node) -> Vec<Operator> {
    node.cast().into_iter().flat_map(Compare::ops).collect()
}
