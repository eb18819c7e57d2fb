//! Turns a parsed snippet into a [`Pattern`].

use super::snippet::{Role, Snippet};
use super::{Dotted, Form, Freedom, Head, Pattern, Variable, VariableSet};
use crate::read::{Cause, Mistake};
use prose_plugin_api::prelude::*;
use std::ops::Range;

/// Matching recurses over the pattern, and never over the code, so this bounds the stack.
const MAX_NODES: usize = 500;

/// Gives the variable with this spelling its number, if it binds anything.
pub type Numbering<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Variable>, Cause>;

struct Lowering<'a> {
    snippet: &'a Snippet<'a>,
    role: Role,
    /// Names that stand for nothing but their spelling.
    as_spelled: Vec<&'a str>,
    number: Numbering<'a>,
}

pub fn lower<'a>(
    snippet: &'a Snippet,
    role: Role,
    as_spelled: &[&'a str],
    number: Numbering<'a>,
) -> Result<Pattern, Mistake> {
    let (module, roots) = (snippet.file.root(), snippet.roots());
    if module.descendants().count() > MAX_NODES {
        return Err(snippet.mistake(0, Cause::TooLarge(MAX_NODES)));
    }
    let as_spelled = module.descendants().filter_map(bound_name).chain(as_spelled.iter().copied());
    let mut lowering = Lowering { snippet, role, as_spelled: as_spelled.collect(), number };
    let mut statements = Pattern::new(*module, Form::Node(Head::Plain));
    for &root in &roots {
        let is_run = lowering.run_at(root).is_some();
        let statement = root.parent().filter(|parent| is_run && parent.is::<Expr>());
        let mut pattern = lowering.node(statement.unwrap_or(root))?;
        if pattern.field != Field::DecoratorList {
            pattern.field = Field::Root;
        }
        statements.children.push(pattern);
    }
    let mut pattern = match &statements.children[..] {
        [] if role != Role::Fix => return Err(snippet.mistake(0, Cause::Empty)),
        [first, ..] if first.is_run() && role != Role::Fix => {
            return Err(snippet.mistake(roots[0].start(), Cause::LeadingRun));
        }
        [only] if !only.is_run() => statements.children.remove(0),
        _ => statements,
    };
    pattern.note_later(VariableSet::default());
    Ok(pattern)
}

/// The name that a node binds. A snippet's own variables refer to nothing outside it.
fn bound_name(node: Node<'_>) -> Option<&str> {
    let name = match (node.parent()?.kind(), node.field()) {
        _ if node.is::<Name>() => (node.ctx() == Some(Context::Store)).then_some(node)?,
        (Kind::Alias, Field::Name) if node.next_sibling().is_some() => return None,
        (Kind::Arg, Field::Arg) | (_, Field::Name | Field::Asname) => node,
        _ => return None,
    };
    name.text().split('.').next()
}

impl<'a> Lowering<'a> {
    fn node(&mut self, node: Node<'a>) -> Result<Pattern, Mistake> {
        let leaf = |form| Ok(Pattern::new(node, form));
        if let Some(span) = self.run_at(node).filter(|_| holds_runs(node)) {
            let field = match (node.parent().map(Node::kind), node.field()) {
                (Some(Kind::ClassDef), Field::Keywords) => Field::Bases,
                (_, Field::Keywords) => Field::Args,
                (_, field) => field,
            };
            return Ok(Pattern { field, ..Pattern::new(node, Form::Run(self.variable(span)?)) });
        }
        if let Some(span) = self.variable_within(node) {
            let spelling = &self.snippet.code[span.clone()];
            let cause = match node.kind() {
                _ if spelling.starts_with("$$$") => Cause::MisplacedRun(spelling.to_owned()),
                Kind::Identifier if span != node.range() => {
                    Cause::NotAVariable(self.snippet.code[node.range()].to_owned())
                }
                _ => return leaf(Form::One(self.variable(span)?)),
            };
            return Err(self.snippet.mistake(span.start, cause));
        }
        if let Some(name) = self.dotted_name(node) {
            return leaf(Form::Name(name));
        }
        let mut pattern = leaf(Form::Node(Head::of(node).into_owned()))?;
        for child in node.children() {
            // What is left of a run's stand-in, or what was added to complete the snippet.
            let is_default = matches!(child.field(), Field::Defaults | Field::KwDefaults);
            let is_padding = (is_default && pattern.children.last().is_some_and(Pattern::is_run))
                || child.start() >= self.snippet.own.end;
            if !is_padding {
                pattern.children.push(self.node(child)?);
            }
        }
        self.set_free(&mut pattern);
        Ok(pattern)
    }

