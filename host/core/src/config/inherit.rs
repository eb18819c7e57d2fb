//! Lays configurations over each other, for `members` and `extend`.

use super::base::Base;
use super::error::ConfigError;
use super::globs::GlobList;
use super::model::Config;
use super::origin::Origin;
use super::read::read;
use serde_json::{Map, Value};

/// One file's configuration, and where the file is.
pub struct Layer<'a> {
    /// As it was read.
    pub config: &'a Config,
    /// The file's folder.
    pub base: Base,
    /// The folder of the project or member that it configures. It differs for an extended file.
    pub home: Base,
}

impl Config {
    /// One configuration from several, each of which inherits from those before it.
    ///
    /// `plugins`, `ignore` and `exclude` add up, tables merge, and other keys override.
    #[doc(hidden)]
    pub fn from_layers(layers: &[Layer]) -> Result<Self, ConfigError> {
        let mut table = Map::new();
        for origin in layers.iter().flat_map(|layer| &layer.config.origins) {
            merge(&mut table, origin.table()?.unwrap_or_default());
        }
        let mut merged = read(table, &Origin::default())?;
        merged.plugins.clear();
        merged.exclude.clear();
        merged.selection.ignore.clear();
        merged.origins.clear();
        for layer in layers {
            merged.override_paths(layer);
        }
        // The nearest file goes first: if two name the same plugin, its options count.
        for layer in layers.iter().rev() {
            merged.add_lists(layer);
        }
        Ok(merged)
    }

    /// Takes the paths and globs that `layer` states, each counting from its folder.
    fn override_paths(&mut self, layer: &Layer) {
        let Layer { config, base, .. } = layer;
        if !self.src.is_empty() && !config.src.is_empty() {
            self.src = config.src.iter().map(|folder| base.join(folder)).collect();
        }
        if let Some(baseline) = &config.baseline {
            self.baseline = Some(base.join(baseline));
        }
        if let Some(include) = &config.include {
            self.include = Some(rebased(include, base));
        }
        for (slug, stated) in &config.rules {
            let rule = self.rules.entry(slug.clone()).or_default();
            if let Some(include) = &stated.include {
                rule.include = Some(rebased(include, base));
            }
            if let Some(exclude) = &stated.exclude {
                rule.exclude = Some(rebased(exclude, base));
            }
        }
    }

    fn add_lists(&mut self, layer: &Layer) {
        for plugin in &layer.config.plugins {
            let plugin = self.plugins.push_mut(plugin.clone());
            plugin.base = layer.base.clone();
            plugin.globs_base = layer.home.clone();
        }
        for exclude in &layer.config.exclude {
            self.exclude.push(rebased(exclude, &layer.base));
        }
        self.selection.ignore.extend_from_slice(&layer.config.selection.ignore);
        self.origins.extend_from_slice(&layer.config.origins);
    }

    /// The slugs and plugin names in `select`, `ignore` and `rules`.
    #[doc(hidden)]
    pub fn stated_names(&self) -> Vec<String> {
        let selected = self.selection.select.iter().flatten();
        selected.chain(&self.selection.ignore).chain(self.rules.keys()).cloned().collect()
    }
}

fn rebased(list: &GlobList, base: &Base) -> GlobList {
    GlobList { globs: list.globs.clone(), base: base.clone() }
}

fn merge(inherited: &mut Map<String, Value>, own: Map<String, Value>) {
    for (key, value) in own {
        match (inherited.get_mut(&key), value) {
            (Some(Value::Object(inherited)), Value::Object(own)) => merge(inherited, own),
            (_, value) => {
                inherited.insert(key, value);
            }
        }
    }
}
