//! Finds the Python files under the paths of the command line.
//!
//! One listing of a folder tells whether it is a repository, an environment or has a `.gitignore`,
//! so the walk makes no system call but that listing and one `stat` for each file that it takes.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::gitignore::{self, Ignores};

/// Folders that belong to tools.
pub const SKIPPED: &[&str] = &[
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

/// A file to check.
#[derive(Debug)]
pub struct Found {
    pub path: PathBuf,
    pub size: u64,
}

/// A path that could not be walked.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct WalkError {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// The files under `paths` and the paths that failed, each sorted by path as a string.
///
/// A named path is taken whatever its name or `.gitignore` says; only `exclude` can drop it. Links
/// to folders are followed only when named.
pub fn walk(
    paths: &[PathBuf],
    exclude: &(dyn Fn(&Path) -> bool + Sync),
) -> (Vec<Found>, Vec<WalkError>) {
    let mut harvest = Harvest::default();
    let mut folders = Vec::new();
    for given in paths {
        let path: PathBuf = given.components().filter(|c| *c != Component::CurDir).collect();
        if path.as_os_str().is_empty() || !exclude(&path) {
            match harvest.named(given, &path) {
                Ok(folder) => folders.extend(folder),
                Err(cause) => harvest.fail(path, cause),
            }
        }
    }
    if !folders.is_empty() {
        let queue = Queue { state: Mutex::new((folders, 0)), changed: Condvar::new() };
        let cores = thread::available_parallelism().map_or(1, |cores| cores.get().min(8));
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, || queue.drain(exclude));
            let others: Vec<_> = (1..cores).flat_map(spawn).collect();
            harvest.merge(queue.drain(exclude));
            for other in others {
                harvest.merge(other.join().unwrap_or_else(|p| std::panic::resume_unwind(p)));
            }
        });
    }
    let leads_to_excluded = |link: &Path| fs::canonicalize(link).is_ok_and(|real| exclude(&real));
    harvest.routes.retain(|route| !(route.is_link && leads_to_excluded(&route.found.path)));
    harvest.finish()
}

struct Folder {
    /// As the user would write it: empty for the working folder.
    shown: PathBuf,
    real: PathBuf,
    ignores: Ignores,
    named: bool,
}

/// The folders still to list, and how many are being listed.
struct Queue {
    state: Mutex<(Vec<Folder>, usize)>,
    changed: Condvar,
}

