//! Questions about what names mean: imports, scopes, variables and classes.
//!
//! A `usize` is a scope's position in its file, and a second one is a variable's in that scope.
//! `prose_host/_names.py` reads the rows that describe them.

use crate::select::possible_in;
use crate::tree::{node, number, numbers};
use prose_plugin_api::nodes::{Alias, ClassDef, ImportFrom, Name};
use prose_plugin_api::{Binding, File, Kind, NodeId, Scope, ScopeKind, Variable};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NameQuestion {
    AbsoluteModule(u32),
    AllBases(u32),
    AllBindings(usize, usize),
    AllResolvingTo(Vec<String>),
    Bindings(u32),
    Binds(String),
    Defines(u32, String),
    ImportedName(u32),
    Imports,
    InheritsFrom(u32, String),
    InnerScope(u32),
    IsTypeCheckingOnly(u32),
    LastSegments(u32),
    Lookup(usize, String),
    MayReferTo(String),
    QualifiedNames(u32),
    References(usize, usize),
    ResolvesToAny(u32, Vec<String>),
    Scope(u32),
    ScopeName(usize),
    ScopeParent(usize),
    Scopes,
    Spell(u32, String),
    SpellDotted(u32, String),
    Superclasses(u32),
    SurelyResolvesTo(u32, String),
    Variable(u32),
    Variables(usize),
}

pub fn answer(file: &File, question: NameQuestion) -> Value {
    use NameQuestion as Q;

    match question {
        Q::AbsoluteModule(at) => json!(node(file, at).cast().map(ImportFrom::absolute_module)),
        Q::AllBases(at) => json!(class(file, at).map(|class| numbers(class.all_bases()))),
        Q::AllBindings(scope, position) => {
            let bindings = variable(file, scope, position).into_iter().flat_map(Variable::bindings);
            bindings.map(binding_row).collect()
        }
        Q::AllResolvingTo(names) => json!(all_resolving_to(file, &names)),
        Q::Bindings(at) => {
            node(file, at).cast().into_iter().flat_map(Name::bindings).map(binding_row).collect()
        }
        Q::Binds(name) => json!(file.binds(&name)),
        Q::Defines(at, name) => json!(class(file, at).map(|class| class.defines(&name))),
        Q::ImportedName(at) => json!(node(file, at).cast().map(Alias::qualified_name)),
        Q::Imports => json!(numbers(file.imports())),
        Q::InheritsFrom(at, name) => json!(class(file, at).map(|class| class.inherits_from(&name))),
        Q::InnerScope(at) => json!(node(file, at).inner_scope().map(scope_row)),
        Q::IsTypeCheckingOnly(at) => json!(node(file, at).is_type_checking_only()),
        Q::LastSegments(at) => node(file, at).last_segments().collect(),
        Q::Lookup(at, name) => {
            json!(scope(file, at).and_then(|scope| scope.lookup(&name)).map(variable_row))
        }
        Q::MayReferTo(name) => json!(file.may_refer_to(&name)),
        Q::QualifiedNames(at) => json!(node(file, at).qualified_names()),
        Q::References(scope, position) => {
            json!(variable(file, scope, position).map(|it| numbers(it.references())))
        }
        Q::ResolvesToAny(at, names) => json!(node(file, at).resolves_to_any(&names)),
        Q::Scope(at) => scope_row(node(file, at).scope()),
        Q::ScopeName(at) => json!(scope(file, at).map(Scope::qualified_name)),
        Q::ScopeParent(at) => json!(scope(file, at).and_then(Scope::parent).map(scope_row)),
        Q::Scopes => file.scopes().map(scope_row).collect(),
        Q::Spell(at, name) => json!(node(file, at).spell(&name).map(|(text, _)| text)),
        Q::SpellDotted(at, name) => json!(node(file, at).spell_dotted(&name).map(|(text, _)| text)),
        Q::Superclasses(at) => json!(class(file, at).map(|class| numbers(class.superclasses()))),
        Q::SurelyResolvesTo(at, name) => json!(node(file, at).surely_resolves_to(&name)),
        Q::Variable(at) => json!(node(file, at).cast().and_then(Name::variable).map(variable_row)),
        Q::Variables(at) => {
            scope(file, at).into_iter().flat_map(Scope::variables).map(variable_row).collect()
        }
    }
}

/// One answer for the whole file, since a question for each node would cost far more.
fn all_resolving_to(file: &File, names: &[String]) -> Vec<u32> {
    let names = possible_in(file, names);
    if names.is_empty() {
        return Vec::new();
    }
    let candidates = file.nodes_of(Kind::Name).chain(file.nodes_of(Kind::Attribute));
    numbers(candidates.filter(|node| node.resolves_to_any(&names)))
}

fn class(file: &File, number: u32) -> Option<ClassDef<'_>> {
    node(file, number).cast()
}

fn scope(file: &File, position: usize) -> Option<Scope<'_>> {
    file.scopes().nth(position)
}

fn variable(file: &File, scope_position: usize, position: usize) -> Option<Variable<'_>> {
    scope(file, scope_position)?.variables().nth(position)
}

fn scope_row(scope: Scope) -> Value {
    struct Positions(HashMap<(NodeId, ScopeKind), usize>);

    let file = scope.node().file();
    let positions = file.memo(|| {
        let keys = file.scopes().map(|scope| (scope.node().node_id(), scope.kind()));
        Positions(keys.zip(0..).collect())
    });
    let position = positions.0.get(&(scope.node().node_id(), scope.kind()));
    json!([position, scope.kind() as u32, number(scope.node())])
}

fn variable_row(variable: Variable) -> Value {
    let position = variable.scope().variables().position(|other| other == variable);
    json!([scope_row(variable.scope()), position, variable.name()])
}

fn binding_row(binding: Binding) -> Value {
    let variable = binding.variable().map(variable_row);
    json!([binding.kind() as u32, number(binding.node()), variable, binding.value().map(number)])
}
