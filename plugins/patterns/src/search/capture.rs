//! What a match found: the code that each variable stands for.

use crate::pattern::tree::{Dotted, Markers};
use crate::pattern::variables::Variable;
use prose_plugin_api::NodeId;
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
    /// The `a or b` of `a or b or c`, which is one expression but no node.
    Operands(Run<'a>),
}

/// Part of a list, and the keywords that the pattern does not name.
#[derive(Clone)]
pub struct Run<'a> {
    pub owner: Node<'a>,
    pub list: Rc<[Node<'a>]>,
    pub range: Range<usize>,
    pub leftovers: Option<Rc<[Node<'a>]>>,
    /// The `*` and `/` that the pattern spells, and that so are no part of the run.
    pub spelled_markers: Markers,
}

/// One item of a list. A key with its value, and a parameter with its default, are two nodes.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub first: Node<'a>,
    pub last: Node<'a>,
}

/// Tells a capture from the others that one variable could have in one match.
pub type Identity = (Option<NodeId>, usize);

impl<'a> Run<'a> {
    /// In source order. A key or a default is a node of its own.
    pub fn nodes(&self) -> Vec<Node<'a>> {
        let leftovers = self.leftovers.as_deref().unwrap_or_default();
        let mut nodes = [&self.list[self.range.clone()], leftovers].concat();
        nodes.sort_by_key(|node| node.node_id());
        nodes
    }

    pub fn items(&self) -> Vec<Item<'a>> {
        let nodes = self.nodes();
        let items = nodes.chunk_by(|&a, &b| is_one_item(a, b));
        items.map(|item| Item { first: item[0], last: item[item.len() - 1] }).collect()
    }

    /// From its first item to its last. An empty run has no place.
    pub fn source_range(&self) -> Option<Range<usize>> {
        let items = self.items();
        Some(items.first()?.start()..items.last()?.end())
    }

    fn text(&self) -> String {
        let file = self.owner.file();
        let items = self.items();
        let Some(first) = items.first().map(|item| item.first) else { return String::new() };
        let has_words_between = matches!(self.owner.kind(), Kind::BoolOp | Kind::Compare)
            || matches!(first.field(), Field::Generators | Field::Ifs | Field::Type);
        if has_words_between {
            return file.slice(self.source_range().unwrap_or_default()).to_owned();
        }
        let is_block = first.is_statement() || first.is::<ExceptHandler>();
        let texts: Vec<_> = items.iter().map(|item| file.slice(item)).collect();
        texts.join(if is_block { "\n" } else { ", " })
    }
}

impl<'a> Item<'a> {
    pub fn of(node: Node<'a>) -> Self {
        Self { first: node, last: node }
    }
}

impl Ranged for Item<'_> {
    /// With its stars and parentheses. A `for` clause ends before its `if`s, which are items too.
    fn range(&self) -> Range<usize> {
        let last = self.last.cast().map_or(self.last, Comprehension::iter);
        let mut start = self.first.outer_range().start;
        let has_stars = match self.first.field() {
            Field::Vararg | Field::Kwarg => true,
            Field::Values => self.first.parent().is_some_and(Node::is::<Dict>),
            _ => false,
        };
        if has_stars && let Some(stars) = self.first.file().token_before(start) {
            start = stars.start();
        }
        start..last.outer_range().end
    }
}

/// Whether two neighbours are a key and its value, or a parameter and its default.
pub fn is_one_item(first: Node, second: Node) -> bool {
    first.field() == Field::Keys || matches!(second.field(), Field::Defaults | Field::KwDefaults)
}

/// The spelling of a `Name` or an `Identifier`.
pub fn word_of(node: Node<'_>) -> Option<&str> {
    node.cast().map(Name::id).or_else(|| node.cast().map(Identifier::id))
}

/// A node and everything below it.
pub fn subtree<'a>(node: Node<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
    std::iter::once(node).chain(node.descendants())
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

