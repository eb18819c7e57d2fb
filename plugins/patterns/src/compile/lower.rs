//! Turns a parsed snippet into a [`Pattern`].

use super::snippet::{ANY_BODY, KEPT_BODY, Role, Snippet};
use crate::pattern::differences::AllowedDifferences;
use crate::pattern::head::Head;
use crate::pattern::tree::{ChildList, Dotted, Form, Markers, Pattern};
use crate::pattern::variables::{Variable, VariableSet};
use crate::read::error::{Cause, Mistake};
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
    let module = snippet.file.root();
    if module.descendants().count() > MAX_NODES {
        return Err(snippet.mistake(0, Cause::TooLarge(MAX_NODES)));
    }
    let mut as_spelled = as_spelled.to_vec();
    as_spelled.extend(module.descendants().filter_map(bound_name));
    let mut lowering = Lowering { snippet, role, as_spelled, number };

    let roots = snippet.roots();
    let mut sequence =
        Pattern::new(*module, Form::Node(Head::Plain), snippet.spelling(&snippet.own));
    for &root in &roots {
        let is_run = lowering.run_at(root).is_some();
        let statement = root.parent().filter(|parent| is_run && parent.is::<Expr>());
        let mut pattern = lowering.node(statement.unwrap_or(root))?;
        if pattern.field != Field::DecoratorList {
            pattern.field = Field::Root;
        }
        sequence.children.push(pattern);
    }
    let mut pattern = match &sequence.children[..] {
        [] if role != Role::Fix => return Err(snippet.mistake(0, Cause::Empty)),
        [first, ..] if first.is_run() && role != Role::Fix => {
            return Err(snippet.mistake(roots[0].start(), Cause::LeadingRun));
        }
        [only] if !only.is_run() => sequence.children.remove(0),
        _ => sequence,
    };
    pattern.note_later(VariableSet::default());
    Ok(pattern)
}

/// The name that a node binds. A snippet's own variables refer to nothing outside it.
fn bound_name(node: Node<'_>) -> Option<&str> {
    let binds = match (node.parent()?.kind(), node.field()) {
        _ if node.is::<Name>() => node.ctx() == Some(Context::Store),
        (Kind::Alias, Field::Name) => node.next_sibling().is_none(),
        (Kind::Arg, Field::Arg) | (_, Field::Name | Field::Asname) => true,
        _ => false,
    };
    node.text().split('.').next().filter(|_| binds)
}

impl<'a> Lowering<'a> {
    fn node(&mut self, node: Node<'a>) -> Result<Pattern, Mistake> {
        let text = self.snippet.spelling(node);
        if let Some(span) = self.run_standing_for(node) {
            let mut run = Pattern::new(node, Form::Run(self.variable(span)?), text);
            // A run after a keyword was parsed as one, and takes positional arguments too.
            if node.field() == Field::Keywords {
                let is_class = node.parent().is_some_and(Node::is::<ClassDef>);
                run.field = if is_class { Field::Bases } else { Field::Args };
            }
            return Ok(run);
        }
        if let Some(span) = self.variable_within(node) {
            let spelling = self.snippet.spelling(&span);
            if spelling.starts_with("$$$") {
                return Err(self
                    .snippet
                    .mistake(span.start, Cause::MisplacedRun(spelling.to_owned())));
            }
            if node.is::<Identifier>() && span != node.range() {
                return Err(self.snippet.mistake(span.start, Cause::NotAVariable(text.to_owned())));
            }
            return Ok(Pattern::new(node, Form::One(self.variable(span)?), text));
        }
        if let Some(name) = self.dotted_name(node) {
            return Ok(Pattern::new(node, Form::Name(name), text));
        }
        let mut pattern = Pattern::new(node, Form::Node(Head::of(node).into_owned()), text);
        pattern.child_list = self.child_list(node);
        for child in pattern.child_list.children_of(node) {
            // What is left of a run's stand-in, or what was added to complete the snippet.
            let is_default = matches!(child.field(), Field::Defaults | Field::KwDefaults);
            let is_padding = (is_default && pattern.children.last().is_some_and(Pattern::is_run))
                || child.start() >= self.snippet.own.end;
            if !is_padding {
                pattern.children.push(self.node(child)?);
            }
        }
        if pattern.child_list == ChildList::Comparison {
            for operand in &mut pattern.children {
                operand.field = Field::Root;
            }
        }
        self.allow_differences(&mut pattern);
        Ok(pattern)
    }

