//! What the views of statements and their parts offer beyond their fields.

use super::node::Node;
use super::nodes::{
    AnnAssign, Arg, Arguments, Constant, Expr, For, FunctionDef, If, Import, ImportFrom, Try, With,
};
use super::table::{Field, Kind};
use crate::abi::tag;
use crate::ranged::Ranged;

macro_rules! variant {
    ($($view:ident $method:ident $kind:ident $doc:literal,)*) => {$(
        impl $view<'_> {
            #[doc = $doc]
            pub fn $method(self) -> bool {
                self.kind() == Kind::$kind
            }
        }
    )*};
}

variant! {
    FunctionDef is_async AsyncFunctionDef "Whether it is `async def`.",
    For is_async AsyncFor "Whether it is `async for`.",
    With is_async AsyncWith "Whether it is `async with`.",
    Try is_star TryStar "Whether its handlers are `except*`.",
}

macro_rules! flag {
    ($($view:ident $method:ident $doc:literal,)*) => {$(
        impl $view<'_> {
            #[doc = $doc]
            pub fn $method(self) -> bool {
                self.tag() & tag::FLAG != 0
            }
        }
    )*};
}

flag! {
    AnnAssign is_simple "Whether the target is a name with no parentheses around it.",
    Import is_lazy "Whether it is `lazy import`.",
    ImportFrom is_lazy "Whether it is `lazy from`.",
}

impl<'a> Node<'a> {
    /// The docstring, if the node is a module, class or function that has one.
    pub fn docstring(self) -> Option<Constant<'a>> {
        if !self.can_have_docstring() {
            return None;
        }
        let first = self.child(Field::Body)?;
        first.cast::<Expr>()?.value().cast::<Constant>().filter(|value| value.tag() == tag::STR)
    }

    /// Whether the node is a docstring, or the statement that holds one.
    pub fn is_docstring(self) -> bool {
        let statement = if self.is::<Constant>() { self.parent() } else { Some(self) };
        let statement = statement.filter(|statement| statement.is::<Expr>());
        let docstring = statement.and_then(Node::parent).and_then(Node::docstring);
        docstring.is_some_and(|docstring| docstring.parent() == statement)
    }

    pub(crate) fn can_have_docstring(self) -> bool {
        matches!(self.kind(), Kind::Module | Kind::ClassDef) || self.is::<FunctionDef>()
    }
}

impl If<'_> {
    /// Whether it is written `elif`.
    pub fn is_elif(self) -> bool {
        self.text().starts_with("elif")
    }
}

impl ImportFrom<'_> {
    /// The number of leading dots: 0 for an absolute import.
    pub fn level(self) -> usize {
        let head = self.start()..self.children().next().map_or(self.end(), |first| first.start());
        // A comment can stand only inside the parentheses, after the dots.
        self.file()
            .slice(head)
            .bytes()
            .take_while(|&byte| byte != b'(')
            .filter(|&byte| byte == b'.')
            .count()
    }
}

impl<'a> Arguments<'a> {
    /// Every parameter in source order. Its [`field`](Node::field) tells which sort it is.
    pub fn parameters(self) -> impl Iterator<Item = Arg<'a>> + Clone + use<'a> {
        self.children().filter_map(Node::cast)
    }
}

impl<'a> Arg<'a> {
    /// The default value.
    pub fn default(self) -> Option<Node<'a>> {
        self.next_sibling()
            .filter(|next| matches!(next.field(), Field::Defaults | Field::KwDefaults))
    }
}
