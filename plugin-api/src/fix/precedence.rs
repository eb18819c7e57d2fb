//! Puts an expression in the place of another, with parentheses where it needs them.

use super::builder::Fix;
use crate::ranged::Ranged;
use crate::settings::PythonVersion;
use crate::text::{Token, TokenKind};
use crate::tree::nodes::{
    BinOp, BoolOp, Call, Constant, Expr, FormattedValue, Interpolation, UnaryOp,
};
use crate::tree::{Field as F, Kind as K, Node, Operator as O};
use std::borrow::Cow;

pub(super) const UNFIT_FOR_F_STRING: &str = "the f-string around it prints its own code with `=`, \
    or cannot hold the new quote, backslash, `#` or line break unless `target-version` is 3.12 or later";

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    /// Each of these four may go bare in places of its own.
    Generator,
    Yield,
    Tuple,
    Walrus,
    Lambda,
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Unary,
    Power,
    Await,
    Atom,
}

fn level(node: Node) -> Level {
    let operator = (node.cast().map(BinOp::op))
        .or_else(|| node.cast().map(BoolOp::op))
        .or_else(|| node.cast().map(UnaryOp::op));
    match (node.kind(), operator) {
        (K::GeneratorExp, _) => Level::Generator,
        (K::Yield | K::YieldFrom, _) => Level::Yield,
        (K::Tuple, _) => Level::Tuple,
        (K::NamedExpr, _) => Level::Walrus,
        (K::Lambda | K::Unknown, _) => Level::Lambda,
        (K::IfExp, _) => Level::Conditional,
        (K::Compare, _) => Level::Comparison,
        (K::Await, _) => Level::Await,
        (_, None) => Level::Atom,
        (_, Some(O::Or)) => Level::Or,
        (_, Some(O::And)) => Level::And,
        (_, Some(O::Not)) => Level::Not,
        (_, Some(O::BitOr)) => Level::BitOr,
        (_, Some(O::BitXor)) => Level::BitXor,
        (_, Some(O::BitAnd)) => Level::BitAnd,
        (_, Some(O::LShift | O::RShift)) => Level::Shift,
        (_, Some(O::Add | O::Sub)) => Level::Sum,
        (_, Some(O::Mult | O::MatMult | O::Div | O::FloorDiv | O::Mod)) => Level::Product,
        (_, Some(O::Invert | O::UAdd | O::USub)) => Level::Unary,
        (_, Some(O::Pow)) => Level::Power,
        (_, Some(_)) => Level::Lambda,
    }
}

/// Whether an expression of level `new` may stand bare in the place of `slot`.
fn fits(slot: Node, parent: Node, new: Level) -> bool {
    let place = (parent.kind(), slot.field());
    let assigns = matches!(place, (K::Expr | K::Assign | K::AugAssign | K::AnnAssign, F::Value));
    match new {
        Level::Generator => parent.cast::<Call>().is_some_and(|call| {
            let next = slot.file().token_after(slot.end());
            call.arguments().eq([slot]) && next.is_some_and(|token| token.is(")"))
        }),
        Level::Yield => assigns,
        Level::Tuple => {
            assigns
                || matches!(
                    place,
                    (K::Return | K::Yield, _) | (K::Assign | K::For | K::AsyncFor, _)
                )
                || matches!(place, (K::Subscript, F::Slice) | (K::Comprehension, F::Target))
        }
        Level::Walrus => matches!(place, (K::If | K::While, F::Test) | (K::Call, F::Args)),
        _ => match place {
            (K::BinOp, F::Left) if level(parent) == Level::Power => new >= Level::Await,
            (K::BinOp, F::Right) if level(parent) == Level::Power => new >= Level::Unary,
            (K::BinOp, F::Left) | (K::UnaryOp, _) => new >= level(parent),
            (K::BinOp | K::BoolOp | K::Compare | K::Await, _) => new > level(parent),
            (K::IfExp, F::Body | F::Test) | (K::Comprehension, _) => new >= Level::Or,
            (K::Attribute | K::Subscript, F::Value) | (K::Call, F::Func) => new == Level::Atom,
            (K::Starred, _) => new >= Level::BitOr,
            (K::Dict, F::Values)
                if slot.previous_sibling().is_none_or(|it| it.field() != F::Keys) =>
            {
                new >= Level::BitOr
            }
            // A lambda's colon would start the format specification, even at the end of an `if`.
            (K::FormattedValue | K::Interpolation, _) => new >= Level::Or,
            (K::IfExp | K::Tuple, _) if slot.is_interpolated() => new >= Level::Or,
            _ => true,
        },
    }
}

