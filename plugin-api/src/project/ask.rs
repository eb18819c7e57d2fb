//! The questions that a rule can ask about other modules.

use super::answers::{Answer, Definition, ModuleImport};
use super::question::{Question, Subject};
use super::route::Route;
use crate::file::File;
use crate::tree::Node;
use crate::tree::nodes::Alias;
use serde::de::DeserializeOwned;

/// The modules around a file: those of the workspace, then those of the Python environment.
///
/// They are read and never run. A missing module, a syntax error or a circle of names gives an
/// unknown answer, and never a failure.
///
/// ```
/// use prose_plugin_api::prelude::*;
///
/// rule! {
///     /// Flags models that have no `__str__`.
///     pub struct ModelStr;
/// }
///
/// impl Rule for ModelStr {
///     const INFO: Info = Info::lint("model-str");
///
///     fn follows_imports(&self) -> bool {
///         true
///     }
///
///     fn check(&self, file: &File, out: &mut Findings) {
///         for definition in file.nodes::<ClassDef>() {
///             let class = file.project().class(definition);
///             if class.inherits_from("orm.Model").is_yes()
///                 && class.defines_except("__str__", "orm.Model").is_no()
///             {
///                 out.report(definition.name(), "define `__str__`");
///             }
///         }
///     }
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Project<'a> {
    file: &'a File,
}

/// A class of any module, with all that it inherits.
///
/// If it is not known to be a class, every answer is unknown.
#[derive(Clone)]
pub struct ProjectClass<'a> {
    project: Project<'a>,
    subject: Subject,
}

impl File {
    /// The way to ask about other modules.
    ///
    /// # Panics
    /// If the rule has not opted in with [`Rule::follows_imports`](crate::Rule::follows_imports) or
    /// [`Description::follows_imports`](crate::Description::follows_imports).
    #[track_caller]
    pub fn project(&self) -> Project<'_> {
        assert!(
            self.follows_imports.get(),
            "the rule asks about other modules, but has not opted in: make its `follows_imports` true"
        );
        Project { file: self }
    }
}

impl<'a> Project<'a> {
    /// Where a name, a chain of attributes or an imported [`Alias`] is defined.
    ///
    /// There are several definitions where branches bind the name in several ways, and none for a
    /// parameter or another local value.
    pub fn definitions(self, node: impl Into<Node<'a>>) -> Vec<Definition> {
        self.ask(&Question::Definitions { of: Subject::Node(self.number(node)) })
    }

    /// Where a qualified name is defined: `definitions_of("django.db.models.Model")`.
    pub fn definitions_of(self, qualified: &str) -> Vec<Definition> {
        self.ask(&Question::Definitions { of: Subject::Name(qualified.into()) })
    }

    /// Whether the node may refer to the same thing as `qualified`, under whatever name.
    ///
    /// It is true wherever [`Node::resolves_to`] is, and also takes an imported [`Alias`].
    pub fn resolves_to(self, node: impl Into<Node<'a>>, qualified: &str) -> bool {
        let node = self.number(node);
        self.ask(&Question::ResolvesTo { node, name: qualified.into(), surely: false })
    }

    /// Whether the node can refer to nothing but the same thing as `qualified`. Ask this before
    /// offering a safe fix.
    pub fn surely_resolves_to(self, node: impl Into<Node<'a>>, qualified: &str) -> bool {
        let node = self.number(node);
        self.ask(&Question::ResolvesTo { node, name: qualified.into(), surely: true })
    }

