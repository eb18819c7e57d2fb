//! What a match found: the code that each variable stands for.

use crate::compile::Variable;
use prose_plugin_api::prelude::*;
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub enum Capture<'a> {
    Node(Node<'a>),
    /// A name that this node does not spell: the `get` of `requests.$F`, where the code only has a name
    /// that was imported, or the module of a relative import.
    Member(Node<'a>, String),
    Run(Run<'a>),
}

/// Part of a list, and the keywords that the pattern does not name.
#[derive(Clone)]
pub struct Run<'a> {
    pub owner: Node<'a>,
    pub list: Rc<[Node<'a>]>,
    pub range: Range<usize>,
    pub leftovers: Option<Rc<[Node<'a>]>>,
}

impl<'a> Run<'a> {
    /// In source order. A key or a default is a node of its own.
    pub fn nodes(&self) -> Vec<Node<'a>> {
        let leftovers = self.leftovers.as_deref().unwrap_or_default();
        let mut nodes = [&self.list[self.range.clone()], leftovers].concat();
        nodes.sort_by_key(|node| node.node_id());
        nodes
    }

    /// The first and the last node of each item.
    pub fn items(&self) -> Vec<(Node<'a>, Node<'a>)> {
        let nodes = self.nodes();
        let items = nodes.chunk_by(|&a, &b| is_one_item(a, b));
        items.map(|item| (item[0], item[item.len() - 1])).collect()
    }
}

/// Whether two neighbours are a key and its value, or a parameter and its default.
pub fn is_one_item(first: Node, second: Node) -> bool {
    first.field() == Field::Keys || matches!(second.field(), Field::Defaults | Field::KwDefaults)
}

/// Whether `argument` hands `parameter` on as it came: `a`, `*args`, `key=key` or `**options`.
fn passes_on(parameter: Node, argument: Node) -> bool {
    let Some(name) = parameter.cast().map(|it: Arg| it.arg().id()) else { return false };
    let keyword = argument.cast::<Keyword>();
    let value = match parameter.field() {
        Field::Vararg => argument.cast().map(Starred::value),
        Field::Kwarg => keyword.filter(|it| it.arg().is_none()).map(Keyword::value),
        Field::Kwonlyargs => {
            keyword.filter(|it| it.arg().is_some_and(|key| key == name)).map(Keyword::value)
        }
        _ => Some(argument),
    };
    value.and_then(Node::cast::<Name>).is_some_and(|value| value == name)
}

/// The source of an item, with its stars and parentheses.
pub fn item_range(first: Node, last: Node) -> Range<usize> {
    let (start, end) = (first.outer_range().start, last.outer_range().end);
    let has_stars = matches!(first.field(), Field::Vararg | Field::Kwarg)
        || (first.field() == Field::Values && first.parent().is_some_and(Node::is::<Dict>));
    let stars = has_stars.then(|| first.file().token_before(start)).flatten();
    stars.map_or(start, |stars| stars.start())..end
}

impl<'a> Capture<'a> {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Node(node) => node.text().into(),
            Self::Member(_, name) => name.into(),
            Self::Run(run) => {
                let items = run.items();
                let is_block = items.first().is_some_and(|(first, _)| first.is_statement());
                let texts = items.iter().map(|&(a, b)| a.file().slice(item_range(a, b)));
                texts.collect::<Vec<_>>().join(if is_block { "\n" } else { ", " }).into()
            }
        }
    }

    pub fn same_code(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Run(a), Self::Run(b)) => {
                let (a, b) = (a.nodes(), b.nodes());
                a.len() == b.len()
                    && a.iter()
                        .zip(&b)
                        .all(|(&a, &b)| a.same_code(b) || passes_on(a, b) || passes_on(b, a))
            }
            _ if self.word().is_some() => self.word() == other.word(),
            (Self::Node(a), Self::Node(b)) => a.same_code(*b),
            _ => false,
        }
    }

    /// A function's name, a keyword and a variable are the same code if they are spelled alike.
    fn word(&self) -> Option<&str> {
        match self {
            Self::Node(node) => {
                node.cast().map(Name::id).or_else(|| node.cast().map(Identifier::id))
            }
            Self::Member(_, name) => Some(name),
            Self::Run(_) => None,
        }
    }

    /// Tells it from the other captures that one variable could have in one match.
    pub fn identity(&self) -> (Option<prose_plugin_api::NodeId>, usize) {
        match self {
            Self::Node(node) | Self::Member(node, _) => (Some(node.node_id()), 0),
            Self::Run(run) => {
                let first = run.list[run.range.clone()].first();
                (first.map(|first| first.node_id()), run.range.len())
            }
        }
    }
}

/// Something that was settled on the way to a match.
pub enum Step<'a> {
    Bound(Variable, Capture<'a>),
    /// The pattern does not account for this node, so the fix could not put it back.
    Skipped(Node<'a>),
    /// The one node that the fix changes.
    Focus(Node<'a>),
    /// A name may also refer to something else, so no fix is safe.
    Doubt,
    /// The last of several statements.
    Last(Node<'a>),
}

pub struct Match<'a> {
    pub first: Node<'a>,
    /// Which of the rule's patterns matched.
    pub alternative: usize,
    pub steps: Vec<Step<'a>>,
}

pub fn lookup<'s, 'a>(steps: &'s [Step<'a>], variable: Variable) -> Option<&'s Capture<'a>> {
    steps.iter().find_map(|step| match step {
        Step::Bound(bound, capture) if *bound == variable => Some(capture),
        _ => None,
    })
}

pub fn last<'a>(steps: &[Step<'a>]) -> Option<Node<'a>> {
    steps.iter().rev().find_map(|step| if let Step::Last(node) = step { Some(*node) } else { None })
}

pub fn roots<'a>(first: Node<'a>, last: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    std::iter::successors(Some(first), move |&node| node.next_sibling().filter(|_| node != last))
}

impl<'a> Match<'a> {
    pub fn capture(&self, variable: Variable) -> Option<&Capture<'a>> {
        lookup(&self.steps, variable)
    }

    pub fn last(&self) -> Node<'a> {
        last(&self.steps).unwrap_or(self.first)
    }

    /// The matched node, or each of the matched statements.
    pub fn roots(&self) -> impl Iterator<Item = Node<'a>> {
        roots(self.first, self.last())
    }

    pub fn is_sure(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Step::Doubt))
    }

    pub fn focus(&self) -> Option<Node<'a>> {
        self.steps
            .iter()
            .find_map(|step| if let Step::Focus(node) = step { Some(*node) } else { None })
    }

    pub fn skipped(&self) -> impl Iterator<Item = Node<'a>> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Skipped(node) = step { Some(*node) } else { None })
    }
}

impl Ranged for Match<'_> {
    fn range(&self) -> Range<usize> {
        self.first.start()..self.last().end()
    }
}