/// The change in the depth of brackets at a token.
fn nesting(token: Token) -> isize {
    if token.kind() != TokenKind::Op {
        return 0;
    }
    match token.text() {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

impl Node<'_> {
    /// `code`, in parentheses if it needs them to stand in the place of this expression.
    ///
    /// In `x * 2`, the code `a + b` needs them in the place of `x`. So does code that spans lines
    /// outside any brackets. Text that is no expression comes back as it is.
    pub fn parenthesize(self, code: &str) -> Cow<'_, str> {
        let is_name = !code.starts_with(|c: char| c.is_ascii_digit())
            && code.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.');
        let Some(parent) = self.parent().filter(|_| self.is_expression()) else {
            return code.into();
        };
        if is_name && code != "yield" && !code.starts_with('.') {
            return code.into();
        }
        let Ok(parsed) = self.file().parse(&format!("({code}\n)")) else { return code.into() };
        let first = parsed.root().body().next().and_then(Node::cast::<Expr>);
        let Some(new) = first.map(Expr::value) else { return code.into() };

        let mut depth = 0;
        let outermost: Vec<_> = (parsed.tokens_in(1..code.len() + 1))
            .filter(|&token| {
                depth += nesting(token);
                depth == 0
            })
            .collect();
        let ends_in_comment = outermost.last().is_some_and(|it| it.kind() == TokenKind::Comment);
        if ends_in_comment {
            return format!("({code}\n)").into();
        }
        let is_bracketed = outermost.len() == 1 && nesting(outermost[0]) < 0;
        let new_level = if is_bracketed && !code.is_empty() { Level::Atom } else { level(new) };
        let spans_lines = outermost.iter().any(|token| token.kind() == TokenKind::Nl);
        let is_int =
            new.is::<Constant>() && code.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
        let needs = !fits(self, parent, new_level)
            || (spans_lines && !self.is_within_brackets())
            || (is_int && parent.kind() == K::Attribute)
            || (code.starts_with('{') && self.opens_a_field());
        let needs = needs && !code.is_empty() && self.outer_range() == self.range();
        if needs { format!("({code})").into() } else { code.into() }
    }

    fn is_within_brackets(self) -> bool {
        let start = self.statement().map_or(0, |statement| statement.outer_range().start);
        self.file().tokens_in(start..self.start()).map(nesting).sum::<isize>() > 0
    }

    /// Whether it comes right after the `{` of an f-string, where another would make `{{`.
    fn opens_a_field(self) -> bool {
        let field = self.ancestors().find(|node| node.start() < self.start());
        field.is_some_and(|it| is_field(it) && it.start() + 1 == self.start())
    }

    /// Whether `code` may be written within the braces of the f-strings around this node, if any.
    pub(super) fn may_interpolate(self, code: &str) -> bool {
        if !self.is_interpolated() {
            return true;
        }
        let is_modern = self.file().target_version() >= Some(PythonVersion(3, 12));
        let around = self.ancestors().take_while(|node| !node.is_statement());
        around.filter(|&node| is_field(node)).all(|field| {
            let is_printed = field.cast().is_some_and(FormattedValue::is_debug)
                || field.cast().is_some_and(Interpolation::is_debug);
            let string = field.ancestors().find(|it| it.field() != F::FormatSpec && !is_field(*it));
            let mut parts = string.into_iter().flat_map(Node::string_parts);
            let quotes = parts.find(|part| part.end() >= field.end()).map_or("'", |it| it.quotes());
            // What the braces hold already is evidently allowed.
            let held = field.child(F::Value).map_or("", Node::text);
            let mut barred_before_3_12 = [quotes, "\\", "#", "\n"].into_iter();
            let adds_barred =
                barred_before_3_12.any(|text| code.contains(text) && !held.contains(text));
            !is_printed && (is_modern || !adds_barred)
        })
    }
}

fn is_field(node: Node) -> bool {
    matches!(node.kind(), K::FormattedValue | K::Interpolation)
}

impl Fix {
    pub(super) fn replace_expression(self, node: Node, code: &str) -> Self {
        let file = node.file();
        let code = node.parenthesize(code);
        if !node.may_interpolate(&code) {
            return self.give_up(UNFIT_FOR_F_STRING);
        }
        let code = file.indent(&code, node.line().indent());
        let before = space_between(&file.text()[..node.start()], &code);
        let after = space_between(&code, &file.text()[node.end()..]);
        self.replace(node, [before, &code, after].concat())
    }
}

/// A space if two words would run together. `return[x]` and `"a"if x else y` have none of their own.
fn space_between(left: &str, right: &str) -> &'static str {
    if left.ends_with(is_in_word) && right.starts_with(is_in_word) { " " } else { "" }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