    /// Every name that is read, attribute and imported [`Alias`] of this file that
    /// [resolves to](Self::resolves_to) `qualified`, in source order.
    ///
    /// A re-export may rename, so start from this list and not from a name's spelling.
    pub fn references(self, qualified: &str) -> Vec<Node<'a>> {
        self.nodes(&Question::References { name: qualified.into(), within: false })
    }

    /// As [`references`](Self::references), but also those to anything in the module or class
    /// `qualified`. Of `pickle.loads`, it gives only `pickle`.
    pub fn references_within(self, qualified: &str) -> Vec<Node<'a>> {
        self.nodes(&Question::References { name: qualified.into(), within: true })
    }

    /// The class that a `ClassDef` or its name defines, or that a name or attribute refers to.
    pub fn class(self, node: impl Into<Node<'a>>) -> ProjectClass<'a> {
        ProjectClass { project: self, subject: Subject::Node(self.number(node)) }
    }

    /// The class that has this qualified name.
    pub fn class_named(self, qualified: &str) -> ProjectClass<'a> {
        ProjectClass { project: self, subject: Subject::Name(qualified.into()) }
    }

    /// Each name that this file imports, in source order, with the module that it comes from.
    ///
    /// A relative import that leads out of the top package is left out.
    pub fn imports(self) -> Vec<(Alias<'a>, ModuleImport)> {
        let numbered: Vec<(u32, ModuleImport)> = self.ask(&Question::OwnImports {});
        let mut imports = Vec::with_capacity(numbered.len());
        for (number, import) in numbered {
            if let Some(alias) = Node::new(self.file, number).cast() {
                imports.push((alias, import));
            }
        }
        imports
    }

    /// What `module` imports, in source order. It is `None` if the module cannot be read.
    pub fn imports_of(self, module: &str) -> Option<Vec<ModuleImport>> {
        self.ask(&Question::Imports { module: module.into() })
    }

    /// The shortest chain of imports from the module `from` along `route`, with both of its ends:
    /// `["app.helpers", "app.views"]`. If `from` is the goal, the chain is that module alone.
    ///
    /// It is `None` if the modules that can be read show no chain. A chain never passes through the
    /// standard library. In an installed package it takes only imports that run at import time, and
    /// none at all if the goal is in the standard library.
    pub fn shortest_chain(self, from: &str, route: &Route) -> Option<Vec<String>> {
        self.ask(&Question::Chain { from: from.into(), route: route.clone() })
    }

    #[track_caller]
    fn number(self, node: impl Into<Node<'a>>) -> u32 {
        let node = node.into();
        assert!(std::ptr::eq(node.file(), self.file), "the node belongs to another file");
        node.index
    }

    fn nodes(self, question: &Question) -> Vec<Node<'a>> {
        let numbers: Vec<u32> = self.ask(question);
        numbers.into_iter().map(|number| Node::new(self.file, number)).collect()
    }

    /// The default stands for "unknown", which is all that a host can say to a later question.
    fn ask<T: DeserializeOwned + Default>(self, question: &Question) -> T {
        let question = serde_json::to_vec(question).unwrap_or_default();
        let answer = self.file.lent.ask_index(&question);
        serde_json::from_slice(&answer).unwrap_or_default()
    }
}

impl ProjectClass<'_> {
    /// Its ancestors in the order that Python looks for a member, without `object`.
    ///
    /// A base that is not known to be a class is listed too, with another
    /// [kind](Definition::kind). What lies beyond it is missing, and it may have no name.
    pub fn ancestors(&self) -> Vec<Definition> {
        self.project.ask(&Question::Ancestors { class: self.subject.clone() })
    }

    /// Whether `base` is among its ancestors. A class does not inherit from itself.
    ///
    /// It is yes as soon as a base resolves to `base`, even if that module is not installed.
    pub fn inherits_from(&self, base: &str) -> Answer {
        self.project.ask(&Question::InheritsFrom { class: self.subject.clone(), base: base.into() })
    }

    /// Whether the class or an ancestor gives `member` a value. `object` does not count.
    pub fn defines(&self, member: &str) -> Answer {
        let class = self.subject.clone();
        self.project.ask(&Question::Defines { class, member: member.into(), except: None })
    }

    /// As [`defines`](Self::defines), but `base` and its ancestors do not count either.
    pub fn defines_except(&self, member: &str, base: &str) -> Answer {
        let class = self.subject.clone();
        let except = Some(base.into());
        self.project.ask(&Question::Defines { class, member: member.into(), except })
    }
}
