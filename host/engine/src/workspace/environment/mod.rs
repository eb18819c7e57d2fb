//! Finds the project's Python environment: its interpreter, and where that looks for modules.
//!
//! Only files and variables are read. No interpreter, shim or `.pth` line is ever run, because a
//! cloned repository can bring its own `.venv`.

mod installation;
mod pyenv;
mod search;
mod site;
#[cfg(all(test, unix))]
mod tests;
mod variables;

use std::path::{Path, PathBuf};

use installation::Installation;
use search::Search;
use site::SearchPath;
use variables::Variables;

/// A Python environment, as far as it can be known without running it.
#[derive(Clone, Debug)]
pub struct Environment {
    search: Search,
    interpreter: Option<PathBuf>,
    standard_library: Option<PathBuf>,
    path: SearchPath,
    inputs: Vec<PathBuf>,
}

impl Environment {
    /// The environment of the project in `folder`.
    pub fn of_project(folder: &Path) -> Self {
        Self::find(Search::of_project(folder, Variables::of_this_process()))
    }

    /// The environment for `--isolated`, which takes nothing from the checkout that
    /// `working_folder` is in.
    pub fn isolated(working_folder: &Path) -> Self {
        Self::find(Search::isolated(working_folder, Variables::of_this_process()))
    }

    fn find(search: Search) -> Self {
        let mut installations = search.installations();
        installations.retain(|installation| search.allows(installation.prefix()));
        // A folder of packages with no interpreter still says what can be imported.
        let chosen = installations.first();
        let interpreter = installations.iter().find_map(Installation::interpreter);
        let standard_library = installations.iter().find_map(Installation::standard_library);

        let mut path = SearchPath::default();
        for folder in search.python_path() {
            path.add_folder(&folder);
        }
        if let Some(folder) = &standard_library {
            path.add_folder(folder);
        }
        if let Some(installation) = chosen {
            for site in installation.sites(search.variables()) {
                path.add_site(&site);
            }
        }
        path.retain(|folder| search.allows(folder));

        let mut inputs = search.inputs();
        inputs.extend(path.inputs().iter().cloned());
        Self { search, interpreter, standard_library, path, inputs }
    }

    /// The program that runs this environment. Its links are kept, so a venv stays a venv.
    pub fn interpreter(&self) -> Option<&Path> {
        self.interpreter.as_deref()
    }

    /// The folders that would be on `sys.path`, in order.
    pub fn search_path(&self) -> &[PathBuf] {
        self.path.folders()
    }

    /// The folder of the standard library's Python files.
    pub fn standard_library(&self) -> Option<&Path> {
        self.standard_library.as_deref()
    }

    /// Where `module` may be, best first. Each is a path without an extension, and need not exist.
    pub fn locations(&self, module: &str) -> Vec<PathBuf> {
        self.path.locations(module)
    }

    /// Whether `path` may be used. Under `--isolated`, nothing in the checkout may.
    pub fn allows(&self, path: &Path) -> bool {
        self.search.allows(path)
    }

    /// Under `--isolated`, the checkout from which nothing may be used.
    pub fn untrusted_folder(&self) -> Option<&Path> {
        self.search.checkout()
    }

    /// The entries of `PYTHONPATH`, made absolute.
    pub fn python_path(&self) -> Vec<PathBuf> {
        self.search.python_path()
    }

    /// The folders to search for installed plugins: the search path, then the packages of the
    /// other environments at hand, such as the one that prose itself is installed in.
    pub fn plugin_folders(&self) -> Vec<PathBuf> {
        let mut others = SearchPath::default();
        let mut installations = self.search.installations();
        installations.extend(self.search.of_working_folder());
        for installation in installations {
            for site in installation.sites(self.search.variables()) {
                others.add_site(&site);
            }
        }
        let user_sites = installation::user_sites(self.search.variables(), None);
        for site in &user_sites {
            others.add_site(site);
        }
        // An environment that the user activated is theirs to vouch for, wherever it is.
        let activated = self.search.activated_prefixes();
        others.retain(|folder| {
            self.allows(folder) || activated.iter().any(|prefix| folder.starts_with(prefix))
        });

        let mut folders = self.search_path().to_vec();
        folders.retain(|folder| Some(folder.as_path()) != self.standard_library());
        for folder in others.folders() {
            if !folders.contains(folder) {
                folders.push(folder.clone());
            }
        }
        // A plugin of the project's environment wins over one that the user has for all projects.
        folders.sort_by_key(|folder| user_sites.contains(folder));
        folders
    }

    /// The files and folders whose change, or whose creation, may change this environment.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }
}
