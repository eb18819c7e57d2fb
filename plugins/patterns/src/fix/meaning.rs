//! Checks that captured code means in its new place what it meant in the old one.
//!
//! It walks the fix, and at each variable compares what the fix puts around the capture with what
//! the match had around it: the names that are bound, the function that runs it, and the loop.

use super::context::{is_asynchronous, runner};
use super::subscripts;
use super::withheld::Withheld;
use crate::pattern::head::Head;
use crate::pattern::tree::{Form, Pattern};
use crate::search::capture::{Match, subtree, word_of};
use prose_plugin_api::prelude::*;

/// How many later uses of a name are looked at. The first few settle it in real code, and a limit
/// keeps many matches with one name from taking quadratic time.
const MAX_LATER_USES: usize = 50;

/// What the fix puts around one of its nodes.
#[derive(Clone, Default)]
struct Place<'a> {
    /// Innermost last.
    binders: Vec<Binder<'a>>,
    /// The nearest function, lambda, class or generator expression.
    runner: Option<Kind>,
    is_in_comprehension: bool,
    /// It is in what a comprehension iterates over.
    is_in_iterable: bool,
    is_in_loop: bool,
}

/// A name that the fix binds.
#[derive(Clone)]
struct Binder<'a> {
    name: &'a str,
    /// The captured code that spells it, unless the fix does.
    source: Option<Node<'a>>,
    sort: BinderSort,
}

#[derive(Clone, Copy, PartialEq)]
enum BinderSort {
    /// A variable of a comprehension, or a parameter of a lambda.
    Expression,
    /// A parameter of a `def`.
    Parameter,
    /// The target of an assignment, a `for` or a `with`.
    Statement,
}

pub fn check<'a>(root: &'a Pattern, template: &File, found: &'a Match<'a>) -> Result<(), Withheld> {
    subscripts::check(root, template, found)?;
    Checker { found }.visit(root, &Place::default())
}

struct Checker<'a> {
    found: &'a Match<'a>,
}