impl<'a> Capture<'a> {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Node(node) => node.text().into(),
            Self::Member(_, name) => name.into(),
            Self::Run(run) | Self::Operands(run) => run.text().into(),
        }
    }

    /// The nodes whose code it stands for.
    pub fn nodes(&self) -> Vec<Node<'a>> {
        match self {
            Self::Node(node) => vec![*node],
            Self::Member(..) => Vec::new(),
            Self::Run(run) | Self::Operands(run) => run.nodes(),
        }
    }

    /// Where it stands. An empty run has no place.
    pub fn range(&self) -> Option<Range<usize>> {
        match self {
            Self::Node(node) | Self::Member(node, _) => Some(node.range()),
            Self::Run(run) | Self::Operands(run) => run.source_range(),
        }
    }

    pub fn same_code(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Run(a), Self::Run(b)) => same_nodes(&a.nodes(), &b.nodes(), |a, b| {
                a.same_code(b) || passes_on(a, b) || passes_on(b, a)
            }),
            (Self::Operands(a), Self::Operands(b)) => {
                a.owner.same_head(b.owner)
                    && same_nodes(&a.nodes(), &b.nodes(), |a, b| a.same_code(b))
            }
            (Self::Operands(run), Self::Node(node)) | (Self::Node(node), Self::Operands(run)) => {
                let operands: Vec<_> = node.children().collect();
                run.owner.same_head(*node)
                    && same_nodes(&run.nodes(), &operands, |a, b| a.same_code(b))
            }
            _ if self.word().is_some() => self.word() == other.word(),
            (Self::Node(a), Self::Node(b)) => a.same_code(*b),
            _ => false,
        }
    }

    /// A function's name, a keyword and a variable are the same code if they are spelled alike.
    fn word(&self) -> Option<&str> {
        match self {
            Self::Node(node) => word_of(*node),
            Self::Member(_, name) => Some(name),
            Self::Run(_) | Self::Operands(_) => None,
        }
    }

    pub fn identity(&self) -> Identity {
        match self {
            Self::Node(node) | Self::Member(node, _) => (Some(node.node_id()), 0),
            Self::Run(run) | Self::Operands(run) => {
                let first = run.list[run.range.clone()].first();
                (first.map(|first| first.node_id()), run.range.len())
            }
        }
    }
}

fn same_nodes(ours: &[Node], theirs: &[Node], same: impl Fn(Node, Node) -> bool) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(&a, &b)| same(a, b))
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
    /// The node is spelled like this name but refers to something else. Only hints allow that.
    Misnamed(Node<'a>, &'a Dotted),
    /// The last of several statements.
    Last(Node<'a>),
}

pub fn lookup<'s, 'a>(steps: &'s [Step<'a>], variable: Variable) -> Option<&'s Capture<'a>> {
    steps.iter().find_map(|step| match step {
        Step::Bound(bound, capture) if *bound == variable => Some(capture),
        _ => None,
    })
}

/// Where the latest pattern of several statements ended.
pub fn last_statement<'a>(steps: &[Step<'a>]) -> Option<Node<'a>> {
    steps.iter().rev().find_map(|step| match step {
        Step::Last(node) => Some(*node),
        _ => None,
    })
}

/// `first`, `last` and the siblings between them.
pub fn siblings<'a>(first: Node<'a>, last: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    std::iter::successors(Some(first), move |&node| node.next_sibling().filter(|_| node != last))
}

pub struct Match<'a> {
    pub first: Node<'a>,
    /// The last of several statements, or else `first`.
    pub last: Node<'a>,
    /// Which of the rule's patterns matched.
    pub alternative: usize,
    pub steps: Vec<Step<'a>>,
}

impl<'a> Match<'a> {
    pub fn capture(&self, variable: Variable) -> Option<&Capture<'a>> {
        lookup(&self.steps, variable)
    }

    /// The matched node, or each of the matched statements.
    pub fn roots(&self) -> impl Iterator<Item = Node<'a>> {
        siblings(self.first, self.last)
    }

    /// Whether `node` is part of the matched code.
    pub fn contains(&self, node: Node<'a>) -> bool {
        (self.first.node_id()..self.last.node_id()).contains(&node.node_id())
            || self.last.contains(node)
    }

    pub fn is_sure(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Step::Doubt))
    }

    pub fn focus(&self) -> Option<Node<'a>> {
        self.steps.iter().find_map(|step| match step {
            Step::Focus(node) => Some(*node),
            _ => None,
        })
    }

    pub fn skipped(&self) -> impl Iterator<Item = Node<'a>> {
        self.steps.iter().filter_map(|step| match step {
            Step::Skipped(node) => Some(*node),
            _ => None,
        })
    }
}

impl Ranged for Match<'_> {
    fn range(&self) -> Range<usize> {
        self.first.start()..self.last.end()
    }
}
