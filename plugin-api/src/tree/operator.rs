//! Operators, and whether an expression is read, assigned or deleted.

use super::node::Node;
use super::nodes::{AugAssign, BinOp, BoolOp, Compare, UnaryOp};
use super::table::Kind;
use crate::numbered::numbered;
use crate::ranged::Ranged;

macro_rules! operators {
    ($($variant:ident = $number:literal $symbol:literal,)*) => {
        numbered! {
            /// A unary, binary, boolean or comparison operator, named as in CPython's `ast`.
            pub enum Operator: u8 { $(#[doc = concat!("`", $symbol, "`")] $variant = $number,)* }
        }

        impl Operator {
            /// How Python spells it.
            pub const fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => $symbol,)*
                    Self::Unknown => "",
                }
            }
        }
    };
}

operators! {
    Add = 1 "+",
    Sub = 2 "-",
    Mult = 3 "*",
    MatMult = 4 "@",
    Div = 5 "/",
    Mod = 6 "%",
    Pow = 7 "**",
    LShift = 8 "<<",
    RShift = 9 ">>",
    BitOr = 10 "|",
    BitXor = 11 "^",
    BitAnd = 12 "&",
    FloorDiv = 13 "//",
    And = 14 "and",
    Or = 15 "or",
    Invert = 16 "~",
    Not = 17 "not",
    UAdd = 18 "+",
    USub = 19 "-",
    Eq = 20 "==",
    NotEq = 21 "!=",
    Lt = 22 "<",
    LtE = 23 "<=",
    Gt = 24 ">",
    GtE = 25 ">=",
    Is = 26 "is",
    IsNot = 27 "is not",
    In = 28 "in",
    NotIn = 29 "not in",
}

numbered! {
    /// What is done to a name, attribute, subscript, starred expression, list or tuple.
    pub enum Context: u8 {
        /// It is read.
        Load = 1,
        /// It is assigned.
        Store = 2,
        /// It is deleted.
        Del = 3,
    }
}

macro_rules! with_operator {
    ($($view:ident),*) => {$(
        impl $view<'_> {
            /// The operator.
            #[inline]
            pub fn op(self) -> Operator {
                Operator::from_number(self.tag())
            }
        }
    )*};
}

with_operator!(AugAssign, BinOp, BoolOp, UnaryOp);

impl<'a> Compare<'a> {
    /// The operator before each of the [`comparators`](Self::comparators).
    pub fn ops(self) -> impl Iterator<Item = Operator> + use<'a> {
        self.children().zip(self.comparators()).map(|(left, right)| operator_between(left, right))
    }
}

fn operator_between(left: Node, right: Node) -> Operator {
    let between = left.file().tokens_in(left.end()..right.start());
    let mut words = between.filter(|word| word.is_code() && !word.is("(") && !word.is(")"));
    match words.next().map_or("", |word| word.text()) {
        "not" => Operator::NotIn,
        "is" if words.next().is_some() => Operator::IsNot,
        word => {
            let operator = Operator::ALL.iter().find(|operator| operator.symbol() == word);
            operator.copied().unwrap_or(Operator::Unknown)
        }
    }
}

impl Node<'_> {
    /// Whether the node is read, assigned or deleted; `None` for kinds that can only be read.
    #[inline]
    pub fn ctx(self) -> Option<Context> {
        use Kind::{Attribute, List, Name, Starred, Subscript, Tuple};
        matches!(self.kind(), Attribute | List | Name | Starred | Subscript | Tuple)
            .then(|| Context::from_number(self.tag()))
    }
}
