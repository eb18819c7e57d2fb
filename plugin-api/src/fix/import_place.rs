//! Chooses where a new import goes: as high as it can, but below the set-up code that imports rely on.

use super::builder::Edit;
use super::statement_lines::{block_indent, line_break, next_in_block, starts_line, top};
use crate::file::File;
use crate::names::ScopeKind;
use crate::ranged::Ranged;
use crate::tree::nodes::{
    Attribute, Call, ClassDef, Expr, FunctionDef, ImportFrom, Name, Subscript,
};
use crate::tree::{Context, Field, Kind, Node, NodeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::iter::once;

/// Last parts of the names through which code changes what an import finds or does.
const IMPORT_STATE: [&str; 5] = ["path", "meta_path", "path_hooks", "modules", "environ"];
/// Functions that do the same, beside those with `patch` in their name.
const SET_UP_FUNCTIONS: [&str; 5] = ["addsitedir", "add_dll_directory", "chdir", "putenv", "setup"];

/// The place for a new import.
pub(super) struct ImportPlace<'a> {
    /// The statement that the import goes before.
    before: Node<'a>,
}

/// A statement that a later import may rely on.
struct SetUp {
    statement: NodeId,
    /// It is known to affect imports. Any other call counts only because an import waits for it.
    is_known: bool,
}

impl<'a> ImportPlace<'a> {
    /// The place to import `name` for use at `site`. A file with no code has none.
    pub fn find(site: Node<'a>, name: &str) -> Option<Self> {
        let file = site.file();
        let set_ups = file.memo(|| SetUps::of(file));
        for set_up in set_ups.0.iter().rev() {
            if let Some(before) = statement_below(set_up, site, name) {
                return Some(Self { before });
            }
        }
        let before = file.root().body().find(|&statement| !is_header(statement))?;
        Some(Self { before })
    }

    /// The edit that puts `import` here.
    pub fn edit(&self, import: &str) -> Edit {
        let before = self.before;
        if !starts_line(before) {
            return (before.start()..before.start(), format!("{import}; "));
        }
        // It joins the imports below it, and otherwise stays close to the code above.
        let above = before.previous_sibling().filter(|_| !is_import(before));
        let at = match above {
            Some(above) => line_break(above).end,
            None => top(before).start(),
        };
        (at..at, format!("{}{import}\n", block_indent(before)))
    }

    /// Whether importing `module` here may fail, where the file's own import of its package works.
    ///
    /// That is so if the file imports the package only within a block, or after more code has run.
    /// The package may then be optional, part of a cycle, or found only once `sys.path` is set.
    pub fn may_be_too_early(&self, site: Node, module: &str) -> bool {
        #[derive(Default)]
        struct Answers(RefCell<HashMap<(NodeId, String), bool>>);
        let file = site.file();
        let set_ups = file.memo(|| SetUps::of(file));
        let skipped = self.before.node_id()..site.node_id();
        if set_ups.0.iter().any(|it| it.is_known && skipped.contains(&it.statement)) {
            return true;
        }
        let package = module.split('.').next().unwrap_or(module);
        let answers = file.memo(Answers::default);
        let mut answers = answers.0.borrow_mut();
        let key = (self.before.node_id(), package.to_owned());
        *answers.entry(key).or_insert_with(|| self.is_imported_only_later(package))
    }

    fn is_imported_only_later(&self, package: &str) -> bool {
        let file = self.before.file();
        let mut is_imported = false;
        for alias in file.imports().filter(|alias| alias.is_within(package)) {
            is_imported = true;
            let block_owner = alias.ancestors().nth(1);
            if block_owner == Some(*file.root()) || block_owner == self.before.parent() {
                let nodes = file.root().descendants().take_while(|&node| node != *alias);
                let mut between = nodes.filter(|node| node.node_id() >= self.before.node_id());
                return between.any(|node| {
                    matches!(node.kind(), Kind::Call | Kind::Subscript | Kind::AugAssign)
                });
            }
        }
        is_imported
    }
}

/// The set-up statements of a file, in order.
struct SetUps(Vec<SetUp>);

