//! Lowers expressions.

use super::lower::Lowering;
use prose_plugin_api::abi::tag;
use prose_plugin_api::{Context, Field as F, Kind as K, Operator};
use ruff_python_ast::{self as ast, ArgOrKeyword, Expr, ExprContext, Number};
use ruff_text_size::{Ranged, TextRange, TextSize};

impl Lowering<'_> {
    #[inline(always)]
    pub fn expressions<'b>(&mut self, field: F, all: impl IntoIterator<Item = &'b Expr>) {
        for expression in all {
            self.expression(field, expression);
        }
    }

    #[inline]
    pub fn optional(&mut self, field: F, expression: &Option<Box<Expr>>) {
        self.expressions(field, expression.as_deref());
    }

    /// Half of all expressions are names, so those take no call.
    #[inline(always)]
    pub fn expression(&mut self, field: F, expression: &Expr) {
        if let Expr::Name(name) = expression {
            self.leaf(K::Name, field, context(name.ctx), name.range);
            self.store_name(&name.id, name.range);
        } else {
            self.compound(field, expression);
        }
    }

    fn compound(&mut self, field: F, expression: &Expr) {
        macro_rules! node {
            ($kind:ident, $node:ident, $tag:expr, |$this:ident| $children:expr) => {
                self.node(
                    K::$kind,
                    field,
                    $tag,
                    $node.range(),
                    #[inline(always)]
                    |$this| $children,
                )
            };
        }
        match expression {
            Expr::Name(_) => self.expression(field, expression),
            Expr::BoolOp(node) => {
                let op = if node.op.is_and() { Operator::And } else { Operator::Or };
                node!(BoolOp, node, op as u8, |this| this.expressions(F::Values, &node.values));
            }
            Expr::Named(node) => node!(NamedExpr, node, 0, |this| {
                this.expression(F::Target, &node.target);
                this.expression(F::Value, &node.value);
            }),
            Expr::BinOp(node) => node!(BinOp, node, operator(node.op) as u8, |this| {
                this.expression(F::Left, &node.left);
                this.expression(F::Right, &node.right);
            }),
            Expr::UnaryOp(node) => {
                let op = match node.op {
                    ast::UnaryOp::Invert => Operator::Invert,
                    ast::UnaryOp::Not => Operator::Not,
                    ast::UnaryOp::UAdd => Operator::UAdd,
                    ast::UnaryOp::USub => Operator::USub,
                };
                node!(UnaryOp, node, op as u8, |this| this.expression(F::Operand, &node.operand));
            }
            Expr::Lambda(node) => node!(Lambda, node, 0, |this| {
                let none = TextRange::empty(node.start() + TextSize::of("lambda"));
                match &node.parameters {
                    Some(parameters) => this.parameters(parameters),
                    None => this.leaf(K::Arguments, F::Args, 0, none),
                }
                this.expression(F::Body, &node.body);
            }),
            Expr::If(node) => node!(IfExp, node, 0, |this| {
                this.expression(F::Body, &node.body);
                this.expression(F::Test, &node.test);
                this.expression(F::Orelse, &node.orelse);
            }),
            Expr::Dict(node) => node!(Dict, node, 0, |this| {
                for item in &node.items {
                    this.expressions(F::Keys, &item.key);
                    this.expression(F::Values, &item.value);
                }
            }),
            Expr::Set(node) => node!(Set, node, 0, |this| this.expressions(F::Elts, &node.elts)),
            Expr::ListComp(node) => {
                node!(ListComp, node, 0, |this| this.generators(
                    F::Elt,
                    &node.elt,
                    &node.generators
                ));
            }
            Expr::SetComp(node) => {
                node!(SetComp, node, 0, |this| this.generators(
                    F::Elt,
                    &node.elt,
                    &node.generators
                ));
            }
            Expr::DictComp(node) => node!(DictComp, node, 0, |this| {
                this.optional(F::Key, &node.key);
                this.generators(F::Value, &node.value, &node.generators);
            }),
            Expr::Generator(node) => node!(GeneratorExp, node, 0, |this| {
                this.generators(F::Elt, &node.elt, &node.generators);
            }),
            Expr::Await(node) => {
                node!(Await, node, 0, |this| this.expression(F::Value, &node.value))
            }
            Expr::Yield(node) => node!(Yield, node, 0, |this| this.optional(F::Value, &node.value)),
            Expr::YieldFrom(node) => {
                node!(YieldFrom, node, 0, |this| this.expression(F::Value, &node.value));
            }
            Expr::Compare(node) => node!(Compare, node, 0, |this| {
                this.expression(F::Left, &node.left);
                this.expressions(F::Comparators, &node.comparators);
            }),
            Expr::Call(node) => node!(Call, node, 0, |this| {
                this.expression(F::Func, &node.func);
                this.arguments(F::Args, &node.arguments);
            }),
            Expr::FString(node) => node!(JoinedStr, node, 0, |this| this.f_string(node)),
            Expr::TString(node) => node!(TemplateStr, node, 0, |this| this.t_string(node)),
            Expr::StringLiteral(node) => self.string(field, node),
            Expr::BytesLiteral(node) => self.bytes(field, node),
            Expr::NumberLiteral(node) => {
                let tag = match node.value {
                    Number::Int(_) => tag::INT,
                    Number::Float(_) => tag::FLOAT,
                    Number::Complex { .. } => tag::COMPLEX,
                };
                self.leaf(K::Constant, field, tag, node.range);
            }
            Expr::BooleanLiteral(node) => {
                let tag = if node.value { tag::TRUE } else { tag::FALSE };
                self.leaf(K::Constant, field, tag, node.range);
            }
            Expr::NoneLiteral(node) => self.leaf(K::Constant, field, tag::NONE, node.range),
            Expr::EllipsisLiteral(node) => self.leaf(K::Constant, field, tag::ELLIPSIS, node.range),
            Expr::Attribute(node) => node!(Attribute, node, context(node.ctx), |this| {
                this.expression(F::Value, &node.value);
                this.identifier(F::Attr, &node.attr);
            }),
            Expr::Subscript(node) => node!(Subscript, node, context(node.ctx), |this| {
                this.expression(F::Value, &node.value);
                this.expression(F::Slice, &node.slice);
            }),
            Expr::Starred(node) => {
                node!(Starred, node, context(node.ctx), |this| this
                    .expression(F::Value, &node.value));
            }
            Expr::List(node) => {
                node!(List, node, context(node.ctx), |this| this.expressions(F::Elts, &node.elts));
            }
            Expr::Tuple(node) => {
                node!(Tuple, node, context(node.ctx), |this| this.expressions(F::Elts, &node.elts));
            }
            Expr::Slice(node) => node!(Slice, node, 0, |this| {
                this.optional(F::Lower, &node.lower);
                this.optional(F::Upper, &node.upper);
                this.optional(F::Step, &node.step);
            }),
            Expr::IpyEscapeCommand(node) => self.leaf(K::Unknown, field, 0, node.range),
        }
    }

    pub fn arguments(&mut self, positional: F, arguments: &ast::Arguments) {
        if arguments.keywords.is_empty() {
            return self.expressions(positional, &arguments.args);
        }
        for argument in arguments.iter_source_order() {
            match argument {
                ArgOrKeyword::Arg(value) => self.expression(positional, value),
                ArgOrKeyword::Keyword(keyword) => {
                    self.node(K::Keyword, F::Keywords, 0, keyword.range, |this| {
                        this.identifiers(F::Arg, &keyword.arg);
                        this.expression(F::Value, &keyword.value);
                    });
                }
            }
        }
    }

    fn generators(&mut self, field: F, element: &Expr, clauses: &[ast::Comprehension]) {
        self.expression(field, element);
        for clause in clauses {
            let tag = if clause.is_async { tag::FLAG } else { 0 };
            self.node(K::Comprehension, F::Generators, tag, clause.range, |this| {
                this.expression(F::Target, &clause.target);
                this.expression(F::Iter, &clause.iter);
                this.expressions(F::Ifs, &clause.ifs);
            });
        }
    }
}

fn context(context: ExprContext) -> u8 {
    let context = match context {
        ExprContext::Load => Context::Load,
        ExprContext::Store => Context::Store,
        ExprContext::Del => Context::Del,
        ExprContext::Invalid => Context::Unknown,
    };
    context as u8
}

pub(super) fn operator(operator: ast::Operator) -> Operator {
    macro_rules! same_names {
        ($($name:ident)*) => { match operator { $(ast::Operator::$name => Operator::$name,)* } };
    }
    same_names!(Add Sub Mult MatMult Div Mod Pow LShift RShift BitOr BitXor BitAnd FloorDiv)
}
