//! Matches one pattern with one node.
//!
//! Each step calls `then` for the rest of the match, and tries another way if that fails. A failure
//! is remembered with the variables that it can depend on, so that it is never explored twice.

use super::capture::{Capture, Identity, Match, Step, last_statement, lookup};
use super::flow::Flow;
use super::names::{self, Names};
use crate::pattern::head::Head;
use crate::pattern::query::{Key, Query};
use crate::pattern::tree::{ChildList, Dotted, Form, Pattern};
use crate::pattern::variables::{Variable, VariableSet};
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The rest of a match.
pub type Then<'t, 'a> = &'t mut dyn FnMut(&mut Matcher<'a>) -> bool;

/// Matches one rule in one file.
pub struct Matcher<'a> {
    pub query: &'a Query,
    /// A call that fails leaves these as it found them.
    pub steps: Vec<Step<'a>>,
    /// For hints: keys of the rule that are not tested.
    pub ignored_keys: Vec<&'a Key>,
    /// For hints: a name also matches code that is only spelled like it.
    pub accepts_misnamed: bool,
    pub(super) names: Names<'a>,
    /// The blocks that were searched so far, by their owner and field.
    pub(super) blocks: FxHashMap<(NodeId, Field), Rc<[Node<'a>]>>,
    /// The order of the code in each scope that `after` or `before` has looked at.
    pub(super) flows: FxHashMap<NodeId, Rc<Flow<'a>>>,
}

impl<'a> Matcher<'a> {
    pub fn new(query: &'a Query) -> Self {
        Self {
            query,
            steps: Vec::new(),
            ignored_keys: Vec::new(),
            accepts_misnamed: false,
            names: Names::new(query.follows_imports),
            blocks: FxHashMap::default(),
            flows: FxHashMap::default(),
        }
    }

    /// The first way in which the rule matches at `first`.
    pub fn match_at(&mut self, first: Node<'a>) -> Option<Match<'a>> {
        let query = self.query;
        for (alternative, pattern) in query.alternatives.iter().enumerate() {
            let mut own_steps = 0;
            let mut last = first;
            let is_match = self.root(pattern, first, &mut |this| {
                own_steps = this.steps.len();
                last = last_statement(&this.steps).unwrap_or(first);
                this.passes(&query.checks, first, last)
            });
            if is_match {
                self.keep_only_captures(own_steps);
                return Some(Match {
                    first,
                    last,
                    alternative,
                    steps: std::mem::take(&mut self.steps),
                });
            }
        }
        None
    }

    /// Whether part of a pattern matches `node` by itself.
    pub fn matches(&mut self, pattern: &'a Pattern, node: Node<'a>) -> bool {
        let before = self.steps.len();
        let is_match = self.node(pattern, node, &mut |_| true);
        self.steps.truncate(before);
        is_match
    }

    /// Matches a whole pattern.
    pub(super) fn root(
        &mut self,
        pattern: &'a Pattern,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        if pattern.is_sequence() {
            return self.statements(pattern, node, then);
        }
        let is_in_place = pattern.field == Field::Root || pattern.field == node.field();
        is_in_place && !is_piece_of_a_string(node) && self.node(pattern, node, then)
    }

