//! Finds the Python files under the paths of the command line.
//!
//! One listing of a folder tells whether it is a repository or an environment, and whether it has a
//! `.gitignore` or a configuration. So the walk makes few system calls beside that listing and one
//! `stat` for each file that it takes.

use super::config_file::{CONFIG_FILES, ConfigurationError};
use super::configuration::{Configuration, Place};
use super::entries::{Entries, Entry, Kind};
use super::folder::{Folder, join};
use super::ignores::{IGNORE_FILES, Ignores};
use super::languages::{is_foreign, is_notebook, is_python};
use super::listing::{Listing, SourceFile};
use super::modules::module_name;
use super::queue::Queue;
use super::scopes::{Scope, Scopes};
use crate::files::{FileState, resolve_links};
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{io, thread};

/// Folders that belong to tools.
pub const TOOL_FOLDERS: &[&str] = &[
    ".bzr",
    ".direnv",
    ".eggs",
    ".git",
    ".hg",
    ".ipynb_checkpoints",
    ".jj",
    ".mypy_cache",
    ".nox",
    ".pants.d",
    ".pixi",
    ".pyenv",
    ".pytest_cache",
    ".pytype",
    ".ruff_cache",
    ".svn",
    ".tox",
    ".venv",
    "__pycache__",
    "__pypackages__",
    "node_modules",
    "site-packages",
];

const MOST_THREADS: usize = 8;

/// The files under `paths`.
///
/// A named path is taken whatever an ignore file says; only `exclude` can drop it. Links to folders
/// are followed only when named.
pub(super) fn walk(paths: &[PathBuf], scopes: &Scopes) -> Result<Listing, ConfigurationError> {
    let mut walker = Walker::new(scopes);
    let mut folders = Vec::new();
    for path in paths {
        walker.take_named(path, &mut folders)?;
    }
    let mut walkers = vec![walker];
    if !folders.is_empty() {
        walkers.extend(walk_on_all_cores(folders, scopes));
    }

    let mut listing = Listing::default();
    let mut bad_configurations = Vec::new();
    for walker in walkers {
        listing.merge(walker.listing);
        bad_configurations.extend(walker.bad_configurations);
    }
    // Which thread met which error must not decide the message.
    if let Some(error) = bad_configurations.into_iter().min_by_key(ToString::to_string) {
        return Err(error);
    }
    listing.sort();
    Ok(listing)
}

fn walk_on_all_cores(folders: Vec<Folder>, scopes: &Scopes) -> Vec<Walker<'_>> {
    let queue = Queue::new(folders);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for _ in 1..cores.min(MOST_THREADS) {
            // With fewer threads the walk is only slower.
            threads.extend(thread::Builder::new().spawn_scoped(scope, || drain(&queue, scopes)));
        }
        let mut walkers = vec![drain(&queue, scopes)];
        for thread in threads {
            walkers.push(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        walkers
    })
}

fn drain<'a>(queue: &Queue<Folder>, scopes: &'a Scopes) -> Walker<'a> {
    let mut walker = Walker::new(scopes);
    queue.drain(|folder, below| walker.visit(folder, below));
    // Merging sorted shares is quicker than sorting them all on one core.
    walker.listing.sort_files();
    walker
}

fn is_environment(folder: &Path, entries: &Entries) -> bool {
    if entries.has("pyvenv.cfg") || entries.has("conda-meta") {
        return true;
    }
    let is_called_venv = folder.file_name().is_some_and(|name| name == "venv");
    is_called_venv && !entries.has("__init__.py") && !entries.has("__init__.pyi")
}

/// One thread's share of the walk.
struct Walker<'a> {
    scopes: &'a Scopes,
    listing: Listing,
    bad_configurations: Vec<ConfigurationError>,
}

impl<'a> Walker<'a> {
    fn new(scopes: &'a Scopes) -> Self {
        Self { scopes, listing: Listing::default(), bad_configurations: Vec::new() }
    }

