//! What a distribution's packaging metadata says about the names of its folders.

use std::path::{Path, PathBuf};

use toml::Value;

use super::setuptools::{Setuptools, strings};
use crate::files::without_dots;
use crate::workspace::peek;

/// A folder that is built into a wheel.
pub(super) struct Distribution {
    pub folder: PathBuf,
    /// Folders, and the dotted name of each. An import root has the name `""`.
    pub declared: Vec<(PathBuf, String)>,
    /// The distribution's name in lower case, with `_` between its words.
    name: String,
    /// Every folder at the top is a package, with an `__init__.py` or without.
    takes_every_folder: bool,
}

impl Distribution {
    /// Reads the metadata in `folder`. Files that only configure other tools are not metadata.
    pub fn read(folder: &Path) -> Option<Self> {
        let mut distribution = Self {
            folder: folder.to_owned(),
            declared: Vec::new(),
            name: String::new(),
            takes_every_folder: false,
        };
        let mut setuptools = Setuptools::default();
        let mut is_distribution = false;
        if let Some(text) = peek::text(&folder.join("setup.py")) {
            is_distribution |= setuptools.read_setup_py(&text);
        }
        if let Some(text) = peek::text(&folder.join("setup.cfg")) {
            is_distribution |= setuptools.read_setup_cfg(&text);
        }
        if let Some(name) = &setuptools.name {
            distribution.set_name(name);
        }
        if let Some(text) = peek::text(&folder.join("pyproject.toml"))
            && let Ok(table) = text.parse()
        {
            is_distribution |= distribution.read_pyproject(&Value::Table(table), &mut setuptools);
        }
        distribution.add_setuptools(&setuptools);
        is_distribution.then_some(distribution)
    }

    /// The dotted name that the metadata gives to exactly this folder.
    pub fn name_of(&self, folder: &Path) -> Option<&str> {
        let (_, package) = self.declared.iter().find(|(declared, _)| declared == folder)?;
        Some(package)
    }

    /// Whether a search for namespace packages takes `folder` as one at the top level.
    pub fn finds(&self, folder: &Path) -> bool {
        self.takes_every_folder && folder.parent() == Some(&self.folder) && !folder.ends_with("src")
    }

    /// Whether the distribution's name suggests `package`, as `azure-core` suggests `azure`.
    pub fn is_named_after(&self, package: &str) -> bool {
        let package = package.to_lowercase();
        self.name == package || self.name.starts_with(&format!("{package}_"))
    }

    fn set_name(&mut self, name: &str) {
        self.name = name.to_lowercase().replace(['-', '.'], "_");
    }

    /// Says whether the file describes a distribution.
    fn read_pyproject(&mut self, file: &Value, setuptools: &mut Setuptools) -> bool {
        for key in ["tool.poetry.name", "project.name"] {
            if let Some(Value::String(name)) = at(file, key) {
                self.set_name(name);
            }
        }
        if let Some(Value::Table(table)) = at(file, "tool.setuptools") {
            setuptools.read_table(table);
        }
        self.read_poetry(file);
        self.read_hatch(file);
        for key in ["tool.pdm.build.package-dir", "tool.maturin.python-source"] {
            for root in strings(at(file, key)) {
                self.declare(&root, "");
            }
        }
        for folder in strings(at(file, "tool.scikit-build.wheel.packages")) {
            self.declare_by_last_part(&folder);
        }
        for module in strings(at(file, "tool.flit.module.name")) {
            self.declare_top_package(".", &module);
            self.declare_top_package("src", &module);
        }
        let uv_root = strings(at(file, "tool.uv.build-backend.module-root")).pop();
        if let Some(root) = &uv_root {
            self.declare(root, "");
        }
        for module in strings(at(file, "tool.uv.build-backend.module-name")) {
            self.declare_top_package(uv_root.as_deref().unwrap_or("src"), &module);
        }
        let tables = ["project", "build-system", "tool.poetry", "tool.setuptools"];
        tables.iter().any(|key| at(file, key).is_some()) || !self.declared.is_empty()
    }