impl<'a> Checker<'a> {
    fn captured(&self, pattern: &Pattern) -> Vec<Node<'a>> {
        let capture = pattern.variable().and_then(|variable| self.found.capture(variable));
        capture.map(|capture| capture.nodes()).unwrap_or_default()
    }

    fn visit(&self, pattern: &'a Pattern, place: &Place<'a>) -> Result<(), Withheld> {
        match &pattern.form {
            Form::One(_) | Form::Run(_) => self.check_capture(&self.captured(pattern), place),
            Form::Name(name) => match place.binder_of(name.first_part()) {
                Some(binder)
                    if binder.source.is_some() && binder.sort == BinderSort::Expression =>
                {
                    Err(Withheld::CapturesName(binder.name.to_owned()))
                }
                _ => Ok(()),
            },
            Form::Node(_) if is_comprehension(pattern.kind) => {
                self.visit_comprehension(pattern, place)
            }
            Form::Node(_) => self.visit_children(pattern, place),
        }
    }

    fn visit_children(&self, pattern: &'a Pattern, place: &Place<'a>) -> Result<(), Withheld> {
        for children in pattern.children.chunk_by(|a, b| a.field == b.field) {
            let is_body = children[0].field == Field::Body;
            let mut place =
                if is_body { self.place_of_body(pattern, place)? } else { place.clone() };
            for child in children {
                self.visit(child, &place)?;
                // The statements after an assignment see its names.
                if child.kind == Kind::Assign {
                    self.bind(&mut place, child, Field::Targets, BinderSort::Statement)?;
                }
            }
        }
        Ok(())
    }

    fn place_of_body(&self, owner: &'a Pattern, outer: &Place<'a>) -> Result<Place<'a>, Withheld> {
        let mut place = outer.clone();
        match owner.kind {
            Kind::Lambda | Kind::FunctionDef | Kind::AsyncFunctionDef | Kind::ClassDef => {
                place = Place {
                    binders: place.binders,
                    runner: Some(without_async(owner.kind)),
                    ..Place::default()
                };
                let sort = if owner.kind == Kind::Lambda {
                    BinderSort::Expression
                } else {
                    BinderSort::Parameter
                };
                self.bind(&mut place, owner, Field::Args, sort)?;
            }
            Kind::For | Kind::AsyncFor | Kind::While => {
                place.is_in_loop = true;
                self.bind(&mut place, owner, Field::Target, BinderSort::Statement)?;
            }
            Kind::With | Kind::AsyncWith => {
                self.bind(&mut place, owner, Field::Items, BinderSort::Statement)?
            }
            _ => {}
        }
        Ok(place)
    }

    fn visit_comprehension(&self, pattern: &'a Pattern, outer: &Place<'a>) -> Result<(), Withheld> {
        let mut inner = Place { is_in_comprehension: true, ..outer.clone() };
        if pattern.kind == Kind::GeneratorExp {
            inner.runner = Some(Kind::GeneratorExp);
        }
        self.bind(&mut inner, pattern, Field::Generators, BinderSort::Expression)?;
        let first_clause =
            pattern.children.iter().position(|child| child.field == Field::Generators);
        for (nth, child) in pattern.children.iter().enumerate() {
            if child.field != Field::Generators || child.is_run() {
                self.visit(child, &inner)?;
                continue;
            }
            for part in &child.children {
                if part.field == Field::Iter {
                    // The first iterable runs outside the comprehension.
                    let around = if Some(nth) == first_clause { outer } else { &inner };
                    self.visit(part, &Place { is_in_iterable: true, ..around.clone() })?;
                } else {
                    self.visit(part, &inner)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the names that the children of `owner` in `field` bind.
    fn bind(
        &self,
        place: &mut Place<'a>,
        owner: &'a Pattern,
        field: Field,
        sort: BinderSort,
    ) -> Result<(), Withheld> {
        let mut targets: Vec<_> =
            owner.children.iter().filter(|child| child.field == field).collect();
        while let Some(target) = targets.pop() {
            if let Form::Node(Head::Word(name)) = &target.form {
                place.binders.push(Binder { name, source: None, sort });
            }
            targets.extend(
                target.children.iter().filter(|child| is_target_part(target.kind, child.field)),
            );
            for source in names_in_targets(self.captured(target)) {
                let binder = Binder {
                    name: word_of(source).unwrap_or_default(),
                    source: Some(source),
                    sort,
                };
                self.check_later_uses(&binder)?;
                place.binders.push(binder);
            }
        }
        Ok(())
    }

    /// Fails if a variable moves into or out of a comprehension, and later code would notice.
    fn check_later_uses(&self, binder: &Binder<'a>) -> Result<(), Withheld> {
        let Some(old) = binder.source.filter(|&node| is_binding(node)).and_then(variable_of) else {
            return Ok(());
        };
        let was_in_expression =
            matches!(old.scope().kind(), ScopeKind::Comprehension | ScopeKind::Lambda);
        let scope = self.found.first.scope();
        let is_noticed = match binder.sort {
            BinderSort::Expression if !was_in_expression => {
                self.is_read_later(old, self.found.start())
            }
            BinderSort::Statement if was_in_expression => {
                scope.lookup(binder.name).is_some_and(|existing| {
                    let is_used_here = || existing.references().any(|it| scope.node().contains(it));
                    if existing.scope() == scope {
                        self.is_read_later(existing, 0)
                    } else {
                        is_used_here()
                    }
                })
            }
            _ => false,
        };
        if is_noticed { Err(Withheld::ChangesLaterName(binder.name.to_owned())) } else { Ok(()) }
    }

    /// Whether code after the match may read what was bound between `start` and the end of the match.
    fn is_read_later(&self, variable: Variable, start: usize) -> bool {
        let end = self.found.end();
        let later = variable.references().skip_while(|name| name.start() < end);
        later
            .take(MAX_LATER_USES)
            .any(|name| name.bindings().any(|it| (start..end).contains(&it.start())))
    }

    fn check_capture(&self, captured: &[Node<'a>], place: &Place<'a>) -> Result<(), Withheld> {
        let Some(&first) = captured.first() else { return Ok(()) };
        // Most captures are in no scope or loop of the match or of the fix, and need not be read.
        let mut around = first.ancestors().take_while(|&outer| self.found.contains(outer));
        if place.is_plain() && !around.any(|outer| opens_a_scope(outer) || is_loop(outer)) {
            return Ok(());
        }
        for node in captured.iter().copied().flat_map(subtree) {
            match node.cast::<Name>() {
                Some(name) if name.ctx() == Some(Context::Load) => {
                    self.check_name(name, captured, place)?
                }
                _ => self.check_control(node, captured, place)?,
            }
        }
        Ok(())
    }

    fn check_name(
        &self,
        name: Name<'a>,
        captured: &[Node<'a>],
        place: &Place<'a>,
    ) -> Result<(), Withheld> {
        let variable = name.variable();
        let owner = variable.map(|variable| variable.scope().node());
        if owner.is_some_and(|owner| holds(captured, owner)) {
            return Ok(());
        }
        if let Some(binder) = place.binder_of(name.id()) {
            let is_captured = !self.is_meant_for(binder, variable, captured);
            return if is_captured {
                Err(Withheld::CapturesName(name.id().to_owned()))
            } else {
                Ok(())
            };
        }
        let is_owned_by_the_match = owner.is_some_and(|owner| self.found.contains(owner));
        if is_owned_by_the_match && variable.is_some_and(is_bound_by_a_header) {
            return Err(Withheld::UnbindsName(name.id().to_owned()));
        }
        // A class's variables, `super()` and `locals()` cannot be reached from a scope within their own.
        let is_class_variable = owner.is_some_and(Node::is::<ClassDef>);
        let is_bare_call = name.field() == Field::Func && name.next_sibling().is_none();
        let needs_its_scope =
            is_class_variable || (is_bare_call && matches!(name.id(), "super" | "locals" | "vars"));
        let gains_a_scope = place.runner.is_some() || place.is_in_comprehension;
        if needs_its_scope && gains_a_scope && !self.found.contains(name.scope().node()) {
            return Err(Withheld::ChangesScope(name.id().to_owned()));
        }
        Ok(())
    }

    /// Whether captured code that uses `variable` should get the value that `binder` gives its name.
    fn is_meant_for(
        &self,
        binder: &Binder<'a>,
        variable: Option<Variable<'a>>,
        captured: &[Node<'a>],
    ) -> bool {
        match (binder.source, binder.sort) {
            // If the rule makes a variable of code that bound nothing, that is its purpose.
            (Some(source), _) => !is_binding(source) || variable_of(source) == variable,
            (None, BinderSort::Parameter) => true,
            (None, BinderSort::Statement) if variable.is_none() => true,
            (None, _) => self.binds_outside(variable, captured),
        }
    }

    /// Whether the match binds `variable` somewhere else than in `captured`.
    fn binds_outside(&self, variable: Option<Variable<'a>>, captured: &[Node<'a>]) -> bool {
        let mut bindings = variable.into_iter().flat_map(Variable::bindings).map(Binding::node);
        bindings.any(|node| self.found.contains(node) && !holds(captured, node))
    }

    /// Checks the words that act on the function or the loop around them.
    fn check_control(
        &self,
        node: Node<'a>,
        captured: &[Node<'a>],
        place: &Place<'a>,
    ) -> Result<(), Withheld> {
        let word = match node.kind() {
            Kind::Break | Kind::Continue => return self.check_jump(node, captured, place),
            Kind::Yield | Kind::YieldFrom => "yield",
            Kind::Return => "return",
            Kind::NamedExpr => ":=",
            Kind::Await => "await",
            _ if is_asynchronous(node) => "async",
            _ => return Ok(()),
        };
        let old_runner = runner(node).filter(|&it| self.found.contains(it));
        if old_runner.is_some_and(|it| holds(captured, it)) {
            return Ok(());
        }
        let old_kind = old_runner.map(|it| without_async(it.kind()));
        let has_moved = if word == ":=" {
            // It binds outside a generator expression, as it does outside any comprehension.
            let function = |kind: Option<Kind>| kind.filter(|&kind| kind != Kind::GeneratorExp);
            place.is_in_iterable || function(old_kind) != function(place.runner)
        } else {
            old_kind != place.runner || (word == "yield" && place.is_in_comprehension)
        };
        if has_moved { Err(Withheld::ChangesScope(word.to_owned())) } else { Ok(()) }
    }

    fn check_jump(
        &self,
        jump: Node<'a>,
        captured: &[Node<'a>],
        place: &Place<'a>,
    ) -> Result<(), Withheld> {
        let mut enclosing = std::iter::once(jump).chain(jump.ancestors());
        let in_body =
            enclosing.find(|it| it.field() == Field::Body && it.parent().is_some_and(is_loop));
        let Some(old_loop) = in_body.and_then(Node::parent) else { return Ok(()) };
        if holds(captured, old_loop) || self.found.contains(old_loop) == place.is_in_loop {
            return Ok(());
        }
        Err(Withheld::ChangesLoop(jump.text().to_owned()))
    }
}

impl<'a> Place<'a> {
    fn is_plain(&self) -> bool {
        self.binders.is_empty()
            && self.runner.is_none()
            && !self.is_in_comprehension
            && !self.is_in_iterable
            && !self.is_in_loop
    }

    fn binder_of(&self, name: &str) -> Option<&Binder<'a>> {
        self.binders.iter().rfind(|binder| binder.name == name)
    }
}

/// Whether a child in `field` of a target, a parameter list or a clause can bind a name.
fn is_target_part(parent: Kind, field: Field) -> bool {
    match parent {
        Kind::Tuple | Kind::List | Kind::Starred => true,
        Kind::Arguments => !matches!(field, Field::Defaults | Field::KwDefaults),
        Kind::Arg | Kind::Comprehension | Kind::WithItem => {
            matches!(field, Field::Arg | Field::Target | Field::OptionalVars)
        }
        _ => false,
    }
}

/// The names and identifiers that captured targets, parameters or clauses bind.
fn names_in_targets(mut targets: Vec<Node<'_>>) -> Vec<Node<'_>> {
    targets
        .retain(|node| !matches!(node.field(), Field::Defaults | Field::KwDefaults | Field::Ifs));
    let mut names = Vec::new();
    while let Some(target) = targets.pop() {
        if word_of(target).is_some() {
            names.push(target);
        }
        targets
            .extend(target.children().filter(|child| is_target_part(target.kind(), child.field())));
    }
    names
}

fn is_binding(node: Node) -> bool {
    node.ctx() == Some(Context::Store)
        || (node.is::<Identifier>() && node.parent().is_some_and(Node::is::<Arg>))
}

fn variable_of(node: Node<'_>) -> Option<Variable<'_>> {
    node.scope().lookup(word_of(node)?)
}

/// Whether it is a parameter, or the variable of a comprehension.
fn is_bound_by_a_header(variable: Variable) -> bool {
    variable.scope().kind() == ScopeKind::Comprehension
        || variable.bindings().any(|binding| binding.kind() == BindingKind::Parameter)
}

/// Whether `node` is in `captured`, which is in source order.
fn holds(captured: &[Node], node: Node) -> bool {
    let before = &captured[..captured.partition_point(|it| it.node_id() <= node.node_id())];
    before.last().is_some_and(|it| it.contains(node))
}

fn is_comprehension(kind: Kind) -> bool {
    matches!(kind, Kind::ListComp | Kind::SetComp | Kind::DictComp | Kind::GeneratorExp)
}

fn opens_a_scope(node: Node) -> bool {
    is_comprehension(node.kind())
        || node.is::<Lambda>()
        || node.is::<FunctionDef>()
        || node.is::<ClassDef>()
}

fn is_loop(node: Node) -> bool {
    node.is::<For>() || node.is::<While>()
}

/// A `def` in a fix also stands for an `async def`, if the fix changes only one node.
fn without_async(kind: Kind) -> Kind {
    if kind == Kind::AsyncFunctionDef { Kind::FunctionDef } else { kind }
}
