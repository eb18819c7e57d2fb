//! Finds the errors that pass the grammar, and that CPython's compiler raises.
//!
//! The parser's `semantic_errors` knows the errors. This walks the tree for it and keeps the scopes.

use super::compile_scope::{Scope, ScopeKind};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, PythonVersion, Stmt};
use ruff_python_parser::semantic_errors::{
    LazyImportContext, SemanticSyntaxChecker, SemanticSyntaxContext, SemanticSyntaxError,
    SemanticSyntaxErrorKind,
};
use ruff_text_size::{Ranged, TextRange};
use std::cell::RefCell;
use std::mem::Discriminant;
use std::ops::Range;

/// The stack that one level of the tree takes to walk, with room to spare.
const FRAME: usize = 8 << 10;

/// One reason why CPython would not compile a text.
pub(crate) struct CompileError {
    pub kind: CompileErrorKind,
    pub message: String,
    pub range: Range<usize>,
}

/// What two errors share that differ only in their names and places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum CompileErrorKind {
    Semantic(Discriminant<SemanticSyntaxErrorKind>),
    /// One that the parser does not know, by its message.
    Other(&'static str),
}

/// The errors of a `module` whose tree is `depth` levels deep. A notebook may `await` at the top.
pub(super) fn find(
    module: &ast::Mod,
    text: &str,
    depth: usize,
    is_notebook: bool,
) -> Vec<CompileError> {
    let ast::Mod::Module(module) = module else { return Vec::new() };
    let mut walk = Walk {
        checker: SemanticSyntaxChecker::new(),
        context: Context {
            text,
            is_notebook,
            scopes: vec![Scope::new(ScopeKind::Module, None, &module.body)],
            errors: RefCell::default(),
        },
    };
    let stack = (depth + 8) * FRAME;
    stacker::maybe_grow(stack, stack, || walk.visit_body(&module.body));
    walk.context.errors.into_inner()
}

struct Walk<'a> {
    checker: SemanticSyntaxChecker,
    context: Context<'a>,
}

impl<'a> Visitor<'a> for Walk<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.checker.visit_stmt(statement, &self.context);
        self.context.check_statement(statement);
        match statement {
            Stmt::FunctionDef(function) => self.function(function),
            Stmt::ClassDef(class) => self.class(class),
            Stmt::For(ast::StmtFor { target, iter, body, orelse, .. }) => {
                self.visit_expr(iter);
                self.visit_expr(target);
                self.loop_body(body);
                self.visit_body(orelse);
            }
            Stmt::While(ast::StmtWhile { test, body, orelse, .. }) => {
                self.visit_expr(test);
                self.loop_body(body);
                self.visit_body(orelse);
            }
            Stmt::Try(block) if block.is_star => self.try_star(block),
            _ => visitor::walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        self.checker.visit_expr(expression, &self.context);
        match expression {
            Expr::Lambda(lambda) => {
                let parameters = lambda.parameters.as_deref();
                if let Some(parameters) = parameters {
                    self.visit_parameters(parameters);
                }
                self.context.scopes.push(Scope::new(ScopeKind::Lambda, parameters, &[]));
                self.visit_expr(&lambda.body);
                self.context.scopes.pop();
            }
            Expr::ListComp(ast::ExprListComp { elt, generators, .. })
            | Expr::SetComp(ast::ExprSetComp { elt, generators, .. }) => {
                self.comprehension(ScopeKind::Comprehension, generators, None, elt);
            }
            Expr::DictComp(ast::ExprDictComp { key, value, generators, .. }) => {
                if key.is_none() {
                    self.context
                        .add("dict unpacking cannot be used in a comprehension", expression);
                }
                self.comprehension(ScopeKind::Comprehension, generators, key.as_deref(), value);
            }
            Expr::Generator(ast::ExprGenerator { elt, generators, .. }) => {
                self.comprehension(ScopeKind::Generator, generators, None, elt);
            }
            _ => visitor::walk_expr(self, expression),
        }
    }
}

