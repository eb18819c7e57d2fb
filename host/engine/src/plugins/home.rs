//! The project that plugins are found for, and its Python environment.

use crate::workspace::Configuration;
use crate::workspace::environment::Environment;
use crate::workspace::modules::ModuleNamer;
use std::path::PathBuf;
use std::sync::OnceLock;

#[derive(Clone, Default)]
pub struct Home {
    /// The project's root.
    pub(super) root: PathBuf,
    /// The folder of its nearest configuration, from which its environment is looked for.
    folder: PathBuf,
    working_folder: PathBuf,
    src: Vec<String>,
    /// Nothing may be taken from the checkout, unless it is named by its path.
    pub(super) is_isolated: bool,
    /// Most runs never need it.
    environment: OnceLock<Environment>,
}

impl Home {
    pub fn new(configuration: &Configuration, is_isolated: bool) -> Self {
        Self {
            root: configuration.root.folder().to_owned(),
            folder: configuration.folder().to_owned(),
            working_folder: configuration.root.working_folder().to_owned(),
            src: configuration.config.src.clone(),
            is_isolated,
            environment: OnceLock::new(),
        }
    }

    /// The home of a project that has no configuration.
    pub(super) fn at(folder: PathBuf) -> Self {
        Self { root: folder.clone(), working_folder: folder.clone(), folder, ..Self::default() }
    }

    pub(super) fn environment(&self) -> &Environment {
        self.environment.get_or_init(|| {
            if self.is_isolated {
                Environment::isolated(&self.working_folder)
            } else {
                Environment::of_project(&self.folder)
            }
        })
    }

    /// The folders that Python rules may import the project's own packages from.
    pub(super) fn import_path(&self) -> Vec<PathBuf> {
        if self.is_isolated {
            return Vec::new();
        }
        let mut folders = ModuleNamer::new(&self.root, &self.src).src_folders().to_vec();
        for folder in [&self.folder, &self.root] {
            for candidate in [folder.clone(), folder.join("src")] {
                if candidate.is_dir() && !folders.contains(&candidate) {
                    folders.push(candidate);
                }
            }
        }
        folders
    }
}