    fn set_free(&self, pattern: &mut Pattern) {
        let (mut freedom, children) = (Freedom::of(pattern.kind, self.role), &mut pattern.children);
        // The statements of an `else` or a `finally` that the pattern does spell keep their order.
        let spells = |field| children.iter().any(|child| child.field == field);
        if freedom.open.contains(&Field::Orelse) {
            freedom.open = match (spells(Field::Orelse), spells(Field::Finalbody)) {
                (false, false) => freedom.open,
                (false, true) => &[Field::Handlers, Field::Orelse],
                (true, false) => &[Field::Handlers, Field::Finalbody],
                (true, true) => &[Field::Handlers],
            };
        }
        let is_ordered = |child: &Pattern| child.is_run() || !freedom.is_unordered(child.field);
        let has_free_name =
            |child: &Pattern| matches!(child.children.first().unwrap_or(child).form, Form::One(_));
        children
            .sort_by_key(|child| if is_ordered(child) { 2 } else { has_free_name(child).into() });
        pattern.unordered = children.iter().filter(|child| !is_ordered(child)).count();
        pattern.freedom = freedom;
    }

    fn variable(&mut self, span: Range<usize>) -> Result<Option<Variable>, Mistake> {
        (self.number)(&self.snippet.code[span.clone()])
            .map_err(|cause| self.snippet.mistake(span.start, cause))
    }

    /// The run that is all of `node`.
    fn run_at(&self, node: Node) -> Option<Range<usize>> {
        if node.parent().is_some_and(|parent| parent.is::<JoinedStr>()) {
            let text = &self.snippet.code[node.range()];
            let start = node.start() + usize::from(text == "{$$$}");
            return matches!(text, "$$$" | "{$$$}").then_some(start..start + 3);
        }
        let covers = |span: &&Range<usize>| span.start <= node.start() && node.end() <= span.end;
        let span = self.snippet.variables.iter().find(covers)?;
        self.snippet.code[span.clone()].starts_with("$$$").then(|| span.clone())
    }

    /// The variable that stands for a name, or for a whole statement or `case` pattern.
    fn variable_within(&self, node: Node) -> Option<Range<usize>> {
        let name = match node.kind() {
            Kind::Name | Kind::Identifier => node,
            Kind::Expr | Kind::MatchAs if node.descendants().count() == 1 => {
                node.children().next().filter(|name| name.range() == node.range())?
            }
            _ => return None,
        };
        let overlaps = |span: &&Range<usize>| span.start < name.end() && name.start() < span.end;
        self.snippet.variables.iter().find(overlaps).cloned()
    }

    fn dotted_name(&self, node: Node) -> Option<Dotted> {
        let (mut parts, mut root) = (Vec::new(), node);
        while let Some(attribute) = root.cast::<Attribute>() {
            parts.push(attribute.attr().id());
            root = attribute.value();
        }
        let root = root.cast::<Name>()?;
        let has_variable =
            self.snippet.variables.iter().any(|span| node.range().contains(&span.start));
        if has_variable || self.as_spelled.contains(&root.id()) {
            return None;
        }
        parts.push(root.id());
        parts.reverse();
        let is_qualifier = node.parent().is_some_and(Node::is::<Attribute>);
        Some(Dotted {
            text: parts.join("."),
            is_builtin: root.resolves_to(root.id()),
            is_qualifier,
        })
    }
}

/// Whether `node` is an item of a list, in which a run can stand.
fn holds_runs(node: Node) -> bool {
    use Field::*;
    match node.field() {
        Args => node
            .parent()
            .is_some_and(|parent| !parent.is::<FunctionDef>() && !parent.is::<Lambda>()),
        Targets => node.parent().is_some_and(|parent| parent.is::<Delete>()),
        Body | Orelse | Finalbody => node.is_statement(),
        Posonlyargs | Kwonlyargs | Keywords | Bases | Elts | Values | Slice | Names | Items => true,
        field => matches!(field, Patterns | TypeParams),
    }
}
