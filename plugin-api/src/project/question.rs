//! The questions of the index service, as they cross the ABI in JSON.
//!
//! Names of questions and of their keys are frozen. A later SDK may add questions: a host that does
//! not know one writes no answer, which reads as "unknown".

use super::route::Route;
use serde::{Deserialize, Serialize};

/// What a question is about.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Subject {
    /// The node of the checked file that has this number.
    Node(u32),
    /// A qualified name.
    Name(String),
}

/// One question. Each variant says what answers it.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Question {
    /// A list of [`Definition`](crate::Definition)s.
    Definitions { of: Subject },
    /// A boolean.
    ResolvesTo { node: u32, name: String, surely: bool },
    /// A list of node numbers, in order.
    References { name: String, within: bool },
    /// A list of [`Definition`](crate::Definition)s.
    Ancestors { class: Subject },
    /// An [`Answer`](crate::Answer).
    InheritsFrom { class: Subject, base: String },
    /// An [`Answer`](crate::Answer).
    Defines { class: Subject, member: String, except: Option<String> },
    /// A list of [`ModuleImport`](crate::ModuleImport)s, or null.
    Imports { module: String },
    /// A list with a node number and a [`ModuleImport`](crate::ModuleImport) for each `Alias`.
    OwnImports {},
    /// A list of module names, or null.
    Chain { from: String, route: Route },
}
