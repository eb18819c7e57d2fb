//! Lists the Python installations that a project may be using, the likeliest first.

use std::path::{Path, PathBuf};

use super::installation::Installation;
use super::pyenv;
use super::variables::Variables;
use crate::files::{real_path, without_dots};

/// The usual names of a project's own environment.
const LOCAL_NAMES: [&str; 2] = [".venv", "venv"];

/// Where to look, and where not to.
#[derive(Clone, Debug)]
pub(super) struct Search {
    variables: Variables,
    /// The project's folder, unless its files are not to be trusted.
    project: Option<PathBuf>,
    /// The folder from which nothing may be taken.
    checkout: Option<PathBuf>,
}

impl Search {
    pub fn of_project(folder: &Path, variables: Variables) -> Self {
        let project = without_dots(&variables.working_folder.join(folder));
        Self { variables, project: Some(project), checkout: None }
    }

    pub fn isolated(working_folder: &Path, variables: Variables) -> Self {
        let here = real_path(&variables.working_folder.join(working_folder));
        // The home folder and those above it hold the user's own Pythons, and are no checkout.
        let home = variables.home.as_deref().map(real_path).unwrap_or_else(|| "/".into());
        let mut candidates = here.ancestors().take_while(|folder| !home.starts_with(folder));
        let nearest = candidates.clone().next();
        let repository = candidates.find(|folder| folder.join(".git").exists());
        let checkout = repository.or(nearest).map(Path::to_owned);
        Self { variables, project: None, checkout }
    }

    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    pub fn checkout(&self) -> Option<&Path> {
        self.checkout.as_deref()
    }

    pub fn allows(&self, path: &Path) -> bool {
        let Some(checkout) = &self.checkout else {
            return true;
        };
        // A link in the checkout may lead out of it, and one outside may lead in.
        let path = without_dots(&self.variables.working_folder.join(path));
        !path.ancestors().any(|ancestor| real_path(ancestor).starts_with(checkout))
    }

    pub fn installations(&self) -> Vec<Installation> {
        let mut found = Vec::new();
        found.extend(self.variables.path("VIRTUAL_ENV").and_then(|p| Installation::at(&p)));

        // Conda activates `base` in every shell, which says nothing about this project.
        let conda = self.variables.path("CONDA_PREFIX").and_then(|p| Installation::at(&p));
        if self.variables.get("CONDA_DEFAULT_ENV").is_some_and(|name| name == "base") {
            found.extend(self.local());
            found.extend(conda);
        } else {
            found.extend(conda);
            found.extend(self.local());
        }

        let own = self.own_installation();
        if own.as_ref().is_some_and(Installation::is_shared_venv) {
            found.extend(own);
            found.extend(self.on_path());
        } else {
            found.extend(self.on_path());
            found.extend(own);
        }
        found
    }

    /// The real folders of the environments that the user activated, or ran prose from.
    pub fn activated_prefixes(&self) -> Vec<PathBuf> {
        let mut prefixes = Vec::new();
        prefixes.extend(self.variables.path("VIRTUAL_ENV"));
        prefixes.extend(self.variables.path("CONDA_PREFIX"));
        prefixes.extend(self.own_installation().map(|own| own.prefix().to_owned()));
        prefixes.iter().map(|prefix| real_path(prefix)).collect()
    }

    /// The entries of `PYTHONPATH`, made absolute.
    pub fn python_path(&self) -> Vec<PathBuf> {
        let mut entries = self.variables.list("PYTHONPATH");
        if self.project.is_none() {
            entries.retain(|entry| entry.is_absolute());
        }
        entries.iter().map(|entry| self.variables.working_folder.join(entry)).collect()
    }

    /// The files in the project that would choose another installation.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let mut inputs = Vec::new();
        if let Some(project) = &self.project {
            inputs.extend(LOCAL_NAMES.map(|name| project.join(name).join("pyvenv.cfg")));
            inputs.push(project.join(pyenv::VERSION_FILE));
        }
        inputs
    }

    fn own_installation(&self) -> Option<Installation> {
        Installation::of_programs_in(self.variables.own_program.as_ref()?.parent()?)
    }

    /// The nearest environment in or above the project's folder.
    fn local(&self) -> Option<Installation> {
        self.nearest_to(self.project.as_ref()?)
    }

    /// The environment of the working folder, if that is a part of the project.
    pub fn of_working_folder(&self) -> Option<Installation> {
        let here = &self.variables.working_folder;
        here.starts_with(self.project.as_ref()?).then(|| self.nearest_to(here))?
    }

    fn nearest_to(&self, start: &Path) -> Option<Installation> {
        let mut names = LOCAL_NAMES.map(Path::new).to_vec();
        if let Some(name) = self.variables.get("UV_PROJECT_ENVIRONMENT") {
            names.insert(0, Path::new(name));
        }
        for folder in start.ancestors() {
            for name in &names {
                if let Some(installation) = Installation::at(&folder.join(name)) {
                    return Some(installation);
                }
            }
        }
        None
    }

    /// What `python` would start in a shell.
    fn on_path(&self) -> Vec<Installation> {
        for folder in self.variables.list("PATH") {
            if !folder.is_absolute() {
                continue;
            }
            let Some(installation) = Installation::of_program_on_path(&folder) else {
                continue;
            };
            if !self.allows(&folder) {
                continue;
            }
            let Some(pyenv_root) = pyenv::root_of_shims(&folder) else {
                return vec![installation];
            };
            let prefixes = pyenv::prefixes(pyenv_root, self.project.as_deref(), &self.variables);
            // With the version `system`, a shim passes on to the rest of `PATH`.
            if !prefixes.is_empty() {
                return prefixes.iter().filter_map(|prefix| Installation::at(prefix)).collect();
            }
        }
        Vec::new()
    }
}
