//! Makes a plugin and a configuration of a pattern from the command line.

use super::source::{Code, PluginSource};
use crate::workspace::Search;
use prose_core::{Config, PluginConfig};
use std::ffi::OsString;

/// The slug that matches are reported under.
const SLUG: &str = "search";

/// The plugin's path is empty, so its messages name no file.
pub fn plugin(search: &Search) -> PluginSource {
    let mut rule = toml::Table::new();
    rule.insert("pattern".into(), search.pattern.as_str().into());
    rule.insert("message".into(), "matches the pattern".into());
    rule.insert("as-spelled".into(), search.as_spelled.clone().into());
    rule.insert("follow-imports".into(), search.follows_imports.into());
    let text = format!("[rules.{SLUG}]\n{rule}");
    PluginSource { config: PluginConfig::default(), code: Code::Patterns(OsString::new(), text) }
}

/// The settings of `config` that hold for any rule, with nothing that could hide a match.
pub fn config(config: &Config) -> Config {
    let text = format!("rules.{SLUG}.suppress = 'never'");
    let mut own = Config::from_toml(SLUG, &text).expect("the text is a valid configuration");
    own.settings = config.settings;
    own.src.clone_from(&config.src);
    own.rule_timeout = config.rule_timeout;
    own
}
