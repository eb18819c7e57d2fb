//! Decides which rules run, from `select` and `ignore` in the configuration and in the flags.

use super::runner::Slot;
use crate::config::{Config, ConfigError, Selection};
use crate::registry::{Registry, RuleInfo};
use crate::slug::nearest;

pub(super) fn select(
    config: &Config,
    registry: &mut Registry,
    slots: &mut [Slot],
) -> Result<(), ConfigError> {
    let names = Names::new(registry);
    let file = &config.selection;
    let flags = &config.requested;
    if let Some(fault) = names.first_unknown(file, config, registry) {
        return Err(config.error(&[fault.key, &fault.index.to_string()], fault.message));
    }
    if let Some(fault) = names.first_unknown(flags, config, registry) {
        return Err(ConfigError(format!("--{}: {}", fault.key, fault.message)));
    }

    for (rule, slot) in registry.rules.iter_mut().zip(slots) {
        let is_allowed = rule.enabled && !names.include(&file.ignore, rule);
        let is_selected = file.select.as_ref().is_none_or(|list| names.include(list, rule));
        slot.is_configured = is_allowed && is_selected;
        let is_wanted = match &flags.select {
            None => slot.is_configured,
            // A slug in `--select` runs even if the configuration switches it off.
            Some(list) if list.iter().any(|name| is_slug_of(name, rule)) => true,
            Some(list) => is_allowed && names.include(list, rule),
        };
        rule.enabled = is_wanted && !names.include(&flags.ignore, rule);
    }
    Ok(())
}

/// A name in a list that means no rule.
struct UnknownName {
    key: &'static str,
    index: usize,
    message: String,
}

/// Says which rules a name means: the one with that slug, or else all of the plugin with that name.
struct Names {
    /// Those that share their name with no rule.
    plugins: Vec<String>,
}

impl Names {
    fn new(registry: &Registry) -> Self {
        let mut plugins = plugin_names(registry);
        plugins.retain(|plugin| registry.find(plugin).is_none());
        Self { plugins: plugins.into_iter().map(str::to_owned).collect() }
    }

    fn means(&self, name: &str, rule: &RuleInfo) -> bool {
        is_slug_of(name, rule)
            || (name.trim() == rule.plugin && self.plugins.contains(&rule.plugin))
    }

    fn include(&self, list: &[String], rule: &RuleInfo) -> bool {
        list.iter().any(|name| self.means(name, rule))
    }

    fn first_unknown(
        &self,
        selection: &Selection,
        config: &Config,
        registry: &Registry,
    ) -> Option<UnknownName> {
        let selected = selection.select.as_deref().unwrap_or_default();
        for (key, list) in [("select", selected), ("ignore", &selection.ignore)] {
            for (index, name) in list.iter().enumerate() {
                let is_known = registry.rules.iter().any(|rule| self.means(name, rule));
                if !is_known && !config.allows_unknown(name) {
                    let near = nearest(name, registry.slugs().chain(plugin_names(registry)));
                    let message = unknown("rule or plugin", name, near, registry);
                    return Some(UnknownName { key, index, message });
                }
            }
        }
        None
    }
}

fn is_slug_of(name: &str, rule: &RuleInfo) -> bool {
    name.trim().to_ascii_lowercase().replace('_', "-") == rule.slug()
}

fn plugin_names(registry: &Registry) -> Vec<&str> {
    let mut names: Vec<_> = registry.rules.iter().map(|rule| rule.plugin.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The message for a `name` that nothing registers.
pub(super) fn unknown(what: &str, name: &str, near: Option<&str>, registry: &Registry) -> String {
    let near = near.map_or(String::new(), |near| format!("; the nearest is `{near}`"));
    let loaded = plugin_names(registry).join(", ");
    format!("unknown {what} `{name}`{near}\nOnly these plugins are loaded: {loaded}")
}
