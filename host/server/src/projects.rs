//! Finds the project of each document, and keeps a worker for it until its set-up changes.

use super::checker::Checker;
use super::client::{Client, Level};
use super::document::Document;
use super::trust::{Trust, real};
use super::watch::Watch;
use prose_engine::plugins::{Code, Home, locate, stamp};
use prose_engine::workspace::Options;
use prose_engine::workspace::{self, Configuration, Workspace};
use prose_engine::{Events, Project, plugin_folder};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Unless `rule-timeout` is set. Someone is waiting, so it is shorter than on the command line.
const RULE_TIMEOUT: Duration = Duration::from_secs(5);

/// A project is known by its *home*: the folder that a run of `prose check` for it would start in.
pub struct Projects {
    options: Options,
    events: Events,
    here: PathBuf,
    client: Client,
    /// The folders that the editor has open.
    pub folders: Vec<PathBuf>,
    pub trust: Trust,
    watch: Watch,
    /// The home for each folder, if it has a configuration in or above it.
    configured: HashMap<PathBuf, Option<PathBuf>>,
    checkers: HashMap<PathBuf, Option<Checker>>,
    /// What the user was last told is wrong with each project.
    faults: HashMap<PathBuf, String>,
}

impl Projects {
    pub fn new(
        mut options: Options,
        events: Events,
        here: PathBuf,
        client: Client,
        trust: Trust,
    ) -> Self {
        options.config = options.config.map(|path| here.join(path));
        let mut watch = Watch::default();
        watch.add(options.config.clone());
        let (folders, configured, checkers, faults) = Default::default();
        Self { options, events, here, client, folders, trust, watch, configured, checkers, faults }
    }

    /// Whether a configuration, a plugin or a baseline has changed since the last call.
    pub fn are_stale(&mut self) -> bool {
        self.watch.look()
    }

    /// Ends every worker. A new process is the only way to load a rebuilt library.
    pub fn reset(&mut self) {
        self.configured.clear();
        self.checkers.clear();
    }