    pub(super) fn node(
        &mut self,
        pattern: &'a Pattern,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        if pattern.is_focus {
            return self.with(Step::Focus(node), &mut |this| this.form(pattern, node, then));
        }
        self.form(pattern, node, then)
    }

    fn form(&mut self, pattern: &'a Pattern, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        match &pattern.form {
            Form::Name(name) => self.name(name, node, then),
            Form::One(variable) => self.variable(pattern.kind, *variable, node, then),
            Form::Run(_) => false,
            Form::Node(head) => {
                if let Some((module, variable)) = pattern.as_member()
                    && let Some(member) = self.names.member_of(node, module)
                {
                    return self.member(module, member, variable, node, then);
                }
                if pattern.kind == Kind::ImportFrom
                    && *head == Head::Count(0)
                    && let Some(import) = node.cast::<ImportFrom>().filter(|it| it.level() > 0)
                {
                    return self.relative_import(pattern, import, then);
                }
                self.head_and_children(pattern, head, node, then)
            }
        }
    }

    fn head_and_children(
        &mut self,
        pattern: &'a Pattern,
        head: &Head,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        if !pattern.kinds().contains(&Some(node.kind())) {
            return false;
        }
        let has_same_head = match pattern.child_list {
            // Its operators are compared one by one, as its operands match.
            ChildList::Comparison => true,
            ChildList::Parameters(markers) => markers.are_in(node),
            _ => *head == Head::of(node),
        };
        if !has_same_head {
            return false;
        }
        // However many ways the children match, the rest sees only the variables that recur.
        let since = self.steps.len();
        let mut failed = FxHashSet::default();
        let mut then_once = |this: &mut Self| {
            let captures = this.live_captures(since, pattern.later);
            if failed.contains(&captures) {
                return false;
            }
            let is_match = then(this);
            if !is_match {
                failed.insert(captures);
            }
            is_match
        };
        if pattern.allowed.other_kind == Some(node.kind()) {
            return self.with(Step::Skipped(node), &mut |this| {
                this.children(pattern, node, &mut then_once)
            });
        }
        self.children(pattern, node, &mut then_once)
    }

    /// Matches `$X` or `$_`. `parsed_as` is the kind of node that it is in the pattern.
    fn variable(
        &mut self,
        parsed_as: Kind,
        variable: Option<Variable>,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let fits = match parsed_as {
            // `*args` is no value that a fix could move.
            Kind::Name if node.is::<Starred>() => variable.is_none(),
            Kind::Name => node.is_expression(),
            Kind::Expr => node.is_statement(),
            _ => true,
        };
        let node = node.cast::<Expr>().map_or(node, Expr::value);
        fits && self.bind(variable, Capture::Node(node), then)
    }

    /// Matches `module.$X` with code that does not spell the module.
    fn member(
        &mut self,
        module: &Dotted,
        member: String,
        variable: Option<Variable>,
        node: Node<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let is_sure = self.names.surely_refers_to(node, &format!("{}.{member}", module.text));
        let is_match = self.bind(variable, Capture::Member(node, member), then);
        if is_match && !is_sure {
            self.steps.push(Step::Doubt);
        }
        is_match
    }

    /// Matches `from package.module import …` with `from .module import …`.
    fn relative_import(
        &mut self,
        pattern: &'a Pattern,
        import: ImportFrom<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some((module, others)) = pattern.ordered().split_first() else { return false };
        let absolute = import.absolute_module();
        let mut names = |this: &mut Self| {
            this.some_children(
                pattern,
                others,
                *import,
                import.children_in(Field::Names).collect(),
                then,
            )
        };
        match &module.form {
            Form::Node(Head::Word(wanted)) => *wanted == absolute && names(self),
            Form::One(variable) => {
                self.bind(*variable, Capture::Member(*import, absolute.into()), &mut names)
            }
            _ => false,
        }
    }

    /// Building scopes costs more than all else, so a name is resolved only once the rest has matched.
    fn name(&mut self, name: &'a Dotted, node: Node<'a>, then: Then<'_, 'a>) -> bool {
        let before = self.steps.len();
        if !self.names.could_refer_to(node, name) || !then(self) {
            return false;
        }
        match self.names.refers_to(node, name) {
            names::Answer::Surely => {}
            names::Answer::Perhaps => self.steps.push(Step::Doubt),
            names::Answer::No if self.accepts_misnamed => {
                self.steps.push(Step::Misnamed(node, name))
            }
            names::Answer::No => {
                self.steps.truncate(before);
                return false;
            }
        }
        true
    }

    /// Goes on with one more step, which is taken back if the rest fails.
    pub(super) fn with(&mut self, step: Step<'a>, then: Then<'_, 'a>) -> bool {
        let before = self.steps.len();
        self.steps.push(step);
        let is_match = then(self);
        if !is_match {
            self.steps.truncate(before);
        }
        is_match
    }

    pub(super) fn bind(
        &mut self,
        variable: Option<Variable>,
        capture: Capture<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some(variable) = variable else { return then(self) };
        if let Some(earlier) = lookup(&self.steps, variable) {
            return earlier.same_code(&capture) && then(self);
        }
        let query = self.query;
        self.with(Step::Bound(variable, capture.clone()), &mut |this| {
            let mut own = query.constraints.iter().filter(|it| it.variable == variable);
            own.all(|constraint| this.satisfies(constraint, &capture)) && then(this)
        })
    }

    /// Whether a variable's capture matters to anything that is matched afterwards.
    pub(super) fn is_live(&self, variable: Variable, later: VariableSet) -> bool {
        (later | self.query.shared).contains(variable)
    }

    /// The captures from step `since` on that the rest of a match depends on.
    pub(super) fn live_captures(&self, since: usize, later: VariableSet) -> Vec<Identity> {
        let mut captures = Vec::new();
        for step in &self.steps[since..] {
            if let Step::Bound(variable, capture) = step
                && self.is_live(*variable, later)
            {
                captures.push(capture.identity());
            }
        }
        captures
    }

    /// Drops what patterns other than the rule's own have noted for its fix, from step `since` on.
    pub(super) fn keep_only_captures(&mut self, since: usize) {
        let is_for_the_fix =
            |step: &mut Step| matches!(step, Step::Skipped(_) | Step::Focus(_) | Step::Last(_));
        self.steps.extract_if(since.., is_for_the_fix).for_each(drop);
    }
}

/// The pieces of an f-string are nodes, but no code by themselves.
fn is_piece_of_a_string(node: Node) -> bool {
    match node.field() {
        Field::FormatSpec => true,
        Field::Values => {
            node.parent().is_some_and(|it| it.is::<JoinedStr>() || it.is::<TemplateStr>())
        }
        _ => false,
    }
}
