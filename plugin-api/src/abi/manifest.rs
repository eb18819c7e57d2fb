//! The cold side of the contract, as JSON: settings in, manifest out. Unknown keys are ignored.

use crate::settings::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// What the host tells a plugin before it asks for its rules.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    /// The settings of the whole run.
    pub settings: Settings,
    /// The plugin's own options.
    pub options: Map<String, Value>,
    /// Options by slug, without any prefix. Other plugins' rules may be among them.
    pub rules: BTreeMap<String, Map<String, Value>>,
    /// The rules have found nothing, and the host asks why.
    pub explain: bool,
}

/// A plugin's answer to a [`Request`].
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Reply {
    /// The plugin's name.
    pub name: String,
    /// The ids of the host services that it needs.
    pub services: Vec<u32>,
    /// Its rules.
    pub rules: Vec<Description>,
    /// Why it cannot run, if it cannot.
    pub error: Option<Refusal>,
    /// Likely mistakes in its settings, for the host to show.
    pub warnings: Vec<String>,
    /// Its results depend only on the checked file, its settings, what it asks of the host, and
    /// the files that it names, so the host may cache them.
    pub cacheable: bool,
    /// The files and folders that it has read, or looked for, to make its rules.
    #[serde(rename = "depends-on")]
    pub depends_on: Vec<String>,
}

/// Why a plugin cannot run with the settings that it was given.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Refusal {
    /// The cause.
    pub message: String,
    /// The slug of the rule at fault, if it is one rule.
    pub rule: Option<String>,
    /// The option at fault, if it is one option.
    pub option: Option<String>,
}

/// Whether a rule reports on code or reshapes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// A finding is a pending change, and exists only with its fix.
    Format,
    /// A finding is a problem, which may have a fix.
    #[default]
    Lint,
}

/// When a rule's fixes are applied: each stage settles before the next begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stage {
    /// Fixes may change the syntax tree.
    #[default]
    Code,
    /// Fixes move code between lines or respell it. They must keep the tree, docstring white space aside.
    Layout,
    /// Fixes change the spaces within lines. They must keep the tree too.
    Spacing,
}

/// All that the host knows of a rule.
///
/// A [`Rule`](crate::Rule) gets one from its [`Info`](crate::Info) and its doc comments. Build one
/// yourself only for [`Setup::add`](crate::Setup::add).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Description {
    /// The rule's name: lower-case letters and digits, in words joined by `-`.
    pub slug: String,
    /// Format or lint.
    pub severity: Severity,
    /// When its fixes are applied.
    pub stage: Stage,
    /// One line on what it does.
    pub summary: String,
    /// What follows the summary, in Markdown.
    pub documentation: String,
    /// The options that it takes.
    pub options: Vec<OptionDescription>,
    /// Code in which it finds nothing.
    pub valid: Vec<String>,
    /// Code in which it finds something.
    pub invalid: Vec<Example>,
    /// The settings that the examples need, written as in `prose.toml`.
    pub example_config: String,
    /// The path that the examples stand at, if it matters.
    pub example_path: String,
    /// The automatic checks of `prose test` that do not hold for it, by name.
    pub exempt: Vec<String>,
    /// Globs of the only files to check, unless the user sets `include`.
    pub include: Vec<String>,
    /// Globs of files to leave out, unless the user sets `exclude`.
    pub exclude: Vec<String>,
    /// Modules of the project that its options name. The host warns about one that does not exist.
    pub expected_modules: Vec<String>,
    /// Each of its messages starts with a flake8 code, such as `B006`. The host then obeys `# noqa`,
    /// `# noqa: CODE` and `# flake8: noqa` for its findings, with no setting.
    pub flake8_codes: bool,
    /// It asks about other modules, through [`File::project`](crate::File::project).
    pub follows_imports: bool,
}

impl Description {
    /// A lint rule with nothing but a slug and a summary.
    pub fn new(slug: impl Into<String>, summary: impl Into<String>) -> Self {
        Self { slug: slug.into(), summary: summary.into(), ..Self::default() }
    }
}

/// One option of a rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OptionDescription {
    /// The key in the configuration.
    pub name: String,
    /// What it means.
    pub documentation: String,
    /// Its default, as JSON.
    pub default: String,
}

/// Code in which a rule finds something.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Example {
    /// The code.
    pub code: String,
    /// The code after all of the rule's fixes, if the example says.
    pub fixed: Option<String>,
}

impl Example {
    /// An example, with or without its fixed form.
    pub fn new(code: impl Into<String>, fixed: Option<String>) -> Self {
        Self { code: code.into(), fixed }
    }
}