impl<'a> Walk<'a> {
    fn function(&mut self, function: &'a ast::StmtFunctionDef) {
        for decorator in &function.decorator_list {
            self.visit_decorator(decorator);
        }
        self.visit_parameters(&function.parameters);
        if let Some(returns) = &function.returns {
            self.visit_annotation(returns);
        }
        let kind = ScopeKind::Function { is_async: function.is_async };
        self.context.scopes.push(Scope::new(kind, Some(&function.parameters), &function.body));
        self.visit_body(&function.body);
        self.context.scopes.pop();
    }

    fn class(&mut self, class: &'a ast::StmtClassDef) {
        for decorator in &class.decorator_list {
            self.visit_decorator(decorator);
        }
        if let Some(arguments) = &class.arguments {
            self.visit_arguments(arguments);
        }
        self.context.scopes.push(Scope::new(ScopeKind::Class, None, &class.body));
        self.visit_body(&class.body);
        self.context.scopes.pop();
    }

    fn loop_body(&mut self, body: &'a [Stmt]) {
        self.context.scope_mut().open_loops += 1;
        self.visit_body(body);
        self.context.scope_mut().open_loops -= 1;
    }

    /// Nothing may jump out of an `except*` block, so the loops around it do not count there.
    fn try_star(&mut self, block: &'a ast::StmtTry) {
        self.visit_body(&block.body);
        let scope = self.context.scope_mut();
        let outer_loops = std::mem::take(&mut scope.open_loops);
        scope.open_star_handlers += 1;
        for handler in &block.handlers {
            self.visit_except_handler(handler);
        }
        let scope = self.context.scope_mut();
        scope.open_loops = outer_loops;
        scope.open_star_handlers -= 1;
        self.visit_body(&block.orelse);
        self.visit_body(&block.finalbody);
    }

    fn comprehension(
        &mut self,
        kind: ScopeKind,
        clauses: &'a [ast::Comprehension],
        key: Option<&'a Expr>,
        element: &'a Expr,
    ) {
        if element.is_starred_expr() {
            self.context.add("iterable unpacking cannot be used in a comprehension", element);
        }
        let Some((first, others)) = clauses.split_first() else { return };
        // The first iterable is evaluated outside the comprehension.
        self.visit_expr(&first.iter);
        self.context.scopes.push(Scope::new(kind, None, &[]));
        self.visit_expr(&first.target);
        for condition in &first.ifs {
            self.visit_expr(condition);
        }
        for clause in others {
            self.visit_comprehension(clause);
        }
        if let Some(key) = key {
            self.visit_expr(key);
        }
        self.visit_expr(element);
        self.context.scopes.pop();
    }
}

struct Context<'a> {
    text: &'a str,
    is_notebook: bool,
    /// From the module inward. It is never empty.
    scopes: Vec<Scope<'a>>,
    errors: RefCell<Vec<CompileError>>,
}