    fn read_poetry(&mut self, file: &Value) {
        let Some(Value::Array(packages)) = at(file, "tool.poetry.packages") else {
            return;
        };
        for package in packages {
            let from = package.get("from").and_then(Value::as_str).unwrap_or(".");
            let Some(include) = package.get("include").and_then(Value::as_str) else {
                continue;
            };
            let top = top_package(include);
            match package.get("to").and_then(Value::as_str) {
                Some(to) if !top.is_empty() => {
                    self.declare(&format!("{from}/{top}"), &dotted(&format!("{to}/{top}")));
                }
                _ => {
                    self.declare(from, "");
                    self.declare_top_package(from, include);
                }
            }
        }
    }

    fn read_hatch(&mut self, file: &Value) {
        let keys = ["tool.hatch.build.targets.wheel", "tool.hatch.build"];
        let tables: Vec<_> = keys.iter().filter_map(|key| at(file, key)).collect();
        if let Some(sources) = tables.iter().find_map(|table| table.get("sources")) {
            if let Value::Table(renames) = sources {
                for (folder, name) in renames {
                    self.declare(folder, &dotted(name.as_str().unwrap_or_default()));
                }
            }
            for root in strings(Some(sources)) {
                self.declare(&root, "");
            }
            return;
        }
        for table in tables {
            for folder in strings(table.get("packages")) {
                self.declare_by_last_part(&folder);
            }
            for path in strings(table.get("only-include")) {
                self.declare_top_package(".", &path);
            }
        }
    }

    fn add_setuptools(&mut self, setuptools: &Setuptools) {
        let mut roots: Vec<_> = setuptools.search_folders.iter().map(String::as_str).collect();
        for (package, folder) in &setuptools.package_dir {
            self.declare(folder, package);
            if package.is_empty() {
                roots.push(folder);
            }
        }
        for root in &roots {
            self.declare(root, "");
        }
        if roots.iter().all(|root| self.resolve(root) == self.folder) {
            for package in &setuptools.packages {
                self.declare_top_package(".", package);
            }
            self.takes_every_folder = setuptools.finds_namespaces && setuptools.packages.is_empty();
        }
    }

    /// Declares the first part of `module`, a dotted name or a path, as a package in `root`.
    fn declare_top_package(&mut self, root: &str, module: &str) {
        let top = top_package(module);
        if !top.is_empty() {
            self.declare(&format!("./{root}/{top}"), top);
        }
    }

    fn declare_by_last_part(&mut self, folder: &str) {
        self.declare(folder, peek::name_of(Path::new(folder)));
    }

    /// The first declaration of a folder holds.
    fn declare(&mut self, folder: &str, package: &str) {
        let folder = self.resolve(folder);
        // That the top is a root does not say which of its folders are packages.
        let says_nothing = folder == self.folder && package.is_empty();
        if !says_nothing && self.name_of(&folder).is_none() {
            self.declared.push((folder, package.to_owned()));
        }
    }

    fn resolve(&self, folder: &str) -> PathBuf {
        // Hatch writes `/src` for a folder at the top.
        without_dots(&self.folder.join(folder.trim_start_matches('/')))
    }
}

/// The value under a dotted key.
fn at<'a>(file: &'a Value, key: &str) -> Option<&'a Value> {
    key.split('.').try_fold(file, |table, part| table.get(part))
}

/// `acme`, for `acme.pay`, `acme/pay` or `acme*`.
fn top_package(module: &str) -> &str {
    let module = module.trim_start_matches("./").trim_start_matches('/');
    module.split(['.', '/', '*']).next().unwrap_or_default()
}

fn dotted(path: &str) -> String {
    path.trim_matches(['/', '.']).replace('/', ".")
}