    fn child_list(&self, node: Node) -> ChildList {
        if node.is::<Arguments>() {
            ChildList::Parameters(Markers::of(node))
        } else if node.is::<Compare>() && node.children().any(|it| self.run_at(it).is_some()) {
            ChildList::Comparison
        } else if self.has_run_among_clauses(node) {
            ChildList::Clauses
        } else if node.is::<Comprehension>()
            && node.parent().is_some_and(|it| self.has_run_among_clauses(it))
        {
            ChildList::ForClause
        } else {
            ChildList::Plain
        }
    }

    fn has_run_among_clauses(&self, node: Node) -> bool {
        node.children_in(Field::Generators).any(|clause| {
            self.run_standing_for(clause).is_some()
                || clause.children_in(Field::Ifs).any(|test| self.run_at(test).is_some())
        })
    }

    /// Says how the code may differ, and puts the children that match in any order first.
    fn allow_differences(&self, pattern: &mut Pattern) {
        let mut allowed = match self.role {
            Role::Pattern | Role::Argument => AllowedDifferences::for_code(pattern.kind),
            Role::Surroundings => AllowedDifferences::for_surroundings(pattern.kind),
            Role::Fix => return,
        };
        for child in &pattern.children {
            let is_block = matches!(child.field, Field::Orelse | Field::Finalbody);
            // A run among decorators says where the others stand, so their order counts.
            if is_block || (child.field == Field::DecoratorList && child.is_run()) {
                allowed.require(child.field);
            }
        }
        let is_ordered = |child: &Pattern| child.is_run() || !allowed.is_unordered(child.field);
        // `timeout=$_` chooses before `$K=$V`, which could take any keyword.
        let has_any_name =
            |child: &Pattern| matches!(child.children.first().unwrap_or(child).form, Form::One(_));
        pattern
            .children
            .sort_by_key(|child| (is_ordered(child), !is_ordered(child) && has_any_name(child)));
        pattern.unordered = pattern.children.iter().filter(|child| !is_ordered(child)).count();
        pattern.allowed = allowed;
    }

    fn variable(&mut self, span: Range<usize>) -> Result<Option<Variable>, Mistake> {
        (self.number)(self.snippet.spelling(&span))
            .map_err(|cause| self.snippet.mistake(span.start, cause))
    }

    /// The run that `node` is, or is the stand-in for.
    fn run_standing_for(&self, node: Node) -> Option<Range<usize>> {
        if let Some(clause) = node.cast::<Comprehension>() {
            return self
                .run_at(clause.target())
                .filter(|_| self.snippet.is_inserted(clause.iter()));
        }
        if let Some(handler) = node.cast::<ExceptHandler>() {
            // As the first clause of a snippet, or with a body of its own, it is one handler of any type.
            let has_no_body = handler.body().all(|statement| {
                self.snippet.is_inserted(statement)
                    || [ANY_BODY, KEPT_BODY].contains(&self.snippet.spelling(statement))
            });
            let is_first = self.snippet.roots().first() == Some(&node);
            let is_run = has_no_body && handler.name().is_none() && !is_first;
            return self.run_at(handler.r#type()?).filter(|_| is_run);
        }
        self.run_at(node).filter(|_| is_list_item(node))
    }

    /// The run that is all of `node`.
    fn run_at(&self, node: Node) -> Option<Range<usize>> {
        if node.parent().is_some_and(|parent| parent.is::<JoinedStr>()) {
            let text = self.snippet.spelling(node);
            let start = node.start() + usize::from(text == "{$$$}");
            return matches!(text, "$$$" | "{$$$}").then_some(start..start + 3);
        }
        let covers = |span: &&Range<usize>| span.start <= node.start() && node.end() <= span.end;
        let span = self.snippet.variables.iter().find(covers)?;
        self.snippet.spelling(span).starts_with("$$$").then(|| span.clone())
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
        let mut parts = Vec::new();
        let mut root = node;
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
        Some(Dotted {
            text: parts.join("."),
            is_builtin: root.resolves_to(root.id()),
            is_qualifier: node.parent().is_some_and(Node::is::<Attribute>),
        })
    }
}

/// Whether `node` is an item of a list, in which a run can stand.
fn is_list_item(node: Node) -> bool {
    use Field::*;
    let Some(parent) = node.parent() else { return false };
    match node.field() {
        Args => !parent.is::<FunctionDef>() && !parent.is::<Lambda>(),
        Targets => parent.is::<Delete>(),
        Left => parent.is::<Compare>(),
        Body | Orelse | Finalbody => node.is_statement(),
        Posonlyargs | Kwonlyargs | Keywords | Bases | Elts | Values | Slice | Names | Items => true,
        Patterns | TypeParams | Comparators | DecoratorList | Ifs | Type => true,
        _ => false,
    }
}
