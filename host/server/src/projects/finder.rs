//! Gives each document what `prose check` would if it were run in the document's folder.

use super::installed::{is_in_tool_folder, is_installed};
use super::watch::Watch;
use prose_engine::Events;
use prose_engine::files::{Root, resolve_links};
use prose_engine::workspace::{
    CONFIG_FILES, Configuration, ConfigurationError, Options, Place, Workspace,
};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files that have a say in module names, beside the configurations.
const PACKAGING_FILES: [&str; 4] = ["__init__.py", "__init__.pyi", "setup.py", "setup.cfg"];

/// Documents with the same key share a worker.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ProjectKey {
    /// The files that its configuration was read from.
    Configured(Vec<PathBuf>),
    /// There is no configuration, and the server's flags name plugins to look for from this folder.
    Folder(PathBuf),
    DefaultStyle,
    /// The configuration cannot be read, so only syntax errors are found.
    Broken,
}

/// A document's place in its project.
pub struct Placement {
    pub key: ProjectKey,
    pub configuration: Arc<Configuration>,
    /// Absolute, through no linked folder. It is empty for an untitled document.
    pub path: PathBuf,
    pub place: Place,
}

/// What has changed on disk since the last look.
#[derive(PartialEq, Eq)]
pub enum Changed {
    Nothing,
    ModuleNames,
    Configurations,
}

pub struct Finder {
    options: Options,
    events: Events,
    configurations: Watch,
    packaging: Watch,
}

impl Finder {
    /// The paths in `options` must be absolute.
    pub fn new(options: Options, events: Events) -> Self {
        let mut configurations = Watch::default();
        configurations.add(options.config.clone());
        Self { options, events, configurations, packaging: Watch::default() }
    }

    pub fn look(&mut self) -> Changed {
        let packaging_changed = self.packaging.look();
        if self.configurations.look() {
            Changed::Configurations
        } else if packaging_changed {
            Changed::ModuleNames
        } else {
            Changed::Nothing
        }
    }

    /// The placement of the document at `path`, or of an untitled one in `default_folder`.
    /// There is none for a document that is to be left alone.
    pub fn place(
        &mut self,
        path: Option<&Path>,
        default_folder: &Path,
    ) -> Result<Option<Placement>, ConfigurationError> {
        let folder = real_folder(path.and_then(Path::parent).unwrap_or(default_folder));
        let path = path.and_then(Path::file_name).map(|name| folder.join(name)).unwrap_or_default();
        if is_installed(&path) {
            return Ok(None);
        }
        for above in folder.ancestors() {
            self.configurations.add(CONFIG_FILES.map(|name| above.join(name)));
            self.packaging.add(PACKAGING_FILES.map(|name| above.join(name)));
        }
        let configuration = self.configuration_in(&folder)?;
        let files = configuration.files();
        self.configurations.add(files.clone());

        let place = configuration.place(&path);
        let root = configuration.file().map(|_| configuration.root.folder());
        if configuration.excludes(&place.path) || is_in_tool_folder(&path, root) {
            return Ok(None);
        }
        let key = if !files.is_empty() {
            ProjectKey::Configured(files)
        } else if !self.options.plugins.is_empty() {
            ProjectKey::Folder(folder)
        } else {
            ProjectKey::DefaultStyle
        };
        Ok(Some(Placement { key, configuration, path, place }))
    }

    /// The placement of a document whose configuration cannot be read.
    pub fn place_without_rules(&self, folder: &Path) -> Option<Placement> {
        let options = Options { isolated: true, ..Options::default() };
        let workspace = Workspace::open_in(folder, options, self.events.clone()).ok()?;
        Some(Placement {
            key: ProjectKey::Broken,
            configuration: workspace.own_configuration().ok()?,
            path: PathBuf::new(),
            place: Place::default(),
        })
    }

    pub fn configuration_in(
        &self,
        folder: &Path,
    ) -> Result<Arc<Configuration>, ConfigurationError> {
        Workspace::open_in(folder, self.options.clone(), self.events.clone())?.own_configuration()
    }
}

/// The working folder that a run in `folder` would have. The folder need not exist yet.
fn real_folder(folder: &Path) -> PathBuf {
    for existing in folder.ancestors() {
        if let (Ok(real), Ok(rest)) = (resolve_links(existing), folder.strip_prefix(existing)) {
            return Root::new(rest, &real).folder().to_owned();
        }
    }
    folder.to_owned()
}