impl Queue {
    fn drain(&self, exclude: &dyn Fn(&Path) -> bool) -> Harvest {
        let lock = || self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut harvest = Harvest::default();
        let mut found = Vec::new();
        let mut state = lock();
        loop {
            if let Some(mut folder) = state.0.pop() {
                state.1 += 1;
                drop(state);
                if let Err(cause) = harvest.list(&mut folder, exclude, &mut found) {
                    harvest.fail(folder.shown, cause);
                }
                state = lock();
                state.1 -= 1;
                // Threads wait only on an empty queue, and a wake-up is a system call.
                if state.0.is_empty() {
                    self.changed.notify_all();
                }
                state.0.append(&mut found);
            } else if state.1 == 0 {
                return harvest;
            } else {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
    }
}

/// One way to reach a file.
struct Route {
    found: Found,
    identity: Identity,
    is_link: bool,
}

#[derive(Default)]
struct Harvest {
    routes: Vec<Route>,
    errors: Vec<WalkError>,
}

impl Harvest {
    /// Takes a named file, or returns a named folder.
    fn named(&mut self, given: &Path, shown: &Path) -> io::Result<Option<Folder>> {
        let metadata = fs::metadata(given)?;
        if metadata.is_file() {
            self.take(shown.into(), &metadata, given.is_symlink());
            return Ok(None);
        }
        if !metadata.is_dir() {
            return Err(io::Error::other("not a regular file; to read a stream, use --stdin"));
        }
        let real = fs::canonicalize(given)?;
        let ignores = Ignores::above(&real);
        Ok(Some(Folder { shown: shown.into(), real, ignores, named: true }))
    }

    fn list(
        &mut self,
        folder: &mut Folder,
        exclude: &dyn Fn(&Path) -> bool,
        below: &mut Vec<Folder>,
    ) -> io::Result<()> {
        let Folder { shown, real, ignores, named } = folder;
        // The shown path is the shorter one to resolve.
        let place = if shown.as_os_str().is_empty() { &real } else { &shown };
        let entries = fs::read_dir(place)?
            .map(|entry| entry.map(|entry| (entry.file_name(), entry)))
            .collect::<io::Result<Vec<_>>>()?;
        let holds = |wanted: &str| entries.iter().any(|(name, _)| name == wanted);
        let is_environment = holds("pyvenv.cfg")
            || holds("conda-meta")
            || real.ends_with("venv") && !holds("__init__.py") && !holds("__init__.pyi");
        if is_environment && !*named {
            return Ok(());
        }
        if holds(".git") {
            ignores.enter_repository(real);
        }
        gitignore::NAMES.iter().filter(|name| holds(name)).for_each(|name| ignores.add(real, name));
        for (name, entry) in &entries {
            let kind = entry.file_type();
            let is_folder = kind.as_ref().is_ok_and(|kind| kind.is_dir());
            let wanted =
                if is_folder { !SKIPPED.iter().any(|s| name == s) } else { is_python(name) };
            if !wanted || ignores.hide(real, name.as_ref(), is_folder) {
                continue;
            }
            let path = shown.join(name);
            if exclude(&path) {
                continue;
            }
            if is_folder {
                let (real, ignores) = (real.join(name), ignores.clone());
                below.push(Folder { shown: path, real, ignores, named: false });
                continue;
            }
            let is_link = kind.is_ok_and(|kind| kind.is_symlink());
            match if is_link { fs::metadata(&path) } else { entry.metadata() } {
                Ok(metadata) if metadata.is_file() => self.take(path, &metadata, is_link),
                Ok(_) => {}
                Err(cause) => self.fail(path, cause),
            }
        }
        Ok(())
    }

    fn take(&mut self, path: PathBuf, metadata: &Metadata, is_link: bool) {
        let identity = identity(&path, metadata);
        let found = Found { path, size: metadata.len() };
        self.routes.push(Route { found, identity, is_link });
    }

    fn fail(&mut self, path: PathBuf, cause: io::Error) {
        let path = if path.as_os_str().is_empty() { ".".into() } else { path };
        self.errors.push(WalkError { path, cause });
    }

    fn merge(&mut self, other: Self) {
        self.routes.extend(other.routes);
        self.errors.extend(other.errors);
    }

    /// Of the routes to one file, keeps the first that is no link, or else the first.
    fn finish(mut self) -> (Vec<Found>, Vec<WalkError>) {
        let order = |a: &Path, b: &Path| a.as_os_str().cmp(b.as_os_str());
        self.routes.sort_unstable_by(|a, b| {
            a.is_link.cmp(&b.is_link).then_with(|| order(&a.found.path, &b.found.path))
        });
        let mut seen = HashSet::with_capacity(self.routes.len());
        let firsts =
            self.routes.into_iter().filter_map(|r| seen.insert(r.identity).then_some(r.found));
        let mut files: Vec<_> = firsts.collect();
        files.sort_by(|a, b| order(&a.path, &b.path));
        self.errors.sort_by(|a, b| order(&a.path, &b.path));
        self.errors.dedup_by(|a, b| a.path == b.path);
        (files, self.errors)
    }
}

pub fn is_python(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    // Emacs marks a file that is being edited with a dangling link, `.#name.py`, and macOS keeps
    // attributes in a binary `._name.py` on other file systems.
    [&b".py"[..], b".pyi", b".pyw"].iter().any(|end| name.ends_with(end))
        && !matches!(name, [b'.', b'#' | b'_', ..])
}

#[cfg(unix)]
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(_: &Path, metadata: &Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(not(unix))]
fn identity(path: &Path, _: &Metadata) -> Identity {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    /// The files and the failed paths, with anything called `skip` excluded.
    fn walked(tree: &Scratch, paths: &[&str]) -> (String, String) {
        let paths: Vec<_> = paths.iter().map(|path| tree.join(path)).collect();
        let (files, errors) = walk(&paths, &|path| path.file_stem() == Some("skip".as_ref()));
        let short = |path: &Path| path.strip_prefix(&**tree).unwrap().display().to_string();
        let files: Vec<_> = files.iter().map(|file| short(&file.path)).collect();
        let errors: Vec<_> = errors.iter().map(|error| short(&error.path)).collect();
        (files.join(" ").replace('\\', "/"), errors.join(" "))
    }

    #[test]
    fn python_files_and_named_files_come_sorted_as_strings() {
        let tree = Scratch::new("a/b.py a.py a-b.pyi .c/d.pyw e.txt tool f.py/g.py .#a.py");
        let (files, errors) = walked(&tree, &["tool", ".", "./a", "gone.py"]);
        assert_eq!(files, ".c/d.pyw a-b.pyi a.py a/b.py f.py/g.py tool");
        assert_eq!(errors, "gone.py");
    }

    #[test]
    fn the_working_folder_is_not_spelled_out() {
        let (files, _) = walk(&["./Cargo.toml".into()], &|_| false);
        assert_eq!(files[0].path.as_os_str(), "Cargo.toml");
        assert_eq!(files[0].size, fs::metadata("Cargo.toml").unwrap().len());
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
        assert_eq!(walked(&tree, &["a", "r/s", "x.py"]).0, "a/y.py r/s/x.py x.py");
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
