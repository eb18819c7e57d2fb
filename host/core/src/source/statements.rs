//! Lowers statements, and the parameters in them.

use super::expressions::operator;
use super::lower::Lowering;
use prose_plugin_api::abi::tag;
use prose_plugin_api::{Field as F, Kind as K};
use ruff_python_ast::{self as ast, Decorator, ElifElseClause, ExceptHandler, Stmt, TypeParam};
use ruff_text_size::{Ranged, TextRange, TextSize};

impl Lowering<'_> {
    pub fn statements(&mut self, field: F, statements: &[Stmt]) {
        for statement in statements {
            let (kind, tag) = kind_and_tag(statement);
            let range = match statement {
                Stmt::FunctionDef(def) => self.undecorated(def.range, &def.decorator_list),
                Stmt::ClassDef(def) => self.undecorated(def.range, &def.decorator_list),
                _ => statement.range(),
            };
            self.node(kind, field, tag, range, |this| this.statement_children(statement));
        }
    }

    /// CPython starts a definition at its keyword; the parser starts it at the first decorator.
    fn undecorated(&self, range: TextRange, decorators: &[Decorator]) -> TextRange {
        let Some(last) = decorators.last() else { return range };
        let mut rest = &self.text[last.end().to_usize()..];
        // Only brackets, white space and comments stand between the two.
        while let Some(next) = rest.find(|c: char| c == '#' || c.is_ascii_alphabetic()) {
            rest = &rest[next..];
            if !rest.starts_with('#') {
                break;
            }
            let comment_length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            rest = &rest[comment_length..];
        }
        TextRange::new(TextSize::of(self.text) - TextSize::of(rest), range.end())
    }

    fn statement_children(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(def) => {
                self.decorators(&def.decorator_list);
                self.identifier(F::Name, &def.name);
                self.type_params(def.type_params.as_deref());
                self.parameters(&def.parameters);
                self.optional(F::Returns, &def.returns);
                self.statements(F::Body, &def.body);
            }
            Stmt::ClassDef(def) => {
                self.decorators(&def.decorator_list);
                self.identifier(F::Name, &def.name);
                self.type_params(def.type_params.as_deref());
                if let Some(arguments) = &def.arguments {
                    self.arguments(F::Bases, arguments);
                }
                self.statements(F::Body, &def.body);
            }
            Stmt::Return(node) => self.optional(F::Value, &node.value),
            Stmt::Delete(node) => self.expressions(F::Targets, &node.targets),
            Stmt::TypeAlias(node) => {
                self.expression(F::Name, &node.name);
                self.type_params(node.type_params.as_deref());
                self.expression(F::Value, &node.value);
            }
            Stmt::Assign(node) => {
                self.expressions(F::Targets, &node.targets);
                self.expression(F::Value, &node.value);
            }
            Stmt::AugAssign(node) => {
                self.expression(F::Target, &node.target);
                self.expression(F::Value, &node.value);
            }
            Stmt::AnnAssign(node) => {
                self.expression(F::Target, &node.target);
                self.expression(F::Annotation, &node.annotation);
                self.optional(F::Value, &node.value);
            }
            Stmt::For(node) => {
                self.expression(F::Target, &node.target);
                self.expression(F::Iter, &node.iter);
                self.statements(F::Body, &node.body);
                self.statements(F::Orelse, &node.orelse);
            }
            Stmt::While(node) => {
                self.expression(F::Test, &node.test);
                self.statements(F::Body, &node.body);
                self.statements(F::Orelse, &node.orelse);
            }
            Stmt::If(node) => {
                self.expression(F::Test, &node.test);
                self.statements(F::Body, &node.body);
                self.orelse(&node.elif_else_clauses, node.end());
            }
            Stmt::With(node) => {
                for item in &node.items {
                    self.node(K::WithItem, F::Items, 0, item.range, |this| {
                        this.expression(F::ContextExpr, &item.context_expr);
                        this.optional(F::OptionalVars, &item.optional_vars);
                    });
                }
                self.statements(F::Body, &node.body);
            }
            Stmt::Match(node) => {
                self.expression(F::Subject, &node.subject);
                for case in &node.cases {
                    self.node(K::MatchCase, F::Cases, 0, case.range, |this| {
                        this.pattern(F::Pattern, &case.pattern);
                        this.optional(F::Guard, &case.guard);
                        this.statements(F::Body, &case.body);
                    });
                }
            }
            // In `raise;` the parser leaves a name of no length.
            Stmt::Raise(node) if node.exc.as_ref().is_some_and(|it| it.range().is_empty()) => {}
            Stmt::Raise(node) => {
                self.optional(F::Exc, &node.exc);
                self.optional(F::Cause, &node.cause);
            }
            Stmt::Try(node) => {
                self.statements(F::Body, &node.body);
                for ExceptHandler::ExceptHandler(handler) in &node.handlers {
                    self.node(K::ExceptHandler, F::Handlers, 0, handler.range, |this| {
                        this.optional(F::Type, &handler.type_);
                        this.identifiers(F::Name, &handler.name);
                        this.statements(F::Body, &handler.body);
                    });
                }
                self.statements(F::Orelse, &node.orelse);
                self.statements(F::Finalbody, &node.finalbody);
            }
            Stmt::Assert(node) => {
                self.expression(F::Test, &node.test);
                self.optional(F::Msg, &node.msg);
            }
            Stmt::Import(node) => self.aliases(&node.names),
            Stmt::ImportFrom(node) => {
                self.identifiers(F::Module, &node.module);
                self.aliases(&node.names);
            }
            Stmt::Global(node) => self.identifiers(F::Names, &node.names),
            Stmt::Nonlocal(node) => self.identifiers(F::Names, &node.names),
            Stmt::Expr(node) => self.expression(F::Value, &node.value),
            Stmt::Pass(_) | Stmt::Break(_) | Stmt::Continue(_) | Stmt::IpyEscapeCommand(_) => {}
        }
    }

    /// The parser lists `elif` clauses; CPython nests them.
    fn orelse(&mut self, clauses: &[ElifElseClause], end: TextSize) {
        let Some((clause, rest)) = clauses.split_first() else { return };
        let Some(test) = &clause.test else { return self.statements(F::Orelse, &clause.body) };
        self.node(K::If, F::Orelse, 0, TextRange::new(clause.start(), end), |this| {
            this.expression(F::Test, test);
            this.statements(F::Body, &clause.body);
            this.orelse(rest, end);
        });
    }

    fn decorators(&mut self, decorators: &[Decorator]) {
        for decorator in decorators {
            self.expression(F::DecoratorList, &decorator.expression);
        }
    }

    fn aliases(&mut self, aliases: &[ast::Alias]) {
        for alias in aliases {
            self.node(K::Alias, F::Names, 0, alias.range, |this| {
                this.identifier(F::Name, &alias.name);
                this.identifiers(F::Asname, &alias.asname);
            });
        }
    }

    fn type_params(&mut self, parameters: Option<&ast::TypeParams>) {
        let Some(parameters) = parameters else { return };
        for parameter in &parameters.type_params {
            let (kind, bound) = match parameter {
                TypeParam::TypeVar(variable) => (K::TypeVar, &variable.bound),
                TypeParam::ParamSpec(_) => (K::ParamSpec, &None),
                TypeParam::TypeVarTuple(_) => (K::TypeVarTuple, &None),
            };
            self.node(kind, F::TypeParams, 0, parameter.range(), |this| {
                this.identifier(F::Name, parameter.name());
                this.optional(F::Bound, bound);
                this.expressions(F::DefaultValue, parameter.default());
            });
        }
    }

    pub fn parameters(&mut self, all: &ast::Parameters) {
        self.node(K::Arguments, F::Args, 0, all.range, |this| {
            this.with_defaults(F::Posonlyargs, F::Defaults, &all.posonlyargs);
            this.with_defaults(F::Args, F::Defaults, &all.args);
            if let Some(vararg) = &all.vararg {
                this.parameter(F::Vararg, vararg);
            }
            this.with_defaults(F::Kwonlyargs, F::KwDefaults, &all.kwonlyargs);
            if let Some(kwarg) = &all.kwarg {
                this.parameter(F::Kwarg, kwarg);
            }
        });
    }

    fn with_defaults(&mut self, field: F, default_field: F, all: &[ast::ParameterWithDefault]) {
        for one in all {
            self.parameter(field, &one.parameter);
            self.optional(default_field, &one.default);
        }
    }

    fn parameter(&mut self, field: F, parameter: &ast::Parameter) {
        let without_stars = TextRange::new(parameter.name.start(), parameter.end());
        self.node(K::Arg, field, 0, without_stars, |this| {
            this.identifier(F::Arg, &parameter.name);
            this.optional(F::Annotation, &parameter.annotation);
        });
    }
}

