//! Finds the file that an import would load: in the workspace, and then in the Python environment.

use super::folders::{Folders, Forms};
use crate::workspace::Configuration;
use crate::workspace::environment::Environment;
use prose_core::index::{Location, Origin};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A module that was found.
#[derive(Clone)]
pub(super) struct Module {
    pub location: Location,
    /// Its source or its stub. A namespace package and an extension module have none.
    pub file: Option<Arc<Path>>,
    /// The folder of its `__init__`.
    package_folder: Option<Arc<Path>>,
}

impl Module {
    fn is_namespace(&self) -> bool {
        self.location.is_package && self.package_folder.is_none()
    }
}

pub(super) struct Finder {
    configuration: Arc<Configuration>,
    /// Found when the workspace first lacks a module.
    environment: Option<Environment>,
    folders: Folders,
    /// For each import root, by its number, what each name has led to.
    found: HashMap<u32, HashMap<Box<str>, Option<Module>>>,
}

/// The import root that a search starts from. Two services may each have a package `app`.
pub(super) struct Importer {
    pub root: u32,
    /// A file right in that root.
    pub file: PathBuf,
}

impl Finder {
    pub fn new(configuration: Arc<Configuration>, unsaved: Vec<PathBuf>) -> Self {
        Self {
            configuration,
            environment: None,
            folders: Folders::new(unsaved),
            found: HashMap::new(),
        }
    }

    pub fn find(&mut self, importer: &Importer, name: &str) -> Option<Module> {
        if let Some(known) = self.known(importer, name) {
            return known;
        }
        if name.contains(['/', '\\', ':']) || name.split('.').any(str::is_empty) {
            return None;
        }
        let mut module: Option<Module> = None;
        for end in name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]) {
            let prefix = &name[..end];
            module = match self.known(importer, prefix) {
                Some(known) => known,
                None => {
                    let found = self.search(importer, module.as_ref(), prefix);
                    self.found
                        .entry(importer.root)
                        .or_default()
                        .insert(prefix.into(), found.clone());
                    found
                }
            };
        }
        module
    }

    fn known(&self, importer: &Importer, name: &str) -> Option<Option<Module>> {
        self.found.get(&importer.root)?.get(name).cloned()
    }

    fn search(
        &mut self,
        importer: &Importer,
        parent: Option<&Module>,
        name: &str,
    ) -> Option<Module> {
        if let Some(parent) = parent.filter(|parent| !parent.is_namespace()) {
            // A package with an `__init__` hides all others of its name.
            let last = name.rsplit('.').next()?;
            return self.probe(&parent.package_folder.as_ref()?.join(last), parent.location.origin);
        }

        // A folder with no `__init__` counts only if there is nothing else.
        let mut namespace = None;
        let configuration = Arc::clone(&self.configuration);
        for path in configuration.modules().locations(name, &importer.file) {
            match self.probe(&path, Origin::Workspace) {
                Some(module) if !module.is_namespace() => return Some(module),
                other => namespace = namespace.or(other),
            }
        }
        for (path, origin) in self.environment_paths(name) {
            match self.probe(&path, origin) {
                Some(module) if !module.is_namespace() => return Some(module),
                other => namespace = namespace.or(other),
            }
        }
        namespace
    }

    /// Where the environment may hold a module, and then a package of stubs for it.
    fn environment_paths(&mut self, name: &str) -> Vec<(PathBuf, Origin)> {
        let environment = self
            .environment
            .get_or_insert_with(|| Environment::of_project(self.configuration.folder()));
        let stubs = match name.split_once('.') {
            Some((package, rest)) => format!("{package}-stubs.{rest}"),
            None => format!("{name}-stubs"),
        };
        let mut paths = Vec::new();
        for path in environment.locations(name).into_iter().chain(environment.locations(&stubs)) {
            let is_installed =
                path.iter().any(|part| part == "site-packages" || part == "dist-packages");
            let origin = if is_installed {
                Origin::Installed
            } else if environment.standard_library().is_some_and(|folder| path.starts_with(folder))
            {
                Origin::StandardLibrary
            } else if path.starts_with(self.configuration.root.folder()) {
                // `PYTHONPATH` or an editable install has led back into the project.
                Origin::Workspace
            } else {
                Origin::Installed
            };
            paths.push((path, origin));
        }
        paths
    }

    /// The module at a path that has no extension.
    fn probe(&mut self, path: &Path, origin: Origin) -> Option<Module> {
        let forms = self.folders.forms(path.parent()?, path.file_name()?.to_str()?);
        if forms.is_folder {
            let init = self.folders.forms(path, "__init__");
            if let Some(mut package) = module_file(&path.join("__init__"), init, origin) {
                package.location.is_package = true;
                package.package_folder = Some(path.into());
                return Some(package);
            }
        }
        let location = Location { origin, is_package: true, is_stub: false, is_compiled: false };
        let namespace =
            forms.is_folder.then_some(Module { location, file: None, package_folder: None });
        module_file(path, forms, origin).or(namespace)
    }
}

/// Source comes before a stub, since it is what runs.
fn module_file(path: &Path, forms: Forms, origin: Origin) -> Option<Module> {
    let mut location = Location { origin, is_package: false, is_stub: false, is_compiled: false };
    let file = if forms.has_source {
        Some(path.with_added_extension("py").into())
    } else if forms.has_stub {
        location.is_stub = true;
        Some(path.with_added_extension("pyi").into())
    } else if forms.is_compiled {
        location.is_compiled = true;
        None
    } else {
        return None;
    };
    Some(Module { location, file, package_folder: None })
}
