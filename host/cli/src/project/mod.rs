//! The run's one configuration, with the flags laid over it and its plugins located.

mod root;

pub use root::Root;

use crate::args::Options;
use crate::exit::Fatal;
use crate::output;
use crate::plugins::locate::{Located, locate, verify};
use prose_core::{Config, PluginConfig};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The files that may hold a configuration. Within one folder, the first wins.
pub const CONFIG_FILES: [&str; 2] = ["prose.toml", "pyproject.toml"];

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// All that a worker needs to build its pipeline.
#[derive(Clone, Serialize, Deserialize)]
pub struct Project {
    pub config: Config,
    /// The configuration's folder, or else the working folder.
    pub root: Root,
    pub plugins: Vec<PluginSource>,
    /// The configuration or a flag names one.
    pub has_baseline: bool,
}

/// A plugin that has been found, and not yet loaded.
#[derive(Clone, Serialize, Deserialize)]
pub struct PluginSource {
    pub config: PluginConfig,
    pub code: Code,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Code {
    Style,
    /// A file of pattern rules, and its text.
    Patterns(OsString, String),
    Library(OsString),
}

impl Project {
    /// Reads the configuration and finds its plugins, which may build them.
    pub fn open(options: &Options) -> Result<Self, Fatal> {
        let here = working_folder()?;
        let mut project = Self::configure(options, &here)?;
        project.locate_plugins(options, &here)?;
        Ok(project)
    }

    /// Reads the configuration that holds in the folder `here`. It builds and loads nothing.
    pub fn configure(options: &Options, here: &Path) -> Result<Self, Fatal> {
        let found = match &options.config {
            _ if options.isolated => None,
            Some(path) => Some((named_config(path)?, here.join(path))),
            None => nearest_config(here)?,
        };
        let folder = found.as_ref().and_then(|(_, path)| path.parent()).unwrap_or(here);
        let root = Root::new(folder, here);
        match &found {
            Some((_, path)) => output::detail(format_args!("configuration: {}", path.display())),
            None => output::detail("configuration: none"),
        }
        let mut config = found.map(|(config, _)| config).unwrap_or_default();
        let given = |names: &[String]| -> Vec<_> {
            names.iter().filter(|name| !name.trim().is_empty()).cloned().collect()
        };
        if let Some(names) = &options.select {
            config.select(given(names));
        }
        config.ignore(given(&options.ignore));
        config.unsafe_fixes |= options.unsafe_fixes;
        config.rule_timeout = options.rule_timeout.or(config.rule_timeout);
        Ok(Self { has_baseline: config.baseline.is_some(), config, root, plugins: Vec::new() })
    }

    /// Finds the plugins that the configuration and the flags name, or else `style`.
    pub fn locate_plugins(&mut self, options: &Options, here: &Path) -> Result<(), Fatal> {
        let named = |path: &str| {
            let mut plugin = PluginConfig::default();
            plugin.path = path.to_owned();
            plugin
        };
        let mut wanted: Vec<_> =
            self.config.plugins.iter().map(|plugin| (plugin.clone(), self.root.folder())).collect();
        let configured = wanted.len();
        wanted.extend(options.plugin.iter().map(|path| (named(path), here)));
        if wanted.is_empty() {
            wanted.push((named("style"), here));
        }
        for (index, (config, base)) in wanted.into_iter().enumerate() {
            let plugin = PluginSource::locate(config, base, options.isolated)?;
            // A plugin that is named twice runs once, unless the configuration gives it two prefixes.
            let repeats = |other: &PluginSource| {
                other.code == plugin.code
                    && (index >= configured || other.config.prefix == plugin.config.prefix)
            };
            if !self.plugins.iter().any(repeats) {
                self.plugins.push(plugin);
            }
        }
        Ok(())
    }

    pub fn rule_timeout(&self) -> Duration {
        self.config.rule_timeout.unwrap_or(DEFAULT_TIMEOUT)
    }
}

impl PluginSource {
    /// Finds a plugin whose path counts from `base`, and checks its pin.
    fn locate(config: PluginConfig, base: &Path, untrusted: bool) -> Result<Self, Fatal> {
        let located = locate(&config.path, base, untrusted)?;
        match (&located, &config.sha256) {
            (Located::Patterns(path) | Located::Library(path), Some(pin)) => verify(path, pin)?,
            (Located::Style, Some(_)) => {
                return Err(Fatal::usage("plugin `style` is part of prose: remove its `sha256`"));
            }
            (_, None) => {}
        }
        if let Located::Patterns(path) | Located::Library(path) = &located {
            output::detail(format_args!("plugin `{}`: {}", config.path, path.display()));
        }
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned()).into();
        let code = match located {
            Located::Style => Code::Style,
            Located::Patterns(path) => Code::Patterns(real(&path), read_text(&path)?),
            Located::Library(path) => Code::Library(real(&path)),
        };
        Ok(Self { config, code })
    }
}

pub fn working_folder() -> Result<PathBuf, Fatal> {
    std::env::current_dir().map_err(|error| Fatal::usage(format!("the working folder: {error}")))
}

fn read_text(path: &Path) -> Result<String, Fatal> {
    let fail = |cause: &dyn std::fmt::Display| Fatal::usage(format!("{}: {cause}", path.display()));
    let bytes = std::fs::read(path).map_err(|error| fail(&error))?;
    String::from_utf8(bytes)
        .map_err(|_| fail(&"the file is not UTF-8, as TOML must be; save it as UTF-8"))
}

fn named_config(path: &Path) -> Result<Config, Fatal> {
    let (name, text) = (path.display().to_string(), read_text(path)?);
    match Config::from_pyproject(&name, &text)? {
        Some(config) => Ok(config),
        None if path.ends_with("pyproject.toml") => {
            Err(Fatal::usage(format!("{name}: there is no [tool.prose] table")))
        }
        None => Ok(Config::from_toml(&name, &text)?),
    }
}

fn nearest_config(here: &Path) -> Result<Option<(Config, PathBuf)>, Fatal> {
    here.ancestors().find_map(|folder| config_in(folder, here).transpose()).transpose()
}

/// Whether `folder` itself has a configuration, be it a broken one.
pub fn holds_config(folder: &Path) -> bool {
    !matches!(config_in(folder, folder), Ok(None))
}

fn config_in(folder: &Path, here: &Path) -> Result<Option<(Config, PathBuf)>, Fatal> {
    let shown = |path: &Path| path.strip_prefix(here).unwrap_or(path).display().to_string();
    let [own, shared] = CONFIG_FILES.map(|name| folder.join(name));
    if own.is_file() {
        return Ok(Some((Config::from_toml(&shown(&own), &read_text(&own)?)?, own)));
    }
    let text = if shared.is_file() { read_text(&shared)? } else { String::new() };
    // Mistakes in a file that is wholly other tools' are theirs to report.
    if !text.contains("prose") {
        return Ok(None);
    }
    Ok(Config::from_pyproject(&shown(&shared), &text)?.map(|config| (config, shared)))
}
