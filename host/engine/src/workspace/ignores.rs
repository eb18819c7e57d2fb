//! The ignore files that bear on one folder.

use ignore::gitignore::{Gitignore, GitignoreBuilder, gitconfig_excludes_path};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The names of a folder's ignore files. The later one wins.
pub(super) const IGNORE_FILES: [&str; 2] = [".gitignore", ".ignore"];

/// All paths are absolute.
#[derive(Clone, Default)]
pub(super) struct Ignores {
    /// Outermost first.
    files: Vec<Arc<Gitignore>>,
    pub is_in_repository: bool,
}

impl Ignores {
    /// The files in the folders above `folder` that count for it.
    ///
    /// They count up to the top of its repository. Outside one, they count up to `configured`, the
    /// folder of its configuration.
    pub fn above(folder: &Path, configured: Option<&Path>) -> Self {
        let mut ignores = Self::default();
        let repository = folder.ancestors().find(|above| is_repository(above));
        let Some(top) = repository.or(configured) else { return ignores };
        if top == folder || !folder.starts_with(top) {
            return ignores;
        }
        if repository.is_some() {
            ignores.enter_repository(top);
        }
        let above = folder.ancestors().skip(1);
        let folders: Vec<_> = above.take_while(|above| above.starts_with(top)).collect();
        for folder in folders.into_iter().rev() {
            for name in IGNORE_FILES {
                ignores.add(folder, &folder.join(name));
            }
        }
        ignores
    }

    /// Starts afresh at the top of a repository.
    pub fn enter_repository(&mut self, top: &Path) {
        self.files.clear();
        self.is_in_repository = true;
        let git_folder = shared_git_folder(top);
        if let Some(users) = configured_excludes(top, &git_folder).or_else(gitconfig_excludes_path)
        {
            self.add(top, &users);
        }
        self.add(top, &git_folder.join("info/exclude"));
    }

    /// Adds the patterns of `file`, which count from `folder`. Like git, it passes over what is amiss.
    pub fn add(&mut self, folder: &Path, file: &Path) {
        let Some(text) = read_regular_file(file) else { return };
        let mut builder = GitignoreBuilder::new(folder);
        for line in text.trim_start_matches('\u{feff}').lines() {
            let _ = builder.add_line(None, line);
        }
        if let Ok(patterns) = builder.build()
            && !patterns.is_empty()
        {
            self.files.push(Arc::new(patterns));
        }
    }

    /// Whether the entry `name` of `folder` is ignored.
    pub fn hide(&self, folder: &Path, name: &Path, is_folder: bool) -> bool {
        if self.files.is_empty() {
            return false;
        }
        let path = folder.join(name);
        for file in self.files.iter().rev() {
            let verdict = file.matched(&path, is_folder);
            if !verdict.is_none() {
                return verdict.is_ignore();
            }
        }
        false
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The folder with a repository's `config` and `info`. In a linked worktree or a submodule, `.git`
/// is a file that leads there.
fn shared_git_folder(top: &Path) -> PathBuf {
    let git = top.join(".git");
    let Some(pointer) = read_regular_file(&git) else { return git };
    let own = top.join(pointer.trim_start_matches("gitdir:").trim());
    match read_regular_file(&own.join("commondir")) {
        Some(shared) => own.join(shared.trim()),
        None => own,
    }
}

/// The repository's own `core.excludesFile`, which takes the place of the user's.
fn configured_excludes(top: &Path, git_folder: &Path) -> Option<PathBuf> {
    let config = read_regular_file(&git_folder.join("config"))?;
    for line in config.lines().rev() {
        let Some((key, value)) = line.split_once('=') else { continue };
        if key.trim().eq_ignore_ascii_case("excludesfile") {
            let value = value.trim().trim_matches('"');
            return match value.strip_prefix("~/") {
                Some(from_home) => Some(std::env::home_dir()?.join(from_home)),
                None => Some(top.join(value)),
            };
        }
    }
    None
}

/// Reading a pipe or a device might never end.
fn read_regular_file(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    Some(String::from_utf8_lossy(&fs::read(path).ok()?).into_owned())
}
