//! The dotted module name of a file, from the folders around it.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// Names modules, and remembers what it has learnt of each folder.
pub struct Modules {
    working: PathBuf,
    root: PathBuf,
    src: Vec<PathBuf>,
    /// The dotted name of each folder, by the path it was asked for.
    names: HashMap<PathBuf, String>,
    kinds: HashMap<PathBuf, Kind>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Project,
    Package,
    Plain,
}

impl Modules {
    /// `root` is the project's folder where nothing marks one. `src`, the configured source roots,
    /// are absolute or relative to it.
    pub fn new(root: &Path, src: &[PathBuf]) -> Self {
        let working = std::env::current_dir().unwrap_or_default();
        let root = resolve(&working, root);
        let src = src.iter().map(|src| resolve(&root, src)).collect();
        Self { working, root, src, names: HashMap::new(), kinds: HashMap::new() }
    }

    /// The name by which `file`, which need not exist, is imported.
    pub fn name(&mut self, file: &Path) -> String {
        let folder = file.parent().unwrap_or(file);
        if !self.names.contains_key(folder) {
            let absolute = resolve(&self.working, folder);
            let depth = self.import_root(&absolute).components().count();
            let parts: Vec<_> = absolute.iter().skip(depth).map(OsStr::to_string_lossy).collect();
            self.names.insert(folder.into(), parts.join("."));
        }
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        match (self.names[folder].as_str(), &*stem) {
            ("", stem) => stem.into(),
            (package, "__init__") => package.into(),
            (package, stem) => format!("{package}.{stem}"),
        }
    }

    /// The folder, at or above `folder`, that would be on `sys.path`.
    fn import_root<'a>(&mut self, folder: &'a Path) -> &'a Path {
        if let Some(src) = folder.ancestors().find(|f| self.src.iter().any(|src| src == f)) {
            return src;
        }
        let marked = folder.ancestors().find(|f| self.kind(f) == Kind::Project);
        // A run from inside a package does not make that package a root.
        let project = marked.or_else(|| {
            let root = folder.ancestors().find(|f| *f == self.root)?;
            root.ancestors().find(|f| self.kind(f) != Kind::Package)
        });
        let mut top = None;
        for folder in folder.ancestors().take_while(|f| Some(*f) != project) {
            if self.kind(folder) == Kind::Package {
                top = Some(folder);
            } else if folder.ends_with("src") || folder.ends_with("site-packages") {
                return folder;
            }
        }
        let Some(package) = top else {
            return project.unwrap_or(folder);
        };
        let mut above = package.ancestors().skip(1);
        let is_root = |f: &&Path| project.is_none_or(|p| p == *f) || !is_namespace(f);
        above.find(is_root).unwrap_or(package)
    }

    fn kind(&mut self, folder: &Path) -> Kind {
        if let Some(&kind) = self.kinds.get(folder) {
            return kind;
        }
        let holds = |names: &[&str]| names.iter().any(|name| folder.join(name).is_file());
        // A package may well have a module called `setup`, or a configuration of its own.
        let kind = if holds(&["pyproject.toml"]) {
            Kind::Project
        } else if holds(&["__init__.py", "__init__.pyi"]) {
            Kind::Package
        } else if holds(&["prose.toml", "setup.py", "setup.cfg"]) {
            Kind::Project
        } else {
            Kind::Plain
        };
        self.kinds.insert(folder.into(), kind);
        kind
    }
}

/// Whether `folder` could be imported and holds, hidden files aside, only folders that could be.
fn is_namespace(folder: &Path) -> bool {
    let fits = |entry: fs::DirEntry| {
        let name = entry.file_name();
        name.as_encoded_bytes().starts_with(b".") || is_identifier(&name) && entry.path().is_dir()
    };
    folder.file_name().is_some_and(is_identifier)
        && fs::read_dir(folder).is_ok_and(|entries| entries.flatten().all(fits))
}

fn is_identifier(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| {
        !name.starts_with(char::is_numeric) && name.chars().all(|c| c == '_' || c.is_alphanumeric())
    })
}

/// `path` from `base`, without `.` and `..`. Links stay: Python names a module by its link.
fn resolve(base: &Path, path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in base.join(path).components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
    }
    resolved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    fn name(files: &str, root: &str, file: &str) -> String {
        let tree = Scratch::new(files);
        Modules::new(&tree.join(root), &[]).name(&tree.join(file))
    }

    #[test]
    fn packages_count_from_the_topmost_across_gaps() {
        let files = "app/__init__.py app/models/__init__.py app/models/setup.py";
        assert_eq!(name(files, ".", "app/models/__init__.py"), "app.models");
        assert_eq!(name(files, ".", "app/gap/../gap/new.pyi"), "app.gap.new");
        assert_eq!(name(files, "app/models", "app/models/user.py"), "app.models.user");
        assert_eq!(name(files, "elsewhere", "app/models/user.py"), "app.models.user");
    }

    #[test]
    fn src_is_a_root_unless_it_is_a_package_or_above_the_project() {
        assert_eq!(name("", ".", "src/acme/pay/a.py"), "acme.pay.a");
        assert_eq!(name("", ".", "env/lib/site-packages/six.py"), "six");
        assert_eq!(name("src/__init__.py", ".", "src/a.py"), "src.a");
        assert_eq!(name("", "usr/src/app", "usr/src/app/a.py"), "a");
    }

    #[test]
    fn only_a_folder_of_importable_folders_is_a_namespace() {
        let file = "acme/pay/a.py";
        assert_eq!(name("acme/pay/__init__.py acme/.keep", ".", file), "acme.pay.a");
        assert_eq!(name("acme/pay/__init__.py acme/manage.py", ".", file), "pay.a");
        assert_eq!(name("acme/pay/__init__.py acme/web-ui/a", ".", file), "pay.a");
    }

    #[test]
    fn without_packages_the_name_is_the_path_from_the_project() {
        assert_eq!(name("", ".", "tools/ci/run.py"), "tools.ci.run");
        assert_eq!(name("tools/setup.cfg", ".", "tools/ci/run.py"), "ci.run");
        assert_eq!(name("", "elsewhere", "tools/ci/run.py"), "run");
    }

    #[test]
    fn the_deepest_configured_root_wins() {
        let tree = Scratch::new("lib/__init__.py lib/a/__init__.py");
        let mut modules = Modules::new(&tree, &[".".into(), "lib".into()]);
        assert_eq!(modules.name(&tree.join("lib/a/b.py")), "a.b");
        assert_eq!(modules.name(&tree.join("src/c.py")), "src.c");
    }
}
