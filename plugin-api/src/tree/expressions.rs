//! What the views of expressions offer beyond their fields.

use crate::abi::tag;
use crate::nodes::{
    Call, Comprehension, Constant, Dict, FormattedValue, Interpolation, Keyword, Starred,
};
use crate::{Field, Literal, Node};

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
        let by_position = || self.args().take_while(|arg| !arg.is::<Starred>()).nth(position);
        self.keyword(name).map(Keyword::value).or_else(by_position)
    }

    /// Whether the call passes the keyword `name`, or unpacks `**` something that may hold it.
    pub fn may_pass(self, name: &str) -> bool {
        let may_be = |key: Option<Node>| {
            key.and_then(Node::cast::<Constant>).is_none_or(|key| key.value() == Literal::Str(name))
        };
        self.keywords().any(|keyword| match (keyword.arg(), keyword.value().cast::<Dict>()) {
            (Some(arg), _) => arg == name,
            (None, Some(dict)) => dict.items().any(|(key, _)| may_be(key)),
            (None, None) => true,
        })
    }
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
        let any = |kind| file.nodes_of(kind).len() > 0;
        (any(crate::Kind::FormattedValue) || any(crate::Kind::Interpolation))
            && (self.ancestors().take_while(|node| !node.is_statement()))
                .any(|node| node.is::<FormattedValue>() || node.is::<Interpolation>())
    }
}
