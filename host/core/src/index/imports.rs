//! A module's imports: as its text has them, and as edges of the import graph.

use super::location::{Location, ModulePath};
use prose_plugin_api::nodes::{Alias, Compare, FunctionDef, If, Import, ImportFrom};
use prose_plugin_api::{Field, File, ImportTiming, Node, Operator, Ranged};
use serde::{Deserialize, Serialize};

/// Every name that a file imports, in source order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Imports(Vec<Statement>);

/// One `from` statement, or one name of an `import` statement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Statement {
    module: ModulePath,
    /// The names after `from … import`. There is none for a plain `import`.
    members: Vec<Box<str>>,
    line: u32,
    timing: ImportTiming,
}

/// One module that another imports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Edge {
    pub(super) module: String,
    /// The `b` of `from a import b`, where `a` was not found and so `b` may be a module.
    pub(super) member: Option<Box<str>>,
    pub(super) timing: ImportTiming,
    pub(super) line: u32,
}

/// Says where each of some modules is.
type Locate<'a> = dyn FnMut(&[&str]) -> Vec<Option<Location>> + 'a;

impl Edge {
    /// Each imported module once, with its earliest timing and no line, sorted by name.
    pub fn distinct(mut edges: Vec<Self>) -> Vec<Self> {
        for edge in &mut edges {
            edge.line = 0;
        }
        edges.sort_unstable();
        edges.dedup_by(|later, first| later.module == first.module && later.member == first.member);
        edges
    }
}

impl Imports {
    pub(super) fn of(file: &File) -> Self {
        let mut statements: Vec<Statement> = Vec::new();
        let mut previous = None;
        let mut lines = LineCounter::new(file.text());
        for alias in file.imports() {
            let Some(parent) = alias.parent() else { continue };
            let (module, member) = source_of(alias);
            if let Some(statement) = statements.last_mut()
                && previous == Some(parent)
                && member.is_some()
            {
                statement.members.extend(member.map(Box::from));
                continue;
            }
            previous = Some(parent);
            statements.push(Statement {
                module,
                members: Vec::from_iter(member.map(Box::from)),
                line: lines.line_at(parent.start()),
                timing: timing(parent),
            });
        }
        Self(statements)
    }

    /// The module that each imported name comes from, for the module `importer` at `location`.
    pub fn edges(&self, importer: &str, location: Location, locate: &mut Locate) -> Vec<Edge> {
        self.edge_per_alias(importer, location, locate).into_iter().flatten().collect()
    }

    /// As [`edges`](Self::edges), with a `None` for each name whose dots lead nowhere.
    pub(super) fn edge_per_alias(
        &self,
        importer: &str,
        location: Location,
        locate: &mut Locate,
    ) -> Vec<Option<Edge>> {
        let modules: Vec<Option<String>> =
            self.0.iter().map(|statement| statement.module.absolute(importer, location)).collect();
        let names: Vec<&str> = modules.iter().flatten().map(String::as_str).collect();
        let mut locations = locate(&names).into_iter();

        let mut edges = Vec::new();
        // Each edge that leads to a submodule if that exists, with the submodule's name.
        let mut candidates = Vec::new();
        for (statement, module) in self.0.iter().zip(&modules) {
            let Some(module) = module else {
                edges.resize(edges.len() + statement.members.len().max(1), None);
                continue;
            };
            let found = locations.next().flatten();
            let timing =
                if location.is_stub { ImportTiming::TypeChecking } else { statement.timing };
            let edge = Edge { module: module.clone(), member: None, timing, line: statement.line };
            if statement.members.is_empty() {
                edges.push(Some(edge));
                continue;
            }
            for member in &statement.members {
                let mut edge = edge.clone();
                match found {
                    _ if &**member == "*" => {}
                    None => edge.member = Some(member.clone()),
                    Some(found) if found.is_package => {
                        candidates.push((edges.len(), format!("{module}.{member}")));
                    }
                    Some(_) => {}
                }
                edges.push(Some(edge));
            }
        }

        let names: Vec<&str> = candidates.iter().map(|(_, name)| name.as_str()).collect();
        let locations = locate(&names);
        for ((position, submodule), found) in candidates.into_iter().zip(locations) {
            if let Some(edge) = &mut edges[position]
                && found.is_some()
            {
                edge.module = submodule;
            }
        }
        edges
    }
}

/// Numbers the lines of offsets that come in order. Most imports stand near the top, so this reads
/// far less than a table of all lines would.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn line_at(&mut self, offset: usize) -> u32 {
        let passed = &self.text[self.offset..offset];
        let line_feeds = memchr::memchr_iter(b'\n', passed).count();
        let lone_returns =
            memchr::memchr_iter(b'\r', passed).filter(|&at| passed.get(at + 1) != Some(&b'\n'));
        self.line += (line_feeds + lone_returns.count()) as u32;
        self.offset = offset;
        self.line
    }
}

/// The module that an alias imports or imports from, and the name that it takes from there.
pub(super) fn source_of(alias: Alias<'_>) -> (ModulePath, Option<&str>) {
    match alias.parent().and_then(Node::cast::<ImportFrom>) {
        Some(statement) => {
            let name = statement.module().map_or("", |module| module.id());
            let module = ModulePath { level: statement.level() as u32, name: name.into() };
            (module, Some(alias.name().id()))
        }
        None => (ModulePath { level: 0, name: alias.name().id().into() }, None),
    }
}

fn timing(statement: Node) -> ImportTiming {
    if statement.is_type_checking_only() {
        return ImportTiming::TypeChecking;
    }
    let is_lazy = statement.cast().is_some_and(Import::is_lazy)
        || statement.cast().is_some_and(ImportFrom::is_lazy);
    let is_in_function = statement.enclosing::<FunctionDef>().is_some();
    let is_for_scripts =
        is_under_main_test(statement) || statement.ancestors().any(is_under_main_test);
    if is_lazy || is_in_function || is_for_scripts {
        ImportTiming::Deferred
    } else {
        ImportTiming::ImportTime
    }
}

/// Whether a statement stands right in the body of `if __name__ == "__main__":`.
fn is_under_main_test(statement: Node) -> bool {
    let Some(branch) = statement.parent().and_then(Node::cast::<If>) else { return false };
    let Some(test) = branch.test().cast::<Compare>() else { return false };
    statement.field() == Field::Body
        && test.children().any(|operand| operand.text() == "__name__")
        && test.children().any(|operand| operand.string() == Some("__main__"))
        && test.ops().eq([Operator::Eq])
}
