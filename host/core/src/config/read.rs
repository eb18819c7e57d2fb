//! Reads a configuration from TOML.

use super::error::ConfigError;
use super::keys::Keys;
use super::model::{Config, PluginConfig, RuleConfig};
use super::origin::Origin;
use crate::slug::is_slug;
use prose_plugin_api::Settings;
use serde_json::{Map, Value};
use std::num::NonZeroUsize;
use std::time::Duration;

impl Config {
    /// Reads the text of a `prose.toml`. Errors name the file as `name`.
    pub fn from_toml(name: &str, text: &str) -> Result<Self, ConfigError> {
        let origin = Origin::new(name, text, &[]);
        read(origin.table()?.unwrap_or_default(), &origin)
    }

    /// Reads the `[tool.prose]` table of a `pyproject.toml`, if it has one.
    pub fn from_pyproject(name: &str, text: &str) -> Result<Option<Self>, ConfigError> {
        let origin = Origin::new(name, text, &["tool", "prose"]);
        match origin.table()? {
            Some(table) => Ok(Some(read(table, &origin)?)),
            None => Ok(None),
        }
    }
}

pub(super) fn read(table: Map<String, Value>, origin: &Origin) -> Result<Config, ConfigError> {
    let mut keys = Keys::new(origin, Vec::new(), table);
    let mut config = Config {
        exclude: keys.globs("exclude")?.into_iter().collect(),
        include: keys.globs("include")?,
        members: members(&mut keys)?,
        extend: keys.take("extend")?,
        src: keys.take("src")?.unwrap_or_default(),
        baseline: keys.take("baseline")?,
        unsafe_fixes: keys.take("unsafe-fixes")?.unwrap_or_default(),
        settings: settings(&mut keys)?,
        rule_timeout: rule_timeout(&mut keys)?,
        origins: vec![origin.clone()],
        ..Config::default()
    };
    config.selection.select = keys.take("select")?;
    config.selection.ignore = keys.take("ignore")?.unwrap_or_default();

    let plugins: Vec<Value> = keys.take("plugins")?.unwrap_or_default();
    for (index, entry) in plugins.into_iter().enumerate() {
        config.plugins.push(match entry {
            Value::String(path) => PluginConfig { path, ..PluginConfig::default() },
            table => plugin(keys.nested("plugins", &index.to_string(), table)?)?,
        });
    }
    let rules: Map<String, Value> = keys.take("rules")?.unwrap_or_default();
    for (slug, table) in rules {
        let rule = rule(keys.nested("rules", &slug, table)?)?;
        config.rules.insert(slug, rule);
    }
    keys.finish()?;
    Ok(config)
}

fn members(keys: &mut Keys) -> Result<Vec<String>, ConfigError> {
    let members = keys.globs("members")?.unwrap_or_default().globs;
    for member in &members {
        if member.starts_with('/') || member.split('/').any(|name| name == "..") {
            let cause = format!("`{member}` is not below this file's folder; use `extend` there");
            return Err(keys.invalid("members", cause));
        }
    }
    Ok(members)
}

fn rule_timeout(keys: &mut Keys) -> Result<Option<Duration>, ConfigError> {
    let Some(seconds) = keys.take::<f64>("rule-timeout")? else { return Ok(None) };
    match Duration::try_from_secs_f64(seconds) {
        Ok(timeout) if !timeout.is_zero() => Ok(Some(timeout)),
        _ => Err(keys.invalid("rule-timeout", "expected a number of seconds above 0")),
    }
}

fn settings(keys: &mut Keys) -> Result<Settings, ConfigError> {
    let mut settings = Settings::default();
    settings.target_version = keys.take("target-version")?;
    if let Some(length) = keys.take::<NonZeroUsize>("code-line-length")? {
        settings.code_line_length = length.get();
    }
    if let Some(length) = keys.take::<NonZeroUsize>("docstring-line-length")? {
        settings.docstring_line_length = length.get();
    }
    if let Some(policy) = keys.take("docstring-structured-policy")? {
        settings.docstring_structured_policy = policy;
    }
    Ok(settings)
}

fn plugin(mut keys: Keys) -> Result<PluginConfig, ConfigError> {
    let path: Option<String> = keys.take("path")?;
    let prefix: Option<String> = keys.take("prefix")?;
    let sha256: Option<String> = keys.take("sha256")?;
    let options = keys.take("options")?.unwrap_or_default();
    keys.finish()?;
    if prefix.as_ref().is_some_and(|prefix| !is_slug(prefix)) {
        return Err(keys.invalid("prefix", "use lower-case letters and digits, joined by `-`"));
    }
    if sha256.as_ref().is_some_and(|digest| !is_digest(digest)) {
        return Err(keys.invalid("sha256", "expected the 64 hexadecimal digits of a digest"));
    }
    let Some(path) = path else {
        return Err(keys.invalid("path", "a plugin's table needs one"));
    };
    Ok(PluginConfig { path, prefix, sha256, options, ..PluginConfig::default() })
}

fn is_digest(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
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
