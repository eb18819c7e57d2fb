//! What a configuration holds.

use super::base::Base;
use super::error::ConfigError;
use super::globs::GlobList;
use super::origin::Origin;
use prose_plugin_api::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// The keys of a rule's table that the host reads. The others are the rule's options.
pub(crate) const HOST_KEYS: [&str; 4] = ["enabled", "include", "exclude", "suppress"];

/// One configuration. Its paths and globs are relative to the file that it came from.
///
/// A [`Pipeline`](crate::Pipeline) does no I/O, so the keys `plugins`, `include`, `exclude`, `src`,
/// `members`, `extend`, `baseline` and `rule-timeout` are read, and left to the `prose` command.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Config {
    /// The plugins to load.
    #[doc(hidden)]
    pub plugins: Vec<PluginConfig>,
    /// Globs of files to leave out.
    #[doc(hidden)]
    pub exclude: Vec<GlobList>,
    /// Globs of files that a walk takes beside the usual ones.
    #[doc(hidden)]
    pub include: Option<GlobList>,
    /// Globs of the folders whose own configurations count.
    #[doc(hidden)]
    pub members: Vec<String>,
    /// The file that this configuration inherits from.
    #[doc(hidden)]
    pub extend: Option<String>,
    /// Folders that module names count from.
    #[doc(hidden)]
    pub src: Vec<String>,
    /// The baseline file.
    #[doc(hidden)]
    pub baseline: Option<String>,
    /// How long one rule may take on one file.
    #[doc(hidden)]
    pub rule_timeout: Option<Duration>,
    /// Whether unsafe fixes are applied.
    pub unsafe_fixes: bool,
    /// Some of `plugins` are left out of this run, so an unknown slug or plugin name is no error.
    /// No key of a configuration file sets it.
    #[doc(hidden)]
    pub partial: bool,
    /// Rules are to report why they found nothing. No key of a configuration file sets it.
    #[doc(hidden)]
    pub explain: bool,
    /// Slugs and plugin names that may be meant for another configuration of the same run.
    #[doc(hidden)]
    pub optional_names: BTreeSet<String>,
    /// What every rule may read.
    pub settings: Settings,
    pub(crate) selection: Selection,
    pub(crate) requested: Selection,
    pub(crate) rules: BTreeMap<String, RuleConfig>,
    /// The file that it came from, then those that it inherits from, nearest first.
    pub(super) origins: Vec<Origin>,
}

/// Slugs or plugin names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub select: Option<Vec<String>>,
    pub ignore: Vec<String>,
}

/// One entry of `plugins`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PluginConfig {
    /// A path, `style`, or the name of an installed plugin.
    pub path: String,
    /// A word to put before each of its slugs.
    pub prefix: Option<String>,
    /// The digest that its file must have, in hexadecimal.
    pub sha256: Option<String>,
    /// The plugin's own options.
    pub options: Map<String, Value>,
    /// The folder that `path` counts from.
    pub base: Base,
    /// The folder that its rules' own globs count from.
    pub globs_base: Base,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RuleConfig {
    pub enabled: Option<bool>,
    pub include: Option<GlobList>,
    pub exclude: Option<GlobList>,
    pub suppress: Suppress,
    pub options: Map<String, Value>,
}

/// Which directives count for a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Suppress {
    /// All of them.
    #[default]
    Any,
    /// Only one that names the rule in its brackets.
    Named,
    /// Only one that names the rule and gives a reason.
    Reason,
    /// None.
    Never,
}

impl Config {
    /// Runs only these slugs or plugins, as `--select` does. A slug named here runs even if the
    /// configuration switches it off.
    pub fn select(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.requested.select = Some(names.into_iter().map(Into::into).collect());
    }

    /// Leaves these slugs or plugins out, as `--ignore` does.
    pub fn ignore(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.requested.ignore.extend(names.into_iter().map(Into::into));
    }

    /// An error at the key with this path, in the nearest file that states it.
    pub(crate) fn error(&self, path: &[&str], message: String) -> ConfigError {
        // The lists of several files add up, so an index into `ignore` may run on into the next one.
        let mut ignored_index = match path {
            ["ignore", index] => index.parse::<usize>().ok(),
            _ => None,
        };
        for origin in &self.origins {
            let table = origin.table().ok().flatten().unwrap_or_default();
            if let Some(index) = &mut ignored_index {
                let length = table.get("ignore").and_then(Value::as_array).map_or(0, Vec::len);
                if *index < length {
                    return origin.error(&["ignore", &index.to_string()], message);
                }
                *index -= length;
            } else if states(&table, path) {
                return origin.error(path, message);
            }
        }
        match self.origins.first() {
            Some(origin) => origin.error(path, message),
            None => ConfigError(message),
        }
    }

    /// Whether it is no error that no loaded plugin knows this slug or plugin name.
    pub(crate) fn allows_unknown(&self, name: &str) -> bool {
        self.partial || self.optional_names.contains(name)
    }

    /// The same settings, without the texts that they were read from.
    #[doc(hidden)]
    #[must_use]
    pub fn without_origins(&self) -> Self {
        Self { origins: Vec::new(), ..self.clone() }
    }
}

/// Whether `table` has the key with this path.
fn states(table: &Map<String, Value>, path: &[&str]) -> bool {
    match path {
        [] => true,
        [key, rest @ ..] => match table.get(*key) {
            Some(Value::Object(inner)) => states(inner, rest),
            Some(_) => true,
            None => false,
        },
    }
}
