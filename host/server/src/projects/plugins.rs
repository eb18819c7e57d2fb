//! Chooses the plugins of a project that may run, and finds them.

use super::trust::Trust;
use prose_engine::plugins::{Home, locate};
use prose_engine::workspace::{Configuration, Options};
use prose_engine::{Events, Project, plugin_folder};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Unless `rule-timeout` is set. Someone is waiting, so it is shorter than on the command line.
const RULE_TIMEOUT: Duration = Duration::from_secs(5);

/// A project whose plugins have not been looked for yet.
#[derive(Clone)]
pub(super) struct Selection {
    project: Project,
    options: Options,
}

/// A plugin as the configuration or a flag names it.
pub(super) struct Named<'a> {
    pub name: String,
    /// The folder that its path counts from.
    base: PathBuf,
    /// The folder that supplies it. An absolute path in the server's own command has none.
    owner: Option<PathBuf>,
    home: &'a Home,
}

impl Named<'_> {
    pub fn is_crate(&self) -> bool {
        let path = self.base.join(&self.name);
        self.name != "style" && (path.ends_with("Cargo.toml") || path.join("Cargo.toml").is_file())
    }

    /// The files that decide what it is.
    pub fn inputs(&self) -> Vec<PathBuf> {
        locate::inputs(&self.name, &self.base)
    }

    /// The folder that must be trusted before it is used, if any.
    pub fn needs_trust_in(&self) -> Option<&Path> {
        self.owner.as_deref().filter(|_| locate::needs_trust(&self.name, &self.base, self.home))
    }
}

impl Selection {
    pub fn new(configuration: &Configuration, options: &Options, trust: &Trust) -> Self {
        let mut project = Project::without_plugins(configuration, options);
        project.config.rule_timeout.get_or_insert(RULE_TIMEOUT);
        // Even the user's own Python rules must not run in an interpreter that this folder brought.
        if !trust.covers(configuration.root.folder()) {
            project.home = Home::new(configuration, true);
        }
        Self { project, options: options.clone() }
    }

    pub fn baseline(&self) -> Option<&Path> {
        self.project.baseline()
    }

    /// Leaves out the plugins for which `keep` is false.
    pub fn retain(&mut self, mut keep: impl FnMut(&Named) -> bool) {
        let Project { config, root, home, .. } = &mut self.project;
        let before = config.plugins.len() + self.options.plugins.len();
        config.plugins.retain(|plugin| {
            let owner = Some(root.folder().to_owned());
            keep(&Named {
                name: plugin.path.clone(),
                base: plugin_folder(root, plugin),
                owner,
                home,
            })
        });
        self.options.plugins.retain(|name| {
            let base = root.working_folder().to_owned();
            let owner = Path::new(name).is_relative().then(|| base.clone());
            keep(&Named { name: name.clone(), base, owner, home })
        });
        if config.plugins.len() + self.options.plugins.len() < before {
            config.partial = true;
        }
    }

    /// The project with no rule at all, which still finds syntax errors.
    pub fn without_rules(mut self) -> Project {
        self.project.config = prose_core::Config::default();
        self.project.config.partial = true;
        self.project.baseline = None;
        self.project
    }

    /// Finds the plugins, which builds those that are crates.
    pub fn locate(mut self, events: &Events) -> Result<Project, String> {
        let config = &self.project.config;
        // The default style is for projects that name no plugin, not for those with none left.
        let has_none_left =
            config.partial && config.plugins.is_empty() && self.options.plugins.is_empty();
        if !has_none_left {
            self.project
                .locate_plugins(&self.options, events)
                .map_err(|error| error.to_string())?;
        }
        Ok(self.project)
    }
}