    fn take_named(
        &mut self,
        given: &Path,
        folders: &mut Vec<Folder>,
    ) -> Result<(), ConfigurationError> {
        let shown: PathBuf = given.components().filter(|part| *part != Component::CurDir).collect();
        let metadata = fs::metadata(given);
        if metadata.as_ref().is_ok_and(Metadata::is_dir) {
            match resolve_links(given) {
                Ok(real) => folders.extend(self.named_folder(shown, real)?),
                Err(cause) => self.listing.fail(shown, cause),
            }
            return Ok(());
        }

        let scope = self.scopes.of_file(&shown)?;
        let place = scope.configuration.place(&shown);
        if scope.configuration.excludes(&place.path) {
            return Ok(());
        }
        match metadata {
            Err(cause) => self.listing.fail(shown, cause),
            Ok(metadata) if !metadata.is_file() => {
                let cause = io::Error::other("not a regular file; to read a stream, use --stdin");
                self.listing.fail(shown, cause);
            }
            Ok(_) if is_foreign(given) => {
                self.listing.foreign.insert(shown);
            }
            Ok(metadata) => {
                self.take(shown, place, FileState::of(&metadata), given.is_symlink(), &scope)
            }
        }
        Ok(())
    }

    fn named_folder(
        &self,
        shown: PathBuf,
        real: PathBuf,
    ) -> Result<Option<Folder>, ConfigurationError> {
        let scope = self.scopes.of(&real)?;
        let configuration = &scope.configuration;
        let configured = configuration.file().map(|_| configuration.root.folder());
        let ignores = Ignores::above(&real, configured);
        let folder = Folder { is_named: true, ..Folder::new(shown, real, scope, ignores) };
        let is_working_folder = folder.shown.as_os_str().is_empty();
        Ok((is_working_folder || !folder.is_excluded()).then_some(folder))
    }

    fn visit(&mut self, mut folder: Folder, below: &mut Vec<Folder>) {
        // The shown path is the shorter one to resolve.
        let path = if folder.shown.as_os_str().is_empty() { &folder.real } else { &folder.shown };
        let entries = match Entries::read(path) {
            Ok(entries) => entries,
            Err(cause) => return self.listing.fail(folder.shown, cause),
        };
        let is_repository = entries.has(".git");
        if !folder.is_named {
            let is_nested_repository = is_repository && folder.ignores.is_in_repository;
            if is_nested_repository || is_environment(&folder.real, &entries) {
                return;
            }
            if CONFIG_FILES.iter().any(|name| entries.has(name)) {
                match self.scopes.of(&folder.real) {
                    Ok(scope) => {
                        folder = Folder::new(folder.shown, folder.real, scope, folder.ignores);
                    }
                    Err(error) => return self.bad_configurations.push(error),
                }
            }
        }
        if is_repository {
            folder.ignores.enter_repository(&folder.real);
        }
        for name in IGNORE_FILES {
            if entries.has(name) {
                folder.ignores.add(&folder.real, &folder.real.join(name));
            }
        }

        for entry in &entries.list {
            match entry.kind {
                Kind::Folder => below.extend(subfolder(&folder, &entry.name)),
                Kind::File | Kind::Link => self.visit_file(&folder, &entries, entry),
                Kind::Other => {}
            }
        }
    }

    fn visit_file(&mut self, folder: &Folder, entries: &Entries, entry: &Entry) {
        let name = entry.name.as_os_str();
        let configuration = &folder.scope.configuration;
        let is_usual = is_python(name);
        if !is_usual && !is_notebook(name) && !configuration.includes_any() {
            return;
        }
        let from_root = folder.path_from_root(name);
        if configuration.excludes(&from_root)
            || folder.ignores.hide(&folder.real, name.as_ref(), false)
        {
            return;
        }
        if !is_usual && !configuration.includes(&from_root) {
            self.listing.notebooks_passed_over += usize::from(is_notebook(name));
            return;
        }

        let path = join(&folder.shown, name);
        let state = match entries.file_state(name) {
            Ok(Some(state)) => state,
            Ok(None) => return,
            Err(cause) => return self.listing.fail(path, cause),
        };
        // `include = ["bin"]` means the Python scripts in it.
        if !is_usual && is_foreign(&path) {
            return;
        }
        let is_link = entry.kind == Kind::Link;
        let package =
            folder.package.get_or_init(|| configuration.modules().package(&folder.absolute));
        let module = module_name(package, name);
        self.take(path, Place { path: from_root, module }, state, is_link, &folder.scope);
    }

    fn take(
        &mut self,
        path: PathBuf,
        place: Place,
        state: FileState,
        is_link: bool,
        scope: &Scope,
    ) {
        if is_link && leads_to_excluded_file(&path, &scope.configuration) {
            return;
        }
        self.listing.unread.extend(scope.unread.iter().cloned());
        let configuration = Arc::clone(&scope.configuration);
        self.listing.files.push(SourceFile { path, state, place, configuration, is_link });
    }
}

