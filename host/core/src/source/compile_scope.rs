//! One scope, with as much as the search for compile errors needs to know of its names.

use ruff_python_ast::statement_visitor::{self, StatementVisitor};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Pattern, Stmt};
use ruff_text_size::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScopeKind {
    Module,
    Class,
    Function { is_async: bool },
    Lambda,
    Comprehension,
    Generator,
}

pub(super) struct Scope<'a> {
    pub kind: ScopeKind,
    /// The loops and the `except*` blocks around the code that is being read.
    pub open_loops: usize,
    pub open_star_handlers: usize,
    parameters: Option<&'a ast::Parameters>,
    body: &'a [Stmt],
    declarations: OnceCell<Declarations<'a>>,
    bound: OnceCell<FxHashSet<&'a str>>,
}

impl<'a> Scope<'a> {
    pub fn new(kind: ScopeKind, parameters: Option<&'a ast::Parameters>, body: &'a [Stmt]) -> Self {
        Self {
            kind,
            open_loops: 0,
            open_star_handlers: 0,
            parameters,
            body,
            declarations: OnceCell::new(),
            bound: OnceCell::new(),
        }
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters.is_some_and(|parameters| parameters.includes(name))
    }

    /// The last `global` or `nonlocal` statement of this scope that has `name`.
    pub fn declaration(&self, name: &str) -> Option<TextRange> {
        let declarations = self.declarations();
        declarations.global.get(name).or(declarations.nonlocal.get(name)).copied()
    }

    pub fn is_global(&self, name: &str) -> bool {
        self.declarations().global.contains_key(name)
    }

    /// Whether `name` is a variable of this scope.
    pub fn binds(&self, name: &str) -> bool {
        let bound = self.bound.get_or_init(|| {
            let mut bindings = Bindings::default();
            bindings.visit_body(self.body);
            bindings.names
        });
        self.has_parameter(name) || (bound.contains(name) && self.declaration(name).is_none())
    }

    fn declarations(&self) -> &Declarations<'a> {
        self.declarations.get_or_init(|| {
            let mut declarations = Declarations::default();
            declarations.visit_body(self.body);
            declarations
        })
    }
}

#[derive(Default)]
struct Declarations<'a> {
    global: FxHashMap<&'a str, TextRange>,
    nonlocal: FxHashMap<&'a str, TextRange>,
}

impl<'a> StatementVisitor<'a> for Declarations<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Global(ast::StmtGlobal { names, range, .. }) => {
                self.global.extend(names.iter().map(|name| (name.as_str(), *range)));
            }
            Stmt::Nonlocal(ast::StmtNonlocal { names, range, .. }) => {
                self.nonlocal.extend(names.iter().map(|name| (name.as_str(), *range)));
            }
            Stmt::FunctionDef(_) | Stmt::ClassDef(_) => {}
            _ => statement_visitor::walk_stmt(self, statement),
        }
    }
}

/// Gathers the names that a body binds, outside the definitions in it.
#[derive(Default)]
struct Bindings<'a> {
    names: FxHashSet<&'a str>,
}

impl<'a> Bindings<'a> {
    fn add(&mut self, name: Option<&'a ast::Identifier>) {
        self.names.extend(name.map(ast::Identifier::as_str));
    }
}

impl<'a> Visitor<'a> for Bindings<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::FunctionDef(function) => self.add(Some(&function.name)),
            Stmt::ClassDef(class) => self.add(Some(&class.name)),
            _ => visitor::walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        match expression {
            Expr::Name(name) if !name.ctx.is_load() => {
                self.names.insert(name.id.as_str());
            }
            Expr::Lambda(_) => {}
            _ => visitor::walk_expr(self, expression),
        }
    }

    /// The target belongs to the comprehension. A walrus in a condition binds outside it.
    fn visit_comprehension(&mut self, clause: &'a ast::Comprehension) {
        for condition in &clause.ifs {
            self.visit_expr(condition);
        }
    }

    fn visit_alias(&mut self, alias: &'a ast::Alias) {
        let name = alias.asname.as_ref().unwrap_or(&alias.name);
        self.names.extend(name.as_str().split('.').next());
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.add(clause.name.as_ref());
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &'a Pattern) {
        match pattern {
            Pattern::MatchAs(capture) => self.add(capture.name.as_ref()),
            Pattern::MatchStar(capture) => self.add(capture.name.as_ref()),
            Pattern::MatchMapping(mapping) => self.add(mapping.rest.as_ref()),
            _ => {}
        }
        visitor::walk_pattern(self, pattern);
    }
}
