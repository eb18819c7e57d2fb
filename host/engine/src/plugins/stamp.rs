//! Remembers what a crate's library was built from, so that a fresh one needs no run of cargo.
//!
//! Only cargo knows where a crate's target folder is, so stamps are kept in the user's cache.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The files that steer a build from its package's folder, or from any folder above that.
const SETTINGS_FILES: [&str; 6] = [
    "Cargo.toml",
    "Cargo.lock",
    ".cargo/config.toml",
    ".cargo/config",
    "rust-toolchain.toml",
    "rust-toolchain",
];

/// How the names of the variables start that steer every build.
const SETTINGS_VARIABLES: [&str; 5] =
    ["CARGO_BUILD_", "CARGO_ENCODED_", "CARGO_PROFILE_", "CARGO_TARGET_", "RUSTFLAGS"];

/// When a file was last changed, and its size, if it exists.
pub type State = Option<(SystemTime, u64)>;

/// What a build depends on, beside the sources that cargo lists for its library.
#[derive(Default)]
pub(super) struct Inputs {
    /// The folders of the packages that come from a path.
    pub packages: Vec<PathBuf>,
    /// Those whose build script may have read any of their files.
    pub whole_packages: Vec<PathBuf>,
    /// The variables that build scripts watch.
    pub variables: Vec<String>,
}

/// A library, and the state of all that went into it or would if it existed.
#[derive(Deserialize, Serialize)]
pub(super) struct Stamp {
    library: PathBuf,
    library_state: State,
    /// The files that the compiler read.
    sources: Vec<(PathBuf, State)>,
    other_files: Vec<(PathBuf, State)>,
    variables: Vec<(String, Option<OsString>)>,
}

impl Stamp {
    /// Where the stamp of the crate in `folder` is kept, for builds under today's environment.
    pub(super) fn place(folder: &Path, target: Option<&Path>) -> Option<PathBuf> {
        let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].iter().filter_map(env::var_os);
        let cache = named.map(PathBuf::from).find(|cache| cache.is_absolute());
        let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?;
        let mut settings: Vec<_> = env::vars_os().collect();
        settings.retain(|(name, _)| {
            SETTINGS_VARIABLES.iter().any(|start| name.to_string_lossy().starts_with(start))
        });
        settings.sort();
        let key = format!("{} {folder:?} {target:?} {settings:?}", env!("CARGO_PKG_VERSION"));
        Some(cache.join("prose/crates").join(hex_digest(key.as_bytes())))
    }

    /// The stamp of a build that began at `start`, if it can be trusted.
    pub(super) fn new(library: &Path, inputs: &Inputs, start: SystemTime) -> Option<Self> {
        let mut sources = built_from(library)?;
        let mut other_files = Vec::new();
        // A build script may watch a whole folder.
        let watched: Vec<_> = sources.extract_if(.., |path| path.is_dir()).collect();
        for folder in watched.iter().chain(&inputs.whole_packages) {
            other_files.extend(files_in(folder));
        }
        for package in &inputs.packages {
            other_files.push(package.join("build.rs"));
            for folder in package.ancestors() {
                other_files.extend(SETTINGS_FILES.map(|name| folder.join(name)));
            }
        }
        let output = library.parent()?;
        if sources.iter().chain(&other_files).any(|path| is_saved_since(path, start, output)) {
            return None;
        }
        Some(Self {
            library: library.into(),
            library_state: state(library),
            sources: with_states(sources),
            other_files: with_states(other_files),
            variables: inputs.variables.iter().map(|n| (n.clone(), env::var_os(n))).collect(),
        })
    }

    pub(super) fn read(place: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(place).ok()?).ok()
    }

    /// Saves the stamp if it can: without one, the next run merely asks cargo.
    pub(super) fn save(&self, place: &Path) -> Option<()> {
        fs::create_dir_all(place.parent()?).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(place.parent()?).ok()?;
        file.write_all(&serde_json::to_vec(self).ok()?).ok()?;
        file.persist(place).ok().map(drop)
    }

    pub(super) fn library(&self) -> &Path {
        &self.library
    }

    /// Whether nothing has changed since the build.
    pub(super) fn is_fresh(&self) -> bool {
        state(&self.library) == self.library_state
            && are_unchanged(&self.sources)
            && are_unchanged(&self.other_files)
            && self.variables.iter().all(|(name, value)| env::var_os(name) == *value)
    }

    /// Whether a source has changed, and nobody has built the library since.
    pub(super) fn is_older_than_its_sources(&self) -> bool {
        state(&self.library) == self.library_state && !are_unchanged(&self.sources)
    }
}

pub fn state(path: &Path) -> State {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn with_states(mut paths: Vec<PathBuf>) -> Vec<(PathBuf, State)> {
    paths.sort();
    paths.dedup();
    paths.into_iter().map(|path| (path.clone(), state(&path))).collect()
}

fn are_unchanged(files: &[(PathBuf, State)]) -> bool {
    files.iter().all(|(path, then)| state(path) == *then)
}

/// A file that was saved during a build may not be in its library, unless cargo wrote that file.
fn is_saved_since(path: &Path, start: SystemTime, output: &Path) -> bool {
    let is_newer = state(path).is_some_and(|(modified, _)| modified > start);
    is_newer && path.is_file() && !path.starts_with(output) && !path.ends_with("Cargo.lock")
}

/// The files and folders in and below `folder`, but for git's, caches and Python environments.
pub(super) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut walk = ignore::WalkBuilder::new(folder);
    walk.standard_filters(false).follow_links(true).filter_entry(|entry| {
        let path = entry.path();
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        let marks = ["CACHEDIR.TAG", "pyvenv.cfg"];
        let is_made_by_tools = is_folder && marks.iter().any(|mark| path.join(mark).exists());
        !is_made_by_tools && !path.ends_with(".git")
    });
    walk.build().flatten().map(ignore::DirEntry::into_path).collect()
}

/// The paths in a library's dep-info file, `library: source source…`, if all of them can be found.
pub fn built_from(library: &Path) -> Option<Vec<PathBuf>> {
    let dep_info = fs::read_to_string(library.with_extension("d")).ok()?;
    // A space within a path is written `\ `.
    let rule = dep_info.lines().next()?.replace("\\ ", "\0");
    let mut paths = Vec::new();
    for word in rule.split(' ').skip(1) {
        let path = PathBuf::from(word.replace('\0', " "));
        if !path.is_absolute() || !path.exists() {
            return None;
        }
        paths.push(path);
    }
    Some(paths)
}

pub(super) fn hex_digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
