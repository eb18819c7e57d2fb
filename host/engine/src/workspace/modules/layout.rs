//! Decides for each folder whether it is a package or an import root, from the top down.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ruff_python_stdlib::identifiers::is_identifier;

use super::folder::{self, Contents};
use super::metadata::Distribution;
use super::place::{Kind, Place};
use super::sample::Sample;
use crate::workspace::peek;

/// Files that suggest the top of a project, even when they hold no packaging metadata.
const PROJECT_FILES: [&str; 4] = ["pyproject.toml", "prose.toml", "setup.cfg", "manage.py"];

/// Usual names of folders that hold packages without being one.
const CONTAINERS: [&str; 6] = ["backend", "lib", "libs", "packages", "python", "source"];

/// The places of the folders that have been asked about.
pub(super) struct Layout {
    top: PathBuf,
    places: Mutex<HashMap<PathBuf, Place>>,
    /// The imports under `top`, if no file or repository shows where the project begins.
    unmarked_top: OnceLock<Option<Sample>>,
}

impl Layout {
    pub fn new(top: &Path) -> Self {
        Self { top: top.to_owned(), places: Mutex::default(), unmarked_top: OnceLock::new() }
    }

    pub fn place(&self, folder: &Path) -> Place {
        let mut places = self.places.lock().unwrap_or_else(PoisonError::into_inner);
        let mut undecided = Vec::new();
        let mut known = None;
        for ancestor in folder.ancestors() {
            known = places.get(ancestor).cloned();
            if known.is_some() {
                break;
            }
            undecided.push(ancestor);
        }
        let mut place = known.unwrap_or_else(|| Place::new_root(Path::new(""), Kind::Outside));
        for folder in undecided.into_iter().rev() {
            place = self.decide(folder, &place);
            places.insert(folder.to_owned(), place.clone());
        }
        place
    }

    fn decide(&self, folder: &Path, parent: &Place) -> Place {
        if let Some(package) = parent.distribution.as_ref().and_then(|d| d.name_of(folder)) {
            return parent.inner_declared(folder, package);
        }
        let has_init = folder::has_init(folder);
        // Most folders end here, after one system call.
        if has_init && parent.kind == Kind::Certain {
            return parent.inner_package(folder, Kind::Certain);
        }
        if let Some(distribution) = Distribution::read(folder) {
            return place_of_distribution(folder, distribution, parent);
        }
        if has_init {
            return place_of_package(folder, parent);
        }
        if folder.ends_with("site-packages") || folder.ends_with("dist-packages") {
            return Place::new_root(folder, Kind::Certain);
        }
        if folder.join(".git").exists() {
            return parent.inner_root(folder);
        }
        match parent.kind {
            Kind::Outside => self.place_outside_projects(folder, parent),
            Kind::Root => place_in_root(folder, parent),
            Kind::Assumed | Kind::Certain => place_in_package(folder, parent),
        }
    }

    /// A folder without an `__init__.py` that is in no project so far.
    fn place_outside_projects(&self, folder: &Path, parent: &Place) -> Place {
        if has_project_file(folder) {
            return parent.inner_root(folder);
        }
        let holds_top = self.top.starts_with(folder);
        // A run from within a namespace package does not make that package a root.
        if holds_top
            && is_identifier(peek::name_of(folder))
            && let Some(sample) = self.sample_of_unmarked_top()
            && sample.votes(folder, folder).sure() == Some(true)
        {
            return parent.inner_package(folder, Kind::Certain);
        }
        if folder == self.top || folder.ends_with("src") && !holds_top {
            return parent.inner_root(folder);
        }
        Place::new_root(folder, Kind::Outside)
    }

    fn sample_of_unmarked_top(&self) -> Option<&Sample> {
        let sample = self.unmarked_top.get_or_init(|| {
            let is_marked = self.top.ancestors().any(|folder| {
                has_project_file(folder)
                    || folder.join(".git").exists()
                    || Distribution::read(folder).is_some()
            });
            (!is_marked).then(|| Sample::take(&self.top))
        });
        sample.as_ref()
    }
}

