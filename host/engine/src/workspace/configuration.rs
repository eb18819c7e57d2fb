//! The settings that hold for a file: its configuration, what that inherits, and the flags.

use super::config_file::{Chain, ConfigurationError};
use super::modules::ModuleNamer;
use super::options::{Options, without_blanks};
use crate::files::Root;
use prose_core::{Base, Config, GlobList, Globs, Layer};
use serde::{Deserialize, Serialize};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// Where rules are told that a file stands. Both parts are empty for a text with no name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// From the project's root, with `/` between its parts.
    pub path: String,
    /// The dotted name that Python imports it by.
    pub module: String,
}

pub struct Configuration {
    /// With all that it inherits, and with the flags laid over it.
    pub config: Config,
    /// The folder of the outermost configuration. With none, it is the working folder.
    pub root: Root,
    /// Nobody named it, and it does not hold in the working folder, so it may not load code.
    pub is_discovered: bool,
    /// The root's files first, and last the member's.
    pub(super) chains: Vec<Arc<Chain>>,
    exclude: Globs,
    include: Globs,
    modules: OnceLock<ModuleNamer>,
}

impl Configuration {
    /// `default_root` counts only if there are no `chains`.
    pub(super) fn new(
        chains: Vec<Arc<Chain>>,
        default_root: &Root,
        options: &Options,
    ) -> Result<Self, ConfigurationError> {
        let root = match chains.first() {
            Some(outermost) => Root::new(outermost.own().folder(), default_root.working_folder()),
            None => default_root.clone(),
        };
        let mut config = Config::from_layers(&layers(&chains, root.folder()))?;
        allow_names_of_the_default_style(&mut config, &chains);
        apply_flags(&mut config, options, &root)?;
        Ok(Self {
            exclude: Globs::from_lists(&config.exclude)?,
            include: Globs::from_lists(config.include.as_slice())?,
            config,
            root,
            is_discovered: false,
            chains,
            modules: OnceLock::new(),
        })
    }

    /// The nearest of its files, if it has any. The path is absolute.
    pub fn file(&self) -> Option<&Path> {
        self.chains.last().map(|chain| chain.own().path.as_path())
    }

    /// How messages name [`Configuration::file`].
    pub fn name(&self) -> Option<&str> {
        self.chains.last().map(|chain| chain.own().name.as_str())
    }

    /// Every file that it was read from.
    pub fn files(&self) -> Vec<PathBuf> {
        let files = self.chains.iter().flat_map(|chain| &chain.0);
        files.map(|file| file.path.clone()).collect()
    }

    /// The folder of its nearest file, or else its root.
    pub fn folder(&self) -> &Path {
        self.chains.last().map_or(self.root.folder(), |chain| chain.own().folder())
    }

    pub fn has_members(&self) -> bool {
        self.chains.iter().any(|chain| chain.has_members())
    }

    /// Whether `exclude` matches a path from the root.
    pub fn excludes(&self, path: &str) -> bool {
        !path.is_empty() && self.exclude.matches(path)
    }

    /// Whether `include` matches a path from the root.
    pub fn includes(&self, path: &str) -> bool {
        self.include.matches(path)
    }

    pub(super) fn includes_any(&self) -> bool {
        !self.include.is_empty()
    }

    pub fn modules(&self) -> &ModuleNamer {
        self.modules.get_or_init(|| ModuleNamer::new(self.root.folder(), &self.config.src))
    }

    /// The place of a file, which need not exist. Its path counts from the working folder.
    pub fn place(&self, path: &Path) -> Place {
        if path.as_os_str().is_empty() {
            return Place::default();
        }
        let absolute = self.root.absolute(path);
        let module = self.modules().name(&absolute).unwrap_or_default();
        Place { path: self.root.way_to(&absolute), module }
    }
}

/// The files of `chains`, with the one that all others inherit from first.
fn layers<'a>(chains: &'a [Arc<Chain>], root: &Path) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    let mut seen = Vec::new();
    for chain in chains {
        let home = Base::new(root, chain.own().folder());
        for file in chain.0.iter().rev() {
            // A member may extend a file that it inherits anyway.
            if seen.contains(&&file.path) {
                continue;
            }
            seen.push(&file.path);
            let base = Base::new(root, file.folder());
            layers.push(Layer { config: &file.config, base, home: home.clone() });
        }
    }
    layers
}

/// A root with no `plugins` runs `style`, and may name its rules. A member with plugins of its own
/// does not run it, and has done nothing wrong by inheriting those names.
fn allow_names_of_the_default_style(config: &mut Config, chains: &[Arc<Chain>]) {
    let Some((_, roots)) = chains.split_last() else { return };
    if config.plugins.is_empty() {
        return;
    }
    for root in roots {
        if root.0.iter().any(|file| !file.config.plugins.is_empty()) {
            return;
        }
        for file in &root.0 {
            config.optional_names.extend(file.config.stated_names());
        }
    }
}

fn apply_flags(
    config: &mut Config,
    options: &Options,
    root: &Root,
) -> Result<(), ConfigurationError> {
    if let Some(names) = &options.select {
        config.select(without_blanks(names));
    }
    config.ignore(without_blanks(&options.ignore));
    config.unsafe_fixes |= options.unsafe_fixes;
    config.rule_timeout = options.rule_timeout.or(config.rule_timeout);
    let mut globs = Vec::new();
    for flag in without_blanks(&options.exclude) {
        globs.extend(exclude_globs(&flag, root.working_folder()));
    }
    if !globs.is_empty() {
        Globs::new(&globs).map_err(ConfigurationError::BadExcludeFlag)?;
        let base = Base::new(root.folder(), root.working_folder());
        config.exclude.push(GlobList { globs, base });
    }
    Ok(())
}

/// The globs of one `--exclude`, which may list several with commas, and may be absolute paths.
fn exclude_globs(flag: &str, here: &Path) -> Vec<String> {
    // A comma in braces is part of a glob.
    let parts = if flag.contains('{') { vec![flag] } else { flag.split(',').collect() };
    let mut globs = Vec::new();
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        globs.push(match Path::new(part).strip_prefix(here) {
            Ok(below) => format!("/{}", below.to_string_lossy().replace(MAIN_SEPARATOR, "/")),
            Err(_) => part.to_owned(),
        });
    }
    globs
}
