//! Puts a pipeline together: configures each plugin, registers its slugs, and applies the configuration.

use super::host_options::{OPTIONAL_KEYS, read_optional_keys};
use super::runner::{Pipeline, Slot};
use super::selection::{select, unknown};
use crate::config::{Base, GlobList, HOST_KEYS, RuleConfig};
use crate::config::{Config, ConfigError, Globs};
use crate::plugin::Instance;
use crate::plugin::{LoadError, Plugin};
use crate::registry::{Registry, RuleInfo};
use crate::slug::{is_slug, nearest};
use prose_plugin_api::abi::manifest::{Refusal, Request};
use std::collections::BTreeMap;

impl Pipeline {
    /// Configures the plugins. The outcome never depends on their order.
    pub fn new(plugins: &[Plugin], config: &Config) -> Result<Self, LoadError> {
        let mut builder = PipelineBuilder::new(config);
        for plugin in plugins {
            builder.add(plugin)?;
        }
        builder.build()
    }
}

/// Builds a [`Pipeline`] one plugin at a time, for a caller that wants to know which one is running.
pub struct PipelineBuilder<'a> {
    config: &'a Config,
    instances: Vec<Instance>,
    origins: Vec<String>,
    /// For each plugin, the folder that its rules' own globs count from.
    bases: Vec<Base>,
    warnings: Vec<String>,
    rules: BTreeMap<String, (RuleInfo, Slot)>,
}

impl<'a> PipelineBuilder<'a> {
    /// A pipeline with no plugins yet.
    pub fn new(config: &'a Config) -> Self {
        Self {
            config,
            instances: Vec::new(),
            origins: Vec::new(),
            bases: Vec::new(),
            warnings: Vec::new(),
            rules: BTreeMap::new(),
        }
    }

    /// Gives `plugin` its settings, and registers the rules that it then offers.
    pub fn add(&mut self, plugin: &Plugin) -> Result<(), LoadError> {
        let prefix = plugin.prefix.as_ref().map_or(String::new(), |prefix| format!("{prefix}-"));
        let rules = (self.config.rules.iter()).filter_map(|(slug, rule)| {
            Some((slug.strip_prefix(&prefix)?.into(), rule.options.clone()))
        });
        let (settings, options) = (self.config.settings, plugin.options.clone());
        let request =
            Request { settings, options, rules: rules.collect(), explain: self.config.explain };
        let (instance, reply) = Instance::new(plugin.table, &request)
            .map_err(|problem| LoadError::plugin(&plugin.origin, problem))?;
        let origin = if plugin.origin.is_empty() { &reply.name } else { &plugin.origin };
        let refuse = |problem: String| LoadError::plugin(origin, problem);
        let instance = match (instance, reply.error) {
            (Some(instance), None) => instance,
            (_, Some(Refusal { message, rule: Some(slug), option: Some(option) })) => {
                let slug = prefix + &slug;
                let message = format!(
                    "bad value for the option `{option}` of rule `{slug}` (plugin `{}`): {message}\n\
                     `prose rules {slug}` lists its options",
                    reply.name
                );
                return Err(self.config.error(&["rules", &slug, &option], message).into());
            }
            (_, refusal) => return Err(refuse(refusal.unwrap_or_default().message)),
        };
        if reply.name.is_empty() {
            return Err(refuse("it has no name\nGive it one in `export_plugin!`".to_owned()));
        }
        let index = self.instances.len();
        self.bases.push(plugin.globs_base.clone());
        self.instances.push(instance);
        self.origins.push(origin.clone());
        self.warnings.extend(reply.warnings);
        for (number, mut description) in (0..).zip(reply.rules) {
            description.slug.insert_str(0, &prefix);
            let rule = RuleInfo::new(reply.name.clone(), description);
            self.register(rule, index, number).map_err(refuse)?;
        }
        Ok(())
    }

    fn register(&mut self, mut rule: RuleInfo, plugin: usize, number: u32) -> Result<(), String> {
        let slug = rule.slug().to_owned();
        if !is_slug(&slug) {
            return Err(format!(
                "the slug `{slug}` is malformed\n\
                 Use lower-case letters and digits, in words joined by `-`, as in `no-print`"
            ));
        }
        if let Some((_, other)) = self.rules.get(&slug) {
            let (first, second) = (&self.origins[other.plugin], &self.origins[plugin]);
            return Err(if other.plugin == plugin {
                format!("it declares the slug `{slug}` twice\nRename one of the two rules")
            } else {
                format!(
                    "the slug `{slug}` is also registered by plugin `{first}`\n\
                     Give one a prefix in `plugins`: {{ path = \"{second}\", prefix = \"x\" }} \
                     makes it `x-{slug}`"
                )
            });
        }
        let description = &rule.description;
        if let Some(option) = description.options.iter().find(|o| HOST_KEYS.contains(&&*o.name)) {
            return Err(format!(
                "rule `{slug}` has an option `{}`, a key that the host reads itself\nRename it",
                option.name
            ));
        }
        let default = RuleConfig::default();
        let config = self.config.rules.get(&slug).unwrap_or(&default);
        let base = &self.bases[plugin];
        let include = rule_globs(&slug, &config.include, &description.include, base)?;
        let exclude = rule_globs(&slug, &config.exclude, &description.exclude, base)?;
        rule.enabled = config.enabled.unwrap_or(true);
        rule.suppress = config.suppress;
        self.rules
            .insert(slug, (rule, Slot { plugin, number, include, exclude, is_configured: false }));
        Ok(())
    }

    /// Checks the configuration against the registered rules, and selects those that run.
    pub fn build(self) -> Result<Pipeline, LoadError> {
        let (rules, mut slots): (_, Vec<_>) = self.rules.into_values().unzip();
        let mut registry = Registry { rules };
        check_rule_tables(self.config, &registry)?;
        for rule in &mut registry.rules {
            read_optional_keys(self.config, rule)?;
        }
        select(self.config, &mut registry, &mut slots)?;
        Ok(Pipeline {
            registry,
            instances: self.instances,
            slots,
            warnings: self.warnings,
            unsafe_fixes: self.config.unsafe_fixes,
            observer: None,
        })
    }
}

/// The globs that the configuration gives a rule, or else the rule's own, which count from `base`.
fn rule_globs(
    slug: &str,
    configured: &Option<GlobList>,
    own: &[String],
    base: &Base,
) -> Result<Globs, String> {
    let list = match configured {
        Some(list) => list.clone(),
        None => GlobList { globs: own.to_vec(), base: base.clone() },
    };
    Globs::from_lists(&[list]).map_err(|error| format!("rule `{slug}`: {error}"))
}

fn check_rule_tables(config: &Config, registry: &Registry) -> Result<(), ConfigError> {
    for (slug, table) in &config.rules {
        let Some(rule) = registry.find(slug).map(|id| &registry[id]) else {
            if config.allows_unknown(slug) {
                continue;
            }
            let message = unknown("rule", slug, registry.nearest(slug), registry);
            return Err(config.error(&["rules", slug], message));
        };
        let options = rule.description.options.iter().map(|option| option.name.as_str());
        let known: Vec<_> = options.chain(HOST_KEYS).chain(OPTIONAL_KEYS).collect();
        if let Some(key) = table.options.keys().find(|key| !known.contains(&key.as_str())) {
            let plugin = &rule.plugin;
            let near = nearest(key, known);
            let message = format!(
                "unknown key `{key}` for rule `{slug}` (plugin `{plugin}`); the nearest is `{}`",
                near.unwrap_or_default()
            );
            return Err(config.error(&["rules", slug, key], message));
        }
    }
    Ok(())
}