fn place_of_distribution(folder: &Path, distribution: Distribution, parent: &Place) -> Place {
    let distribution = Arc::new(distribution);
    let mut parent = parent.clone();
    parent.distribution = Some(distribution.clone());
    if let Some(package) = distribution.name_of(folder) {
        return parent.inner_declared(folder, package);
    }
    // An `__init__.py` beside the metadata is a stray one, unless the imports use it.
    if folder::has_init(folder)
        && is_identifier(peek::name_of(folder))
        && Sample::take(folder).votes(folder, folder).sure() == Some(true)
    {
        return parent.inner_package(folder, Kind::Certain);
    }
    parent.inner_root(folder)
}

/// A folder with an `__init__.py`, whose parent is not known to be a package.
fn place_of_package(folder: &Path, parent: &Place) -> Place {
    let name = peek::name_of(folder);
    let can_be_imported = is_identifier(name.trim_end_matches("-stubs"));
    let may_be_stray = !can_be_imported
        || name == "src"
        || CONTAINERS.contains(&name)
        || has_project_file(folder)
        || folder.join(".git").exists();
    if !may_be_stray {
        return parent.inner_package(folder, Kind::Certain);
    }
    let is_project = folder.join("manage.py").is_file()
        || parent.kind == Kind::Outside && folder.join("pyproject.toml").is_file();
    if ask_imports(folder, parent).unwrap_or(can_be_imported && !is_project) {
        parent.inner_package(folder, Kind::Certain)
    } else {
        parent.inner_root(folder)
    }
}

/// A folder without an `__init__.py`, directly in an import root.
fn place_in_root(folder: &Path, parent: &Place) -> Place {
    if !is_identifier(peek::name_of(folder)) {
        return parent.inner_root(folder);
    }
    if parent.distribution.as_ref().is_some_and(|distribution| distribution.finds(folder)) {
        return parent.inner_package(folder, Kind::Certain);
    }
    match ask_imports(folder, parent) {
        Some(true) => parent.inner_package(folder, Kind::Certain),
        Some(false) => parent.inner_root(folder),
        None if looks_like_root(folder) => parent.inner_root(folder),
        None => parent.inner_package(folder, Kind::Assumed),
    }
}

/// A folder without an `__init__.py`, within a package.
fn place_in_package(folder: &Path, parent: &Place) -> Place {
    let is_assumed = parent.kind == Kind::Assumed;
    if is_assumed && !is_identifier(peek::name_of(folder)) {
        return parent.inner_root(folder);
    }
    let may_be_root = has_project_file(folder) || is_assumed && folder.ends_with("src");
    if may_be_root && !ask_imports(folder, parent).unwrap_or(!is_assumed) {
        return parent.inner_root(folder);
    }
    parent.inner_package(folder, parent.kind)
}

/// Whether `folder` is a package, if its own imports or its distribution's name say.
fn ask_imports(folder: &Path, parent: &Place) -> Option<bool> {
    let depth = parent.package.split_terminator('.').count();
    let top_package = folder.ancestors().nth(depth).unwrap_or(folder);
    let votes = Sample::take(folder).votes(folder, top_package);
    if let Some(is_package) = votes.sure() {
        return Some(is_package);
    }
    let name = peek::name_of(folder);
    let is_namesake = parent.distribution.as_ref().is_some_and(|d| d.is_named_after(name));
    if is_namesake && !looks_like_root(folder) {
        return Some(true);
    }
    votes.unsure()
}

fn has_project_file(folder: &Path) -> bool {
    PROJECT_FILES.iter().any(|name| folder.join(name).is_file())
}

/// Whether `folder` is laid out as import roots usually are.
fn looks_like_root(folder: &Path) -> bool {
    let name = peek::name_of(folder);
    if name == "src" || has_project_file(folder) || folder::has_init(&folder.join(name)) {
        return true;
    }
    CONTAINERS.contains(&name)
        && Contents::of(folder).folders.iter().any(|inner| folder::has_init(&folder.join(inner)))
}
