//! Questions about other modules.

use crate::tree::{node, number, numbers};
use prose_plugin_api::{File, ProjectClass, Route};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProjectQuestion {
    Ancestors(Subject),
    Defines(Subject, String),
    DefinesExcept(Subject, String, String),
    Definitions(Subject),
    Imports(()),
    ImportsOf(String),
    InheritsFrom(Subject, String),
    References(String),
    ReferencesWithin(String),
    ResolvesTo(u32, String),
    ShortestChain(String, Route),
    SurelyResolvesTo(u32, String),
}

/// A node of the checked file, or a qualified name.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Subject {
    Node(u32),
    Name(String),
}

pub fn answer(file: &File, question: ProjectQuestion) -> Value {
    use ProjectQuestion::*;

    let project = file.project();
    match question {
        Ancestors(subject) => json!(class(file, &subject).ancestors()),
        Defines(subject, member) => json!(class(file, &subject).defines(&member)),
        DefinesExcept(subject, member, base) => {
            json!(class(file, &subject).defines_except(&member, &base))
        }
        Definitions(Subject::Node(at)) => json!(project.definitions(node(file, at))),
        Definitions(Subject::Name(name)) => json!(project.definitions_of(&name)),
        Imports(()) => {
            let imports = project.imports().into_iter();
            imports.map(|(alias, import)| json!([number(alias), import])).collect()
        }
        ImportsOf(module) => json!(project.imports_of(&module)),
        InheritsFrom(subject, base) => json!(class(file, &subject).inherits_from(&base)),
        References(name) => json!(numbers(project.references(&name))),
        ReferencesWithin(name) => json!(numbers(project.references_within(&name))),
        ResolvesTo(at, name) => json!(project.resolves_to(node(file, at), &name)),
        ShortestChain(start, route) => json!(project.shortest_chain(&start, &route)),
        SurelyResolvesTo(at, name) => json!(project.surely_resolves_to(node(file, at), &name)),
    }
}

fn class<'a>(file: &'a File, subject: &Subject) -> ProjectClass<'a> {
    match subject {
        Subject::Node(at) => file.project().class(node(file, *at)),
        Subject::Name(name) => file.project().class_named(name),
    }
}