impl SetUps {
    fn of(file: &File) -> Self {
        let mut set_ups = Vec::new();
        let Some(last_import) = file.imports().last() else { return Self(set_ups) };
        // Statements that count if the module imports something before its next definition.
        let mut waiting = Vec::new();
        for node in file.root().descendants().take_while(|&node| node != *last_import) {
            if !node.is_statement() {
                continue;
            }
            if is_definition(node) {
                waiting.clear();
            } else if is_import(node) && !node.is_type_checking_only() {
                set_ups.append(&mut waiting);
            } else if affects_imports(node) {
                // What a function sets up is for its own imports, if it has any.
                let definition = node.ancestors().find(|&it| is_definition(it));
                if definition.is_some_and(|it| !imports_after(node, it)) {
                    continue;
                }
                set_ups.push(SetUp { statement: node.node_id(), is_known: true });
            } else if changed_by(node).is_some() && !node.ancestors().any(is_definition) {
                waiting.push(SetUp { statement: node.node_id(), is_known: false });
            }
        }
        set_ups.sort_by_key(|set_up| set_up.statement);
        Self(set_ups)
    }
}

/// The statement after `set_up`, if an import of `name` before it would serve `site`.
fn statement_below<'a>(set_up: &SetUp, site: Node<'a>, name: &str) -> Option<Node<'a>> {
    let file = site.file();
    let statement = file.node(set_up.statement);
    for outer in once(statement).chain(statement.ancestors()) {
        if outer.contains(site) || is_definition(outer) {
            return None;
        }
        let owner = outer.parent()?;
        if owner == *file.root() {
            let is_in_time = outer.end() <= site.start() || waits_for_an_import_below(site, outer);
            return next_in_block(outer).filter(|_| is_in_time);
        }
        let holder = once(site).chain(site.ancestors()).find(|it| it.parent() == Some(owner));
        if let Some(holder) = holder
            && holder.field() == outer.field()
            && outer.is_statement()
        {
            // An import in a function would hide a global name from the lines above it.
            let may_bind = match holder.scope().kind() {
                ScopeKind::Module => true,
                ScopeKind::Function => holder.scope().lookup(name).is_none(),
                _ => false,
            };
            let is_needed = set_up.is_known && imports_after(statement, owner);
            let fits = is_needed && may_bind && outer.end() <= holder.start();
            return next_in_block(outer).filter(|_| fits);
        }
    }
    None
}

/// Whether `owner` holds an import that comes after `statement`.
fn imports_after(statement: Node, owner: Node) -> bool {
    statement.file().imports().any(|alias| alias.start() > statement.end() && owner.contains(alias))
}

/// Whether `site` uses a name that the module imports only below `statement`, and so runs after it.
fn waits_for_an_import_below(site: Node, statement: Node) -> bool {
    let Some(first_name) = site.cast::<Name>().or_else(|| site.find().next()) else { return false };
    let Some(variable) = first_name.variable() else { return false };
    variable.scope().kind() == ScopeKind::Module
        && variable.bindings().all(|it| it.alias().is_some() && it.start() > statement.end())
}

/// What a statement calls for its effect, or the attribute or item that it assigns.
fn changed_by(statement: Node<'_>) -> Option<Node<'_>> {
    if let Some(expression) = statement.cast::<Expr>() {
        return expression.value().cast().map(Call::func);
    }
    if !matches!(statement.kind(), Kind::Assign | Kind::AugAssign | Kind::Delete) {
        return None;
    }
    statement.children().find(|target| {
        (target.is::<Attribute>() || target.is::<Subscript>())
            && target.ctx() != Some(Context::Load)
    })
}

/// Whether it is like `sys.path.insert(…)`, `os.environ[…] = …` or `monkey.patch_all()`.
fn affects_imports(statement: Node) -> bool {
    if let Some(call) = statement.child(Field::Value).and_then(Node::cast::<Call>)
        && call.func().last_segments().any(is_set_up_function)
        && !statement.ancestors().any(is_definition)
    {
        return true;
    }
    let Some(changed) = changed_by(statement) else { return false };
    let is_state = |node: Node| {
        node.last_segments().any(|name| {
            let module = if name == "environ" { "os" } else { "sys" };
            IMPORT_STATE.contains(&name) && node.resolves_to(&format!("{module}.{name}"))
        })
    };
    is_state(changed) || changed.children().next().is_some_and(is_state)
}

fn is_set_up_function(name: &str) -> bool {
    SET_UP_FUNCTIONS.contains(&name) || name.split('_').any(|word| word == "patch")
}

fn is_header(statement: Node) -> bool {
    let import = statement.cast::<ImportFrom>();
    statement.is_docstring() || import.is_some_and(|it| it.absolute_module() == "__future__")
}

fn is_import(statement: Node) -> bool {
    matches!(statement.kind(), Kind::Import | Kind::ImportFrom)
}

fn is_definition(node: Node) -> bool {
    node.is::<FunctionDef>() || node.is::<ClassDef>()
}
