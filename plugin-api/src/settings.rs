//! The settings that hold for every rule of a run.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The top-level keys of the configuration that rules may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Settings {
    /// The oldest Python that the project runs on. When it is unset, assume nothing.
    pub target_version: Option<PythonVersion>,
    /// The width allowed for code.
    pub code_line_length: usize,
    /// The width allowed for prose in docstrings.
    pub docstring_line_length: usize,
    /// Which of the two widths holds in a docstring's sections, such as `Args:`.
    pub docstring_structured_policy: StructuredPolicy,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            target_version: None,
            code_line_length: 88,
            docstring_line_length: 76,
            docstring_structured_policy: StructuredPolicy::CodeLineLength,
        }
    }
}

/// The values of [`Settings::docstring_structured_policy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StructuredPolicy {
    /// Sections are as wide as code.
    CodeLineLength,
    /// Sections are as wide as the prose around them.
    DocstringLineLength,
}

/// A version of Python, major and minor: `PythonVersion(3, 12)`. Versions compare in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct PythonVersion(pub u8, pub u8);

impl FromStr for PythonVersion {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.strip_prefix("3.").and_then(|minor| minor.parse().ok()) {
            Some(minor) => Ok(Self(3, minor)),
            None => Err(format!("`{text}` is not a Python version: write one like \"3.12\"")),
        }
    }
}

impl TryFrom<String> for PythonVersion {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<PythonVersion> for String {
    fn from(version: PythonVersion) -> Self {
        version.to_string()
    }
}

impl fmt::Display for PythonVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}
