//! What the views of expressions offer beyond their fields.

use super::literal::Literal;
use super::node::Node;
use super::nodes::{
    Call, Comprehension, Constant, Dict, FormattedValue, Interpolation, Keyword, Starred,
};
use super::table::{Field, Kind};
use crate::abi::tag;

impl<'a> Call<'a> {
    /// All arguments in source order: expressions and [`Keyword`]s.
    pub fn arguments(self) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.children().skip(1)
    }

    /// The argument `name=…`.
    pub fn keyword(self, name: &str) -> Option<Keyword<'a>> {
        self.keywords().find(|keyword| keyword.arg().is_some_and(|arg| arg == name))
    }

    /// The value passed for a parameter, by its name or at its position (counted from 0).
    pub fn argument(self, name: &str, position: usize) -> Option<Node<'a>> {
        if let Some(keyword) = self.keyword(name) {
            return Some(keyword.value());
        }
        // After `*args`, positions are unknown.
        self.args().take_while(|arg| !arg.is::<Starred>()).nth(position)
    }

    /// Whether the call passes the keyword `name`, or unpacks `**` something that may hold it.
    pub fn may_pass(self, name: &str) -> bool {
        self.keywords().any(|keyword| match keyword.arg() {
            Some(arg) => arg == name,
            None => may_have_key(keyword.value(), name),
        })
    }
}

/// False only for a dict display whose keys are all literals other than `name`.
fn may_have_key(mapping: Node, name: &str) -> bool {
    let Some(dict) = mapping.cast::<Dict>() else { return true };
    dict.items().any(|(key, _)| {
        let literal = key.and_then(Node::cast::<Constant>);
        literal.is_none_or(|literal| literal.value() == Literal::Str(name))
    })
}

impl<'a> Dict<'a> {
    /// Each key with its value. `**other` has no key.
    pub fn items(self) -> impl Iterator<Item = (Option<Node<'a>>, Node<'a>)> + Clone + use<'a> {
        let mut children = self.children();
        std::iter::from_fn(move || match children.next()? {
            key if key.field() == Field::Keys => Some((Some(key), children.next()?)),
            value => Some((None, value)),
        })
    }
}

impl Comprehension<'_> {
    /// Whether it is `async for`.
    pub fn is_async(self) -> bool {
        self.tag() & tag::FLAG != 0
    }
}

macro_rules! interpolated {
    ($($view:ident),*) => {$(
        impl $view<'_> {
            /// The `s`, `r` or `a` after `!`.
            pub fn conversion(self) -> Option<char> {
                [None, Some('s'), Some('r'), Some('a')][usize::from(self.tag() & tag::CONVERSION)]
            }

            /// Whether it is `{value=}`. The spaces in one are output, so no fix may touch them.
            pub fn is_debug(self) -> bool {
                self.tag() & tag::DEBUG != 0
            }
        }
    )*};
}

interpolated!(FormattedValue, Interpolation);

impl Node<'_> {
    /// Whether the node stands within the braces of an f-string or t-string.
    pub fn is_interpolated(self) -> bool {
        let file = self.file();
        if file.nodes_of(Kind::FormattedValue).len() == 0
            && file.nodes_of(Kind::Interpolation).len() == 0
        {
            return false;
        }
        let mut expressions = self.ancestors().take_while(|node| !node.is_statement());
        expressions.any(|node| node.is::<FormattedValue>() || node.is::<Interpolation>())
    }
}
