//! The SDK for writing `prose` plugins.
//!
//! A rule is a struct of options with a [`Rule`] implementation, and a plugin is a list of rules:
//!
//! ```
//! use prose_plugin_api::prelude::*;
//!
//! rule! {
//!     /// Flags `assert` statements.
//!     ///
//!     /// Python leaves them out under `-O`.
//!     pub struct NoAssert;
//! }
//!
//! impl Rule for NoAssert {
//!     const INFO: Info = Info::lint("no-assert")
//!         .valid(&["if not ready:\n    raise ValueError"])
//!         .invalid(&["assert ready"]);
//!
//!     fn check(&self, file: &File, out: &mut Findings) {
//!         for statement in file.nodes::<Assert>() {
//!             out.report(statement, "raise an exception instead");
//!         }
//!     }
//! }
//!
//! export_plugin!("acme", rules: [NoAssert]);
//! # fn main() {}
//! ```
//!
//! Start from [`File`] for what a rule can see, [`nodes`] for the kinds of node, and [`Findings`]
//! and [`Fix`] for what it can say. A rule never looks at directives: the host filters what it emits.

#[doc(hidden)]
#[allow(unsafe_code)]
pub mod abi;
#[allow(unsafe_code)]
mod boundary;
mod file;
mod findings;
mod fix;
mod names;
mod numbered;
mod plugin;
mod project;
mod ranged;
mod renames;
mod rule;
mod settings;
mod syntax_error;
mod text;
mod tree;

pub use abi::manifest::{Description, Example, OptionDescription, Severity, Stage};
pub use boundary::Entry;
pub use file::File;
pub use findings::{Finding, Findings};
pub use fix::Fix;
pub use names::{Binding, BindingKind, Scope, ScopeKind, Variable};
pub use plugin::{Setup, SetupError};
pub use project::{
    Answer, Definition, DefinitionKind, ImportTiming, ModuleImport, Project, ProjectClass, Route,
};
pub use ranged::Ranged;
pub use rule::{Declared, Info, Rule};
pub use settings::{PythonVersion, Settings, StructuredPolicy};
pub use syntax_error::SyntaxError;
pub use text::{Line, Token, TokenKind};
pub use tree::{
    Children, Context, Field, Kind, Literal, Node, NodeId, Operator, StringPart, View, nodes,
};

/// Everything that a rule needs, for one `use`.
pub mod prelude {
    pub use crate::nodes::*;
    pub use crate::{
        Binding, BindingKind, Context, Field, File, Findings, Fix, Info, Kind, Line, Literal, Node,
        Operator, PythonVersion, Ranged, Rule, Scope, ScopeKind, Stage, Token, TokenKind, Variable,
        View, export_plugin, rule,
    };
}
