//! Prints, as a line of JSON for each file, its scopes and the scope that owns each name in them.
//!
//! `tests/conformance/scopes.py` compares this with CPython. Paths come one a line on standard input.

use prose_core::{Source, encoding};
use prose_plugin_api::prelude::*;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};

#[expect(clippy::mutable_key_type, reason = "a scope hashes by its number alone")]
fn scopes(file: &File) -> Value {
    let numbers: HashMap<_, _> = file.scopes().zip(0..).collect();
    let mut names = vec![BTreeMap::new(); numbers.len()];
    let mut note = |scope, name, variable: Option<Variable>| {
        names[numbers[&scope]].insert(name, variable.map_or(0, |it| numbers[&it.scope()]));
    };
    for name in file.nodes::<Name>() {
        note(name.scope(), name.id(), name.variable());
    }
    for variable in file.scopes().flat_map(Scope::variables) {
        for binding in variable.bindings() {
            let mut scope = binding.node().scope();
            note(scope, variable.name(), Some(variable));
            while binding.kind() == BindingKind::Walrus && scope.kind() == ScopeKind::Comprehension
            {
                scope = scope.parent().unwrap_or(variable.scope());
            }
            note(scope, variable.name(), Some(variable));
        }
    }
    let describe = |(scope, names): (Scope, _)| {
        json!({
            "kind": format!("{:?}", scope.kind()),
            "name": scope.node().child(Field::Name).map(Node::text),
            "parent": scope.parent().map(|parent| numbers[&parent]),
            "names": names,
        })
    };
    file.scopes().zip(names).map(describe).collect()
}

fn main() -> std::io::Result<()> {
    for path in std::io::stdin().lines() {
        let decoded = encoding::decode(std::fs::read(path?)?).ok();
        let source = decoded.and_then(|text| Source::parse(text).ok());
        println!("{}", source.map_or(Value::Null, |source| source.view(scopes)));
    }
    Ok(())
}
