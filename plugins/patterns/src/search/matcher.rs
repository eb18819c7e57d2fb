//! Matches one pattern with one node.
//!
//! Each step calls `then` for the rest of the match, and tries another way if that fails. A failure
//! is remembered with the variables that it can depend on, so that it is never explored twice.

use super::capture::{Capture, Step, lookup};
use super::lists::List;
use super::names;
use crate::compile::{Constraint, Dotted, Form, Head, Pattern, Rule, Test, Variable, VariableSet};
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashSet;

pub type Then<'t, 'a> = &'t mut dyn FnMut(&mut Matcher<'a>) -> bool;

/// The captures that the rest of a match depends on.
pub type Key = Vec<(Option<NodeId>, usize)>;

pub struct Matcher<'a> {
    pub rule: &'a Rule,
    /// A call that fails leaves these as it found them.
    pub steps: Vec<Step<'a>>,
}

impl<'a> Matcher<'a> {
    /// Matches a whole pattern.
    pub fn root(&mut self, pattern: &'a Pattern, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        // The pieces of an f-string are nodes, but no code by themselves.
        let is_piece = || {
            node.field() == Field::FormatSpec
                || (node.field() == Field::Values
                    && node.parent().is_some_and(|p| p.is::<JoinedStr>() || p.is::<TemplateStr>()))
        };
        match pattern.kind {
            Kind::Module => self.statements(pattern, node, then),
            _ if pattern.field != Field::Root && pattern.field != node.field() => false,
            _ => !is_piece() && self.node(pattern, node, then),
        }
    }

    pub fn node(&mut self, pattern: &'a Pattern, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        if pattern.is_focus {
            return self.with(Step::Focus(node), &mut |this| this.form(pattern, node, then));
        }
        self.form(pattern, node, then)
    }

    fn form(&mut self, pattern: &'a Pattern, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        let head = match &pattern.form {
            Form::Node(head) => head,
            Form::Name(name) => return self.name(name, node, then),
            Form::Run(_) => return false,
            &Form::One(variable) => {
                let fits = match pattern.kind {
                    // `*args` is no value that a fix could move.
                    Kind::Name if node.is::<Starred>() => variable.is_none(),
                    Kind::Name => node.is_expression(),
                    Kind::Expr => node.is_statement(),
                    _ => true,
                };
                let node = node.cast::<Expr>().map_or(node, Expr::value);
                return fits && self.bind(variable, Capture::Node(node), then);
            }
        };
        if let Some((module, variable)) = pattern.as_member()
            && node.is::<Name>()
        {
            let member = names::member_of(node, module);
            return member.is_some_and(|name| {
                let is_sure = node.surely_resolves_to(&format!("{}.{name}", module.text));
                let found = self.bind(variable, Capture::Member(node, name), then);
                self.steps.extend((found && !is_sure).then_some(Step::Doubt));
                found
            });
        }
        if let Some(import) = node.cast::<ImportFrom>().filter(|_| pattern.kind == Kind::ImportFrom)
            && let [Pattern { field: Field::Module, form, .. }, ordered @ ..] = pattern.ordered()
            && *head == Head::Count(0)
            && import.level() > 0
        {
            let (module, list) = (import.absolute_module(), List { pattern, ordered, owner: node });
            let mut names = |this: &mut Self| {
                this.pick(list, 0, import.children_in(Field::Names).collect(), then)
            };
            return match form {
                Form::Node(Head::Word(wanted)) => *wanted == module && names(self),
                &Form::One(variable) => {
                    self.bind(variable, Capture::Member(node, module.into()), &mut names)
                }
                _ => false,
            };
        }
        if !pattern.kinds().contains(&Some(node.kind())) || *head != Head::of(node) {
            return false;
        }
        // However many ways the children match, the rest sees only the variables that recur.
        let (since, mut failed) = (self.steps.len(), FxHashSet::default());
        let mut once = |this: &mut Self| {
            let key = this.key(since, pattern.later);
            !failed.contains(&key) && (then(this) || !failed.insert(key))
        };
        if pattern.freedom.also == Some(node.kind()) {
            return self
                .with(Step::Skipped(node), &mut |this| this.children(pattern, node, &mut once));
        }
        self.children(pattern, node, &mut once)
    }

    /// Building scopes costs more than all else, so a name is resolved only once the rest has matched.
    fn name(&mut self, name: &Dotted, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        let before = self.steps.len();
        if !names::could_refer_to(node, name) || !then(self) {
            return false;
        }
        let is_sure = names::refers_to(node, name);
        match is_sure {
            None => self.steps.truncate(before),
            Some(false) => self.steps.push(Step::Doubt),
            Some(true) => {}
        }
        is_sure.is_some()
    }

    pub fn with(&mut self, step: Step<'a>, then: Then<'_, 'a>) -> bool {
        let before = self.steps.len();
        self.steps.push(step);
        let found = then(self);
        if !found {
            self.steps.truncate(before);
        }
        found
    }

    /// Whether a variable's capture matters to anything that is matched afterwards.
    pub fn is_live(&self, variable: Variable, later: VariableSet) -> bool {
        (later | self.rule.shared).contains(variable)
    }

    pub fn key(&self, since: usize, later: VariableSet) -> Key {
        let live = self.steps[since..].iter().filter_map(|step| match step {
            Step::Bound(variable, capture) if self.is_live(*variable, later) => Some(capture),
            _ => None,
        });
        live.map(Capture::identity).collect()
    }

    pub fn bind(
        &mut self,
        variable: Option<Variable>,
        capture: Capture<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some(variable) = variable else { return then(self) };
        if let Some(earlier) = lookup(&self.steps, variable) {
            return earlier.same_code(&capture) && then(self);
        }
        let rule = self.rule;
        self.with(Step::Bound(variable, capture.clone()), &mut |this| {
            let mut own = rule.constraints.iter().filter(|test| test.variable == variable);
            own.all(|constraint| this.satisfies(constraint, &capture)) && then(this)
        })
    }

    fn satisfies(&mut self, constraint: &'a Constraint, capture: &Capture<'a>) -> bool {
        let patterns = match &constraint.test {
            Test::Regex(regex) => return regex.is_match(&capture.text()) != constraint.is_negated,
            Test::Patterns(patterns) => patterns,
        };
        let mut holds = |node: Node<'a>| {
            let is_spelled = |pattern: &Pattern| {
                node.is::<Identifier>()
                    && matches!(&pattern.form, Form::Name(name) if name.text == node.text())
            };
            let found = patterns.iter().any(|pattern| {
                is_spelled(pattern) || self.aside(|this| this.root(pattern, node, &mut |_| true))
            });
            found != constraint.is_negated
        };
        match capture {
            Capture::Node(node) => holds(*node),
            Capture::Run(run) => run.nodes().into_iter().all(holds),
            Capture::Member(_, member) => {
                let is_spelled =
                    |p: &Pattern| matches!(&p.form, Form::Name(name) if name.text == *member);
                patterns.iter().any(is_spelled) != constraint.is_negated
            }
        }
    }

    /// Runs a match that is not of the rule's own pattern, and keeps only its captures.
    fn aside(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = self.steps.len();
        let found = attempt(self);
        self.keep_only_captures(before);
        found
    }

    pub fn keep_only_captures(&mut self, since: usize) {
        self.steps
            .extract_if(since.., |step| !matches!(step, Step::Bound(..) | Step::Doubt))
            .for_each(drop);
    }
}
