//! The configuration of a run, read from `prose.toml` or from `[tool.prose]`.

mod globs;
mod keys;

use crate::registry::is_slug;
pub use globs::Globs;
pub use keys::ConfigError;
use keys::{Keys, Origin};
use prose_plugin_api::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::Duration;

/// The keys of a rule's table that the host reads. The others are the rule's options.
pub(crate) const HOST_KEYS: [&str; 4] = ["enabled", "include", "exclude", "suppress"];

/// One configuration. Its paths and globs are relative to the file that it came from.
///
/// A [`Pipeline`](crate::Pipeline) does no I/O, so the keys `plugins`, `exclude`, `src`, `baseline`
/// and `rule-timeout` are read, and left to the `prose` command.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Config {
    /// The plugins to load.
    #[doc(hidden)]
    pub plugins: Vec<PluginConfig>,
    /// Globs of files to leave out.
    #[doc(hidden)]
    pub exclude: Vec<String>,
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
    /// What every rule may read.
    pub settings: Settings,
    pub(crate) selection: Selection,
    pub(crate) requested: Selection,
    pub(crate) rules: BTreeMap<String, RuleConfig>,
    origin: Origin,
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
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RuleConfig {
    pub enabled: Option<bool>,
    pub include: Option<Vec<String>>,
    pub exclude: Option<Vec<String>>,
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
    /// Reads the text of a `prose.toml`. Errors name the file as `name`.
    pub fn from_toml(name: &str, text: &str) -> Result<Self, ConfigError> {
        let origin = Origin::new(name, text, &[]);
        Self::read(origin.table()?.unwrap_or_default(), origin)
    }

    /// Reads the `[tool.prose]` table of a `pyproject.toml`, if it has one.
    pub fn from_pyproject(name: &str, text: &str) -> Result<Option<Self>, ConfigError> {
        let origin = Origin::new(name, text, &["tool", "prose"]);
        origin.table()?.map(|table| Self::read(table, origin)).transpose()
    }

    /// Runs only these slugs or plugins, as `--select` does. A slug named here runs even if the
    /// configuration switches it off.
    pub fn select(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.requested.select = Some(names.into_iter().map(Into::into).collect());
    }

    /// Leaves these slugs or plugins out, as `--ignore` does.
    pub fn ignore(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.requested.ignore.extend(names.into_iter().map(Into::into));
    }

    /// An error at the key with this path.
    pub(crate) fn error(&self, path: &[&str], message: String) -> ConfigError {
        self.origin.error(path, message)
    }

    fn read(table: Map<String, Value>, origin: Origin) -> Result<Self, ConfigError> {
        let mut keys = Keys::new(&origin, Vec::new(), table);
        let mut config = Self {
            exclude: keys.globs("exclude")?.unwrap_or_default(),
            src: keys.take("src")?.unwrap_or_default(),
            baseline: keys.take("baseline")?,
            unsafe_fixes: keys.take("unsafe-fixes")?.unwrap_or_default(),
            settings: settings(&mut keys)?,
            ..Self::default()
        };
        config.selection.select = keys.take("select")?;
        config.selection.ignore = keys.take("ignore")?.unwrap_or_default();
        if let Some(seconds) = keys.take::<f64>("rule-timeout")? {
            let timeout = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
            let error = || keys.invalid("rule-timeout", "expected a number of seconds above 0");
            config.rule_timeout = Some(timeout.ok_or_else(error)?);
        }
        for (index, entry) in keys.take::<Vec<Value>>("plugins")?.into_iter().flatten().enumerate()
        {
            config.plugins.push(match entry {
                Value::String(path) => PluginConfig { path, ..PluginConfig::default() },
                table => plugin(keys.nested("plugins", &index.to_string(), table)?)?,
            });
        }
        for (slug, table) in keys.take::<Map<String, Value>>("rules")?.unwrap_or_default() {
            let rule = rule(keys.nested("rules", &slug, table)?)?;
            config.rules.insert(slug, rule);
        }
        keys.finish()?;
        Ok(Self { origin, ..config })
    }
}

fn settings(keys: &mut Keys) -> Result<Settings, ConfigError> {
    let mut settings = Settings::default();
    settings.target_version = keys.take("target-version")?;
    for (key, length) in [
        ("code-line-length", &mut settings.code_line_length),
        ("docstring-line-length", &mut settings.docstring_line_length),
    ] {
        *length = keys.take(key)?.map_or(*length, NonZeroUsize::get);
    }
    if let Some(policy) = keys.take("docstring-structured-policy")? {
        settings.docstring_structured_policy = policy;
    }
    Ok(settings)
}

fn plugin(mut keys: Keys) -> Result<PluginConfig, ConfigError> {
    let path: Option<String> = keys.take("path")?;
    let (prefix, sha256) = (keys.take::<String>("prefix")?, keys.take::<String>("sha256")?);
    let options = keys.take("options")?.unwrap_or_default();
    keys.finish()?;
    if prefix.as_ref().is_some_and(|prefix| !is_slug(prefix)) {
        return Err(keys.invalid("prefix", "use lower-case letters and digits, joined by `-`"));
    }
    let is_digest = |text: &String| text.len() == 64 && text.bytes().all(|b| b.is_ascii_hexdigit());
    if sha256.as_ref().is_some_and(|digest| !is_digest(digest)) {
        return Err(keys.invalid("sha256", "expected the 64 hexadecimal digits of a digest"));
    }
    let path = path.ok_or_else(|| keys.invalid("path", "a plugin's table needs one"))?;
    Ok(PluginConfig { path, prefix, sha256, options })
}

fn rule(mut keys: Keys) -> Result<RuleConfig, ConfigError> {
    Ok(RuleConfig {
        enabled: keys.take("enabled")?,
        include: keys.globs("include")?,
        exclude: keys.globs("exclude")?,
        suppress: keys.take("suppress")?.unwrap_or_default(),
        options: keys.into_rest(),
    })
}