fn subfolder(folder: &Folder, name: &OsStr) -> Option<Folder> {
    if TOOL_FOLDERS.iter().any(|tools| name == *tools) {
        return None;
    }
    if folder.ignores.hide(&folder.real, name.as_ref(), true) {
        return None;
    }
    let child = folder.child(name);
    (!child.is_excluded()).then_some(child)
}

fn leads_to_excluded_file(link: &Path, configuration: &Configuration) -> bool {
    resolve_links(link).is_ok_and(|real| configuration.excludes(&configuration.root.way_to(&real)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Root;
    use crate::scratch::Scratch;
    use crate::workspace::options::Options;

    /// The files and the failed paths, with anything called `skip` excluded.
    fn walked(tree: &Scratch, paths: &[&str]) -> (String, String) {
        let exclude = vec!["skip".to_owned(), "skip.py".to_owned()];
        let options = Options { exclude, isolated: true, ..Options::default() };
        let scopes = Scopes::new(options, Root::new(tree, tree)).unwrap();
        let paths: Vec<_> = paths.iter().map(|path| tree.join(path)).collect();
        let listing = walk(&paths, &scopes).unwrap();
        let files: Vec<_> = listing.files.iter().map(|file| file.place.path.clone()).collect();
        let errors: Vec<_> =
            listing.errors.iter().map(|error| scopes.start.relative(&error.path)).collect();
        (files.join(" "), errors.join(" "))
    }

    #[test]
    fn python_files_and_named_files_come_sorted_as_strings() {
        let tree = Scratch::new("a/b.py a.py a-b.pyi .c/d.pyw e.txt tool f.py/g.py .#a.py");
        let (files, errors) = walked(&tree, &["tool", ".", "./a", "gone.py"]);
        assert_eq!(files, ".c/d.pyw a-b.pyi a.py a/b.py f.py/g.py tool");
        assert_eq!(errors, "gone.py");
    }

    #[test]
    fn exclusion_holds_for_named_paths_too() {
        let tree = Scratch::new("skip/a.py skip.py b.py");
        assert_eq!(walked(&tree, &[".", "skip", "skip.py"]).0, "b.py");
    }

    #[test]
    fn environments_are_skipped_unless_named_but_a_package_called_venv_is_not() {
        let tree = Scratch::new(
            "e/pyvenv.cfg e/a.py c/conda-meta/h c/a.py venv/a.py .tox/a.py p/venv/__init__.py",
        );
        assert_eq!(walked(&tree, &["."]).0, "p/venv/__init__.py");
        assert_eq!(walked(&tree, &["e"]).0, "e/a.py");
    }

    #[test]
    fn gitignore_reaches_down_but_not_into_a_repository() {
        let tree = Scratch::new("x.py a/x.py a/y.py a/out/z.py b/x.py r/s/x.py r/s/w.py r/s/v.py");
        tree.write(".gitignore", "\u{feff}x.py\r\n[\r\n/a/out/\r\n");
        tree.write("b/.gitignore", "!x.py");
        tree.write("r/.git/info/exclude", "w.py");
        tree.write("r/.ignore", "v.py");
        assert_eq!(walked(&tree, &["."]).0, "a/y.py b/x.py r/s/x.py");
        assert_eq!(walked(&tree, &["r/s", "x.py"]).0, "r/s/x.py x.py");
    }

    #[test]
    fn an_ignore_file_above_the_walked_folder_counts_only_in_a_repository() {
        let tree = Scratch::new("a/x.py a/y.py");
        tree.write(".gitignore", "x.py");
        assert_eq!(walked(&tree, &["a"]).0, "a/x.py a/y.py");
        tree.write(".git/HEAD", "");
        assert_eq!(walked(&tree, &["a"]).0, "a/y.py");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_pipes_neither_repeat_nor_hang() {
        let tree = Scratch::new("real.py skip.py");
        for (link, target) in
            [("a.py", "real.py"), ("b.py", "skip.py"), ("up", "."), ("loop.py", "loop.py")]
        {
            std::os::unix::fs::symlink(target, tree.join(link)).unwrap();
        }
        fs::hard_link(tree.join("real.py"), tree.join("twin.py")).unwrap();
        let mut mkfifo = std::process::Command::new("mkfifo");
        mkfifo.args(["pipe.py", ".gitignore"]).current_dir(&*tree);
        assert!(mkfifo.status().unwrap().success());
        assert_eq!(walked(&tree, &[".", "up"]).0, "real.py");
        assert_eq!(walked(&tree, &["."]).1, "loop.py");
        assert_eq!(walked(&tree, &["a.py", "pipe.py"]), ("a.py".into(), "pipe.py".into()));
    }
}