impl<'a> Context<'a> {
    fn scope(&self) -> &Scope<'a> {
        &self.scopes[self.scopes.len() - 1]
    }

    fn scope_mut(&mut self) -> &mut Scope<'a> {
        let last = self.scopes.len() - 1;
        &mut self.scopes[last]
    }

    /// The innermost scope that is not a list, set or dict comprehension.
    fn running_scope(&self) -> ScopeKind {
        let mut kinds = self.scopes.iter().map(|scope| scope.kind);
        kinds.rfind(|&kind| kind != ScopeKind::Comprehension).unwrap_or(ScopeKind::Module)
    }

    fn add(&self, message: &'static str, node: &impl Ranged) {
        self.errors.borrow_mut().push(CompileError {
            kind: CompileErrorKind::Other(message),
            message: message.to_owned(),
            range: node.range().into(),
        });
    }

    /// Finds the errors that `semantic_errors` leaves out.
    fn check_statement(&self, statement: &Stmt) {
        match statement {
            Stmt::Try(block) => {
                for ast::ExceptHandler::ExceptHandler(handler) in
                    block.handlers.iter().rev().skip(1)
                {
                    if handler.type_.is_none() {
                        self.add("a bare `except:` must be last", handler);
                    }
                }
            }
            Stmt::Return(_) if self.scope().open_star_handlers > 0 => {
                self.add("`return` cannot appear in an `except*` block", statement);
            }
            Stmt::Nonlocal(declaration)
                if declaration.names.iter().any(|name| self.scope().is_global(name)) =>
            {
                self.add("a name cannot be both nonlocal and global", statement);
            }
            Stmt::Expr(ast::StmtExpr { value, .. })
            | Stmt::AugAssign(ast::StmtAugAssign { value, .. })
            | Stmt::AnnAssign(ast::StmtAnnAssign { value: Some(value), .. })
                if value.is_starred_expr() =>
            {
                self.add("a starred expression cannot be used here", statement);
            }
            _ => {}
        }
    }
}

impl SemanticSyntaxContext for Context<'_> {
    fn future_annotations_or_stub(&self) -> bool {
        false
    }

    fn lazy_import_context(&self) -> Option<LazyImportContext> {
        match self.scope().kind {
            ScopeKind::Function { .. } => Some(LazyImportContext::Function),
            ScopeKind::Class => Some(LazyImportContext::Class),
            _ => None,
        }
    }

    fn python_version(&self) -> PythonVersion {
        PythonVersion::latest()
    }

    fn source(&self) -> &str {
        self.text
    }

    /// `nonlocal` is subject to the same checks as `global`, and the parser only asks for one.
    fn global(&self, name: &str) -> Option<TextRange> {
        self.scope().declaration(name)
    }

    fn has_nonlocal_binding(&self, name: &str) -> bool {
        let outer = &self.scopes[..self.scopes.len() - 1];
        outer.iter().any(|scope| match scope.kind {
            ScopeKind::Function { .. } => scope.binds(name),
            ScopeKind::Class => name == "__class__",
            _ => false,
        })
    }

    fn in_async_context(&self) -> bool {
        match self.running_scope() {
            ScopeKind::Function { is_async } => is_async,
            ScopeKind::Module => self.is_notebook,
            _ => false,
        }
    }

    fn in_await_allowed_context(&self) -> bool {
        match self.running_scope() {
            ScopeKind::Module => self.is_notebook,
            ScopeKind::Class => false,
            _ => true,
        }
    }

    fn in_yield_allowed_context(&self) -> bool {
        self.in_function_scope()
    }

    /// It matters only before Python 3.11.
    fn in_sync_comprehension(&self) -> bool {
        false
    }

    fn in_class_body_comprehension(&self) -> bool {
        let mut kinds = self.scopes.iter().map(|scope| scope.kind);
        let outside =
            kinds.rfind(|kind| !matches!(kind, ScopeKind::Comprehension | ScopeKind::Generator));
        outside == Some(ScopeKind::Class)
    }

    fn in_module_scope(&self) -> bool {
        self.scope().kind == ScopeKind::Module
    }

    fn in_function_scope(&self) -> bool {
        matches!(self.scope().kind, ScopeKind::Function { .. } | ScopeKind::Lambda)
    }

    fn in_generator_context(&self) -> bool {
        self.running_scope() == ScopeKind::Generator
    }

    fn in_notebook(&self) -> bool {
        self.is_notebook
    }

    fn report_semantic_error(&self, error: SemanticSyntaxError) {
        self.errors.borrow_mut().push(CompileError {
            kind: CompileErrorKind::Semantic(std::mem::discriminant(&error.kind)),
            message: error.to_string(),
            range: error.range.into(),
        });
    }

    fn in_loop_context(&self) -> bool {
        self.scope().open_loops > 0
    }

    fn is_bound_parameter(&self, name: &str) -> bool {
        self.scope().has_parameter(name)
    }
}
