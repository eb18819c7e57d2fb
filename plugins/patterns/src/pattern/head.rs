//! What a node is apart from its kind and its children: its name, value or operator.

use prose_plugin_api::prelude::*;
use std::borrow::Cow;

/// A pattern outlives the tree that it was parsed into, so it keeps this in the place of a node.
#[derive(Clone, PartialEq)]
pub enum Head<'a> {
    Plain,
    Word(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
    Int(u128),
    Float(f64),
    Complex(f64),
    /// `None`, `True`, `False`, `...` or a huge integer.
    Spelled(Cow<'a, str>),
    Operator(Operator),
    Operators(Vec<Operator>),
    /// The dots of a relative import, the `async` of a comprehension or the `*` of an `except`.
    Count(usize),
    Conversion(Option<char>, bool),
}

impl<'a> Head<'a> {
    pub fn of(node: Node<'a>) -> Self {
        macro_rules! views {
            ($($view:ident($it:ident) => $head:expr,)*) => {
                match node.kind() {
                    $(Kind::$view => node.cast::<$view>().map_or(Self::Plain, |$it| $head),)*
                    _ => Self::Plain,
                }
            };
        }
        views! {
            Name(name) => Self::Word(name.id().into()),
            Identifier(name) => Self::Word(name.id().into()),
            Constant(constant) => Self::literal(constant.value(), node),
            MatchSingleton(constant) => Self::literal(constant.value(), node),
            AugAssign(node) => Self::Operator(node.op()),
            BinOp(node) => Self::Operator(node.op()),
            BoolOp(node) => Self::Operator(node.op()),
            UnaryOp(node) => Self::Operator(node.op()),
            Compare(node) => Self::Operators(node.ops().collect()),
            ImportFrom(node) => Self::Count(node.level()),
            Comprehension(node) => Self::Count(node.is_async().into()),
            ExceptHandler(node) => Self::Count(node.enclosing().is_some_and(Try::is_star).into()),
            FormattedValue(node) => Self::Conversion(node.conversion(), node.is_debug()),
            Interpolation(node) => Self::Conversion(node.conversion(), node.is_debug()),
        }
    }

    fn literal(value: Literal<'a>, node: Node<'a>) -> Self {
        match value {
            Literal::Str(text) => Self::Word(text.into()),
            Literal::Bytes(bytes) => Self::Bytes(bytes.into()),
            Literal::Int(number) => Self::Int(number),
            Literal::Float(number) => Self::Float(number),
            Literal::Complex(number) => Self::Complex(number),
            _ => Self::Spelled(node.text().into()),
        }
    }

    pub fn into_owned(self) -> Head<'static> {
        match self {
            Self::Plain => Head::Plain,
            Self::Word(word) => Head::Word(word.into_owned().into()),
            Self::Bytes(bytes) => Head::Bytes(bytes.into_owned().into()),
            Self::Int(number) => Head::Int(number),
            Self::Float(number) => Head::Float(number),
            Self::Complex(number) => Head::Complex(number),
            Self::Spelled(text) => Head::Spelled(text.into_owned().into()),
            Self::Operator(operator) => Head::Operator(operator),
            Self::Operators(operators) => Head::Operators(operators),
            Self::Count(count) => Head::Count(count),
            Self::Conversion(conversion, is_debug) => Head::Conversion(conversion, is_debug),
        }
    }
}
