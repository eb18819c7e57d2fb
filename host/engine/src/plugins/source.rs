//! A plugin that has been found: what a worker needs to load it.

use super::home::Home;
use super::locate::{LocateError, Located, locate};
use super::pin::{self, PinError};
use super::python;
use crate::events::Events;
use crate::files::real_path;
use prose_core::{LoadError, Plugin, PluginConfig};
use prose_python::Launch;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{Path, PathBuf, is_separator};
use std::{fs, io};

/// Why a plugin cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum PluginError {
    #[error(transparent)]
    NotFound(#[from] LocateError),
    #[error(transparent)]
    Pin(#[from] PinError),
    #[error("plugin `{0}` is a folder, which `sha256` cannot pin\nName and pin each of its files")]
    PinnedFolder(String),
    #[error("plugin `style` is part of prose: remove its `sha256`")]
    PinnedStyle,
    #[error(
        "plugin `{0}` is installed Python code, which `sha256` cannot pin\n\
         Remove it, and pin the wheel where it is installed, as with pip's `--require-hashes`"
    )]
    PinnedPackage(String),
    #[error("{}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("{}: the file is not UTF-8, as TOML must be; save it as UTF-8", .0.display())]
    NotUtf8(PathBuf),
    #[error(
        "{configuration} names the plugin `{plugin}`, which is code, and prose runs no code from a \
         configuration that it merely came across\n\
         If you trust it, pass `--config {configuration}`, or list its folder in `members` in a \
         prose.toml in the working folder"
    )]
    Discovered { configuration: String, plugin: String },
}

/// A plugin that has been found, and not yet loaded.
#[derive(Clone, Serialize, Deserialize)]
pub struct PluginSource {
    pub config: PluginConfig,
    pub code: Code,
}

/// Paths are absolute, and lead through no link.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Code {
    Style,
    /// A file of pattern rules, and its text.
    Patterns(OsString, String),
    Library(OsString),
    /// Python rules or a flake8 plugin, with the interpreter to run them in.
    Python(Box<Launch>),
}

impl PluginSource {
    /// Finds a plugin whose path counts from `base`, which may build it, and checks its pin.
    /// A folder gives one plugin for each of its rule files.
    pub fn locate(
        config: PluginConfig,
        base: &Path,
        home: &Home,
        events: &Events,
    ) -> Result<Vec<Self>, PluginError> {
        let located = locate(&config.path, base, home)?;
        let file = match &located {
            Located::Style | Located::Folder(_) => None,
            Located::Patterns(path) | Located::Library(path) => Some(path.as_path()),
            Located::Python(launch) => python::file_of(&launch.source),
        };
        if let Some(pinned) = &config.sha256 {
            match (file, &located) {
                (Some(path), _) => pin::verify(path, pinned)?,
                (None, Located::Style) => return Err(PluginError::PinnedStyle),
                (None, Located::Folder(_)) => return Err(PluginError::PinnedFolder(config.path)),
                (None, _) => return Err(PluginError::PinnedPackage(config.path)),
            }
        }
        if let Some(path) = file {
            events.detail(format_args!("plugin `{}`: {}", config.path, path.display()));
        }
        let code = match located {
            Located::Folder(files) => return Self::of_folder(&config, &files, events),
            Located::Style => Code::Style,
            Located::Patterns(path) => Code::Patterns(real_path(&path).into(), read_text(&path)?),
            Located::Library(path) => Code::Library(real_path(&path).into()),
            Located::Python(launch) => {
                let interpreter = launch.interpreter.display();
                events.detail(format_args!("plugin `{}` runs in {interpreter}", config.path));
                Code::Python(launch)
            }
        };
        Ok(vec![Self { config, code }])
    }

    /// Each file is loaded as if it had been named, with the folder's prefix and options.
    fn of_folder(
        folder: &PluginConfig,
        files: &[PathBuf],
        events: &Events,
    ) -> Result<Vec<Self>, PluginError> {
        let mut plugins = Vec::new();
        for path in files {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let mut config = folder.clone();
            config.path = format!("{}/{name}", folder.path.trim_end_matches(is_separator));
            events.detail(format_args!("plugin `{}`: {}", config.path, path.display()));
            plugins.push(Self {
                config,
                code: Code::Patterns(real_path(path).into(), read_text(path)?),
            });
        }
        Ok(plugins)
    }

    /// Loads it into this process, which only a worker may do.
    pub(crate) fn load(self) -> Result<Plugin, LoadError> {
        let mut config = self.config;
        let mut plugin = match self.code {
            Code::Style => Plugin::linked(prose_style::PLUGIN),
            Code::Library(path) => Plugin::load(path.as_ref())?,
            Code::Patterns(_, text) => {
                config.options.insert("path".to_owned(), config.path.clone().into());
                config.options.insert("text".to_owned(), text.into());
                Plugin::linked(prose_patterns::PLUGIN)
            }
            Code::Python(launch) => {
                config.options = launch.into_options(config.options);
                Plugin::linked(prose_python::PLUGIN)
            }
        };
        if let Some(prefix) = config.prefix {
            plugin = plugin.with_prefix(prefix);
        }
        Ok(plugin
            .with_origin(config.path)
            .with_options(config.options)
            .with_globs_base(config.globs_base))
    }
}

/// A folder may hold a link to a pipe or a device, which would never end.
fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    fs::read(path)
}

fn read_text(path: &Path) -> Result<String, PluginError> {
    let bytes = read_regular_file(path)
        .map_err(|cause| PluginError::Unreadable { path: path.to_owned(), cause })?;
    String::from_utf8(bytes).map_err(|_| PluginError::NotUtf8(path.to_owned()))
}