fn flag(is_set: bool) -> u8 {
    if is_set { tag::FLAG } else { 0 }
}

fn kind_and_tag(statement: &Stmt) -> (K, u8) {
    match statement {
        Stmt::FunctionDef(node) if node.is_async => (K::AsyncFunctionDef, 0),
        Stmt::FunctionDef(_) => (K::FunctionDef, 0),
        Stmt::For(node) if node.is_async => (K::AsyncFor, 0),
        Stmt::For(_) => (K::For, 0),
        Stmt::With(node) if node.is_async => (K::AsyncWith, 0),
        Stmt::With(_) => (K::With, 0),
        Stmt::Try(node) if node.is_star => (K::TryStar, 0),
        Stmt::Try(_) => (K::Try, 0),
        Stmt::AugAssign(node) => (K::AugAssign, operator(node.op) as u8),
        Stmt::AnnAssign(node) => (K::AnnAssign, flag(node.simple)),
        Stmt::Import(node) => (K::Import, flag(node.is_lazy)),
        Stmt::ImportFrom(node) => (K::ImportFrom, flag(node.is_lazy)),
        Stmt::ClassDef(_) => (K::ClassDef, 0),
        Stmt::Return(_) => (K::Return, 0),
        Stmt::Delete(_) => (K::Delete, 0),
        Stmt::TypeAlias(_) => (K::TypeAlias, 0),
        Stmt::Assign(_) => (K::Assign, 0),
        Stmt::While(_) => (K::While, 0),
        Stmt::If(_) => (K::If, 0),
        Stmt::Match(_) => (K::Match, 0),
        Stmt::Raise(_) => (K::Raise, 0),
        Stmt::Assert(_) => (K::Assert, 0),
        Stmt::Global(_) => (K::Global, 0),
        Stmt::Nonlocal(_) => (K::Nonlocal, 0),
        Stmt::Expr(_) => (K::Expr, 0),
        Stmt::Pass(_) => (K::Pass, 0),
        Stmt::Break(_) => (K::Break, 0),
        Stmt::Continue(_) => (K::Continue, 0),
        Stmt::IpyEscapeCommand(_) => (K::Unknown, 0),
    }
}
