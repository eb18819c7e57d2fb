//! What the host answers about other modules.

use serde::{Deserialize, Serialize};

/// The answer to a question that the source may not settle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Answer {
    /// It is so.
    Yes,
    /// It is not so.
    No,
    /// It depends on a module that cannot be read, or on code that would have to run.
    #[default]
    Unknown,
}

impl Answer {
    /// Whether it is [`Answer::Yes`].
    pub fn is_yes(self) -> bool {
        self == Self::Yes
    }

    /// Whether it is [`Answer::No`]. This is not the opposite of [`Answer::is_yes`].
    pub fn is_no(self) -> bool {
        self == Self::No
    }
}

/// Where a name leads, once its imports, re-exports and aliases have been followed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Definition {
    /// Its qualified name where it is defined: `django.db.models.base.Model`.
    ///
    /// If the kind is [`DefinitionKind::Unknown`], this is as far as the name could be followed.
    pub name: String,
    /// The module that defines it: `django.db.models.base`. It is empty if the kind is unknown.
    pub module: String,
    /// What it is.
    pub kind: DefinitionKind,
    /// The qualified names that led to it, in order: `django.db.models.Model`.
    pub via: Vec<String>,
}

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DefinitionKind {
    /// A module or a package.
    Module,
    /// A class.
    Class,
    /// A function or a method.
    Function,
    /// Any other value.
    Variable,
    /// It was not found: its module is missing, compiled or does not parse, or has no such name.
    #[default]
    #[serde(other)]
    Unknown,
}

/// One module that another imports.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ModuleImport {
    /// The imported module. For `from a import b` it is `a.b` if that is a module, or else `a`.
    pub module: String,
    /// The line where the `import` statement starts, counted from 1.
    pub line: usize,
    /// When the import runs.
    pub timing: ImportTiming,
}

/// When an import runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ImportTiming {
    /// As its module is imported: at the top level, or in a class body.
    #[default]
    ImportTime,
    /// Later, if at all: in a function, under `if __name__ == "__main__":`, or as a `lazy import`.
    Deferred,
    /// Never: under `if TYPE_CHECKING:`, or in a `.pyi` file.
    TypeChecking,
}