    /// Ends the workers that none of `documents` needs.
    pub fn keep_for<'a>(&mut self, documents: impl Iterator<Item = &'a Document>) {
        let homes: Vec<_> = documents.map(|document| self.home(document)).collect();
        self.checkers.retain(|home, _| homes.contains(home));
    }

    /// Lets the rules that timed out on a document try again.
    pub fn pardon(&mut self, uri: &str) {
        self.checkers.values_mut().flatten().for_each(|checker| checker.pardon(uri));
    }

    /// The checker for a document. There is none only if no process can be started.
    pub fn checker(&mut self, document: &Document) -> Option<&mut Checker> {
        let home = self.home(document);
        if !self.checkers.contains_key(&home) {
            let checker = self.start(&home);
            self.checkers.insert(home.clone(), checker);
        }
        self.checkers.get_mut(&home)?.as_mut()
    }

    /// With no folder open, the working folder stands in.
    fn workspace(&self) -> Vec<PathBuf> {
        if self.folders.is_empty() { vec![self.here.clone()] } else { self.folders.clone() }
    }

    fn home(&mut self, document: &Document) -> PathBuf {
        let folder = document.path.as_deref().and_then(Path::parent);
        folder.and_then(|folder| self.configured_home(folder)).unwrap_or_else(|| {
            let workspace = self.workspace();
            let holds = |one: &&PathBuf| folder.is_some_and(|folder| folder.starts_with(one));
            self.home_of(workspace.iter().filter(holds).max().unwrap_or(&workspace[0]))
        })
    }

    fn home_of(&mut self, folder: &Path) -> PathBuf {
        self.configured_home(folder).unwrap_or_else(|| folder.to_owned())
    }

    fn configured_home(&mut self, folder: &Path) -> Option<PathBuf> {
        if self.options.isolated || self.options.config.is_some() {
            return None;
        }
        let search = || {
            let home = folder.ancestors().find(|folder| {
                self.watch.add(workspace::CONFIG_FILES.map(|name| folder.join(name)));
                workspace::config_path(folder).is_some()
            });
            home.map(Path::to_owned)
        };
        self.configured.entry(folder.to_owned()).or_insert_with(search).clone()
    }

    fn start(&mut self, home: &Path) -> Option<Checker> {
        let fault = match self.open(home) {
            Ok(checker) => {
                self.faults.remove(home);
                return Some(checker);
            }
            Err(fault) => format!("no rules run in {}: {fault}", home.display()),
        };
        if self.faults.insert(home.to_owned(), fault.clone()).as_ref() != Some(&fault) {
            self.client.show(Level::Error, &fault);
        }
        // Syntax errors can still be found.
        let options = Options { isolated: true, ..Options::default() };
        let configuration = self.configuration(home, &options).ok()?;
        let mut project = Project::without_plugins(&configuration, &options);
        project.config.partial = true;
        Checker::start(configuration, project, self.events.clone()).ok()
    }

    fn configuration(&self, home: &Path, options: &Options) -> Result<Arc<Configuration>, String> {
        Workspace::open_in(home, options.clone(), self.events.clone())
            .and_then(|workspace| workspace.own_configuration())
            .map_err(|error| error.to_string())
    }

    /// Reads a project's configuration, and starts those of its plugins that may be used.
    fn open(&mut self, home: &Path) -> Result<Checker, String> {
        let (mut options, here) = (self.options.clone(), self.here.clone());
        let configuration = self.configuration(home, &options)?;
        self.watch.add(configuration.files());
        let mut project = Project::without_plugins(&configuration, &options);
        let (config, root) = (&mut project.config, project.root.folder());
        config.rule_timeout.get_or_insert(RULE_TIMEOUT);
        self.watch.add(config.baseline.iter().map(|path| root.join(path)));

        let named = config.plugins.len() + options.plugins.len();
        // A member's plugins may come from its root, which stands above it.
        let top = if options.config.is_some() { home } else { root };
        config.plugins.retain(|plugin| {
            let base = plugin_folder(&configuration.root, plugin);
            self.admits(&plugin.path, &base, Some(top), &project.home)
        });
        // An absolute path in the server's own command is the user's choice, whatever folder is open.
        let owner = |name: &str| Path::new(name).is_relative().then_some(here.as_path());
        options.plugins.retain(|name| self.admits(name, &here, owner(name), &project.home));
        let admitted = config.plugins.len() + options.plugins.len();
        config.partial = admitted < named;
        if admitted > 0 || named == 0 {
            project.locate_plugins(&options, &self.events).map_err(|error| error.to_string())?;
        }
        for plugin in &project.plugins {
            if let Code::Library(library) = &plugin.code {
                self.watch.add(stamp::built_from(library.as_ref()).unwrap_or_default());
                self.watch.add([library.into()]);
            }
        }
        Checker::start(configuration, project, self.events.clone())
    }

    /// Whether the plugin `name`, which the folder `owner` supplies, may be used. If so it is watched.
    fn admits(&mut self, name: &str, base: &Path, owner: Option<&Path>, home: &Home) -> bool {
        if let Some(owner) = owner
            && locate::needs_trust(name, base, home)
            && !self.trusts(owner)
        {
            let text = format!("plugin `{name}` is left out: {} is not trusted", owner.display());
            self.client.log(Level::Info, &text);
            return false;
        }
        self.watch.add(locate::inputs(name, base));
        true
    }

    fn trusts(&mut self, folder: &Path) -> bool {
        // The configuration of an open folder may stand above it.
        let in_workspace = self.workspace().iter().any(|open| {
            let is_inside = real(folder).zip(real(open)).is_some_and(|(a, b)| a.starts_with(b));
            is_inside || self.home_of(open) == folder
        });
        self.trust.allows(folder, in_workspace, &self.client)
    }
}
