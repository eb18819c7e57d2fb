//! Remembers what a crate's library was built from, so that a fresh one needs no run of cargo.
//!
//! Only cargo knows where a crate's target folder is, so stamps are kept in the user's cache.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use serde::{Deserialize, Serialize};

/// A library, and the state of each file that went into it or would if it existed.
#[derive(Deserialize, Serialize)]
pub(super) struct Stamp {
    library: PathBuf,
    files: Vec<(PathBuf, State)>,
}

/// When a file was last changed, and its size, if it exists.
pub type State = Option<(SystemTime, u64)>;

pub fn state(path: &Path) -> State {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Stamp {
    /// Where the stamp of the crate in `folder` is kept, for builds under today's environment.
    pub(super) fn place(folder: &Path, target: Option<&Path>) -> Option<PathBuf> {
        let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].iter().filter_map(env::var_os);
        let cache = named.map(PathBuf::from).find(|cache| cache.is_absolute());
        let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?;
        let steering =
            ["CARGO_BUILD_", "CARGO_ENCODED_", "CARGO_PROFILE_", "CARGO_TARGET_", "RUSTFLAGS"];
        let mut settings: Vec<_> = env::vars_os()
            .filter(|(name, _)| steering.iter().any(|s| name.to_string_lossy().starts_with(s)))
            .collect();
        settings.sort();
        let key = format!("{folder:?} {target:?} {settings:?}");
        Some(cache.join("prose/crates").join(super::locate::hex_digest(key.as_bytes())))
    }

    /// The library of the stamp at `place`, if nothing has changed since.
    pub(super) fn fresh_library(place: &Path) -> Option<PathBuf> {
        let stamp: Self = serde_json::from_slice(&fs::read(place).ok()?).ok()?;
        let fresh = stamp.files.iter().all(|(path, then)| state(path) == *then);
        fresh.then_some(stamp.library)
    }

    /// The stamp of a build of the local `packages` that began at `start`, if it can be trusted.
    pub(super) fn of(library: &Path, packages: &[PathBuf], start: SystemTime) -> Option<Self> {
        let mut paths = built_from(library)?;
        // A build script may watch a whole folder.
        for folder in paths.clone().iter().filter(|path| path.is_dir()) {
            let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build();
            paths.extend(walk.flatten().map(ignore::DirEntry::into_path));
        }
        paths.push(library.into());
        paths.extend(packages.iter().map(|package| package.join("build.rs")));
        for folder in packages.iter().flat_map(|package| package.ancestors()) {
            let names = ["Cargo.toml", "Cargo.lock", ".cargo/config.toml", ".cargo/config"];
            let names = names.into_iter().chain(["rust-toolchain.toml", "rust-toolchain"]);
            paths.extend(names.map(|name| folder.join(name)));
        }
        paths.sort();
        paths.dedup();
        let files: Vec<_> = paths.into_iter().map(|path| (path.clone(), state(&path))).collect();
        // A file saved during the build may not be in the library, unless cargo wrote it.
        let output = library.parent()?;
        let raced = files.iter().any(|(path, state)| {
            state.is_some_and(|(modified, _)| modified > start)
                && !path.starts_with(output)
                && !path.ends_with("Cargo.lock")
        });
        (!raced).then(|| Self { library: library.into(), files })
    }

    /// Saves the stamp if it can: without one, the next run merely asks cargo.
    pub(super) fn save(&self, place: &Path) -> Option<()> {
        fs::create_dir_all(place.parent()?).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(place.parent()?).ok()?;
        file.write_all(&serde_json::to_vec(self).ok()?).ok()?;
        file.persist(place).ok().map(drop)
    }
}

/// The paths in a library's dep-info file, `library: source source…`, if all of them can be found.
pub fn built_from(library: &Path) -> Option<Vec<PathBuf>> {
    let dep_info = fs::read_to_string(library.with_extension("d")).ok()?;
    let rule = dep_info.lines().next()?.replace("\\ ", "\0");
    let paths = rule.split(' ').skip(1).map(|path| PathBuf::from(path.replace('\0', " ")));
    paths.map(|path| (path.is_absolute() && path.exists()).then_some(path)).collect()
}
