//! One configuration with its plugins found: all that a worker needs to build a pipeline.

use crate::events::Events;
use crate::files::Root;
use crate::plugins::locate::needs_trust;
use crate::plugins::{Home, PluginError, PluginSource, search};
use crate::workspace::{BaselineChoice, Configuration, Options};
use prose_core::{Config, PluginConfig};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Serialize, Deserialize)]
pub struct Project {
    pub config: Config,
    /// The folder of the outermost configuration, or else the working folder.
    pub root: Root,
    pub plugins: Vec<PluginSource>,
    /// The baseline's path from the working folder.
    pub baseline: Option<OsString>,
    /// Where its plugins are looked for. A worker gets them found.
    #[serde(skip)]
    pub home: Home,
}

impl Project {
    /// The project of a configuration, with its plugins found. That may build them.
    pub fn open(
        configuration: &Configuration,
        options: &Options,
        events: &Events,
    ) -> Result<Self, PluginError> {
        let mut project = Self::without_plugins(configuration, options);
        match configuration.file() {
            Some(file) => events.detail(format_args!("configuration: {}", file.display())),
            None => events.detail("configuration: none"),
        }
        if let Some(wanted) = &options.search {
            project.config = search::config(&project.config);
            project.plugins.push(search::plugin(wanted));
            return Ok(project);
        }
        if configuration.is_discovered {
            project.refuse_code(configuration.name().unwrap_or_default())?;
        }
        project.locate_plugins(options, events)?;
        Ok(project)
    }

    /// The project of a configuration, before anything is found, built or loaded.
    pub fn without_plugins(configuration: &Configuration, options: &Options) -> Self {
        let config = configuration.config.clone();
        let root = configuration.root.clone();
        let baseline = match &options.baseline {
            BaselineChoice::None => None,
            BaselineChoice::Configured => config.baseline.as_ref().map(|path| root.join(path)),
            BaselineChoice::File(path) => Some(path.clone()),
        };
        let baseline = baseline.map(OsString::from);
        let home = Home::new(configuration, options.isolated);
        Self { config, root, plugins: Vec::new(), baseline, home }
    }

    /// Finds the plugins that the configuration and the flags name, or else `style`.
    pub fn locate_plugins(
        &mut self,
        options: &Options,
        events: &Events,
    ) -> Result<(), PluginError> {
        for config in self.config.plugins.clone() {
            let base = plugin_folder(&self.root, &config);
            for plugin in PluginSource::locate(config, &base, &self.home, events)? {
                // A plugin that is named twice runs once, unless it is given two prefixes.
                let is_repeated = self.plugins.iter().any(|other| {
                    other.code == plugin.code && other.config.prefix == plugin.config.prefix
                });
                if !is_repeated {
                    self.plugins.push(plugin);
                }
            }
        }

        let mut names = options.plugins.clone();
        if names.is_empty() && self.plugins.is_empty() {
            names.push("style".to_owned());
        }
        for name in names {
            let mut config = PluginConfig::default();
            config.path = name;
            let base = self.root.working_folder();
            for plugin in PluginSource::locate(config, base, &self.home, events)? {
                if !self.plugins.iter().any(|other| other.code == plugin.code) {
                    self.plugins.push(plugin);
                }
            }
        }
        Ok(())
    }

    fn refuse_code(&self, configuration: &str) -> Result<(), PluginError> {
        for plugin in &self.config.plugins {
            if needs_trust(&plugin.path, &plugin_folder(&self.root, plugin), &self.home) {
                let configuration = configuration.to_owned();
                return Err(PluginError::Discovered { configuration, plugin: plugin.path.clone() });
            }
        }
        Ok(())
    }

    pub fn baseline(&self) -> Option<&Path> {
        self.baseline.as_deref().map(Path::new)
    }

    pub fn rule_timeout(&self) -> Duration {
        self.config.rule_timeout.unwrap_or(DEFAULT_TIMEOUT)
    }
}

/// The folder that a configured plugin's path counts from: that of the file that names it.
pub fn plugin_folder(root: &Root, plugin: &PluginConfig) -> PathBuf {
    Root::new(plugin.base.join("").as_ref(), root.folder()).folder().to_owned()
}
