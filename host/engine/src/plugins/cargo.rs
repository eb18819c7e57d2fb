//! Builds a plugin's crate into its library, when that is stale.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, fs, io};

use serde::Deserialize;

use super::stamp::Stamp;

/// Why a crate gave no library.
#[derive(Debug, thiserror::Error)]
pub(super) enum BuildError {
    #[error(
        "it is a crate, and cargo could not be started to build it: {0}\n  install Rust \
         (https://rustup.rs), or name a built library or an installed wheel"
    )]
    NoCargo(io::Error),
    #[error("{0} is a workspace, not a crate\n  name the folder of the plugin's own crate")]
    Workspace(PathBuf),
    #[error("{0} builds no plugin library\n  add `crate-type = [\"cdylib\"]` under `[lib]`")]
    NoCdylib(PathBuf),
    #[error("cargo could not build {0}\n  mend the errors that it printed, and run again")]
    Failed(PathBuf),
}

/// The part that we need of cargo's message for each crate it has built or found fresh.
#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    manifest_path: PathBuf,
    filenames: Vec<PathBuf>,
}

/// The up-to-date library of the crate in `folder`.
pub(super) fn library(folder: &Path) -> Result<PathBuf, BuildError> {
    let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.into());
    // The user meant it from our working folder, and cargo runs in the crate's.
    let target = env::var_os("CARGO_TARGET_DIR").and_then(|path| std::path::absolute(path).ok());
    let stamp = Stamp::place(&folder, target.as_deref());
    refresh(&folder, target.as_deref(), stamp.as_deref())
}

fn refresh(
    folder: &Path,
    target: Option<&Path>,
    stamp: Option<&Path>,
) -> Result<PathBuf, BuildError> {
    if let Some(library) = stamp.and_then(Stamp::fresh_library) {
        return Ok(library);
    }
    let manifest = folder.join("Cargo.toml");
    check_manifest(&manifest)?;
    let start = SystemTime::now();
    let artifacts = build(folder, target)?;
    let real = |path: &Path| fs::canonicalize(path).ok();
    let library = artifacts
        .iter()
        .filter(|artifact| real(&artifact.manifest_path) == real(&manifest))
        .flat_map(|artifact| &artifact.filenames)
        .find(|file| file.extension().is_some_and(|end| end == DLL_EXTENSION))
        .ok_or(BuildError::NoCdylib(manifest.clone()))?;
    let local = artifacts.iter().filter(|artifact| artifact.package_id.contains("path+file:"));
    let packages: Vec<_> = local.map(|a| a.manifest_path.with_file_name("")).collect();
    if let Some((place, stamp)) = stamp.zip(Stamp::of(library, &packages, start)) {
        stamp.save(place);
    }
    Ok(library.clone())
}

/// Refuses what cannot be a plugin before a long build. A broken manifest is for cargo to explain.
fn check_manifest(path: &Path) -> Result<(), BuildError> {
    let text = fs::read_to_string(path).ok();
    let Some(manifest) = text.and_then(|text| text.parse::<toml::Table>().ok()) else {
        return Ok(());
    };
    if manifest.contains_key("workspace") && !manifest.contains_key("package") {
        return Err(BuildError::Workspace(path.into()));
    }
    let lib = manifest.get("lib");
    let types = lib.and_then(|lib| lib.get("crate-type").or(lib.get("crate_type"))?.as_array());
    if types.is_some_and(|types| types.contains(&"cdylib".into())) {
        Ok(())
    } else {
        Err(BuildError::NoCdylib(path.into()))
    }
}

/// Runs cargo, whose own lock makes concurrent runs take turns.
fn build(folder: &Path, target: Option<&Path>) -> Result<Vec<Artifact>, BuildError> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo
        .args(["build", "--release", "--lib", "--message-format=json-render-diagnostics"])
        // From here cargo finds the crate's own configuration and toolchain.
        .current_dir(folder)
        .envs(target.map(|target| ("CARGO_TARGET_DIR", target)))
        .stdin(Stdio::null())
        .stderr(Stdio::inherit());
    // Under `cargo run` these describe us, and would rerun the build scripts that watch them.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(&name);
        }
    }
    let output = cargo.output().map_err(BuildError::NoCargo)?;
    if !output.status.success() {
        return Err(BuildError::Failed(folder.into()));
    }
    let lines = output.stdout.split(|&byte| byte == b'\n');
    Ok(lines.filter_map(|line| serde_json::from_slice(line).ok()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    const PACKAGE: &str = "[package]\nedition = '2024'\nname = ";

    #[test]
    fn a_stamp_holds_until_anything_that_the_build_read_changes() {
        let tree = Scratch::new("");
        let files = [
            ("my ws/Cargo.toml", "[workspace]\nresolver = '3'\nmembers = ['a', 'b']".into()),
            (
                "my ws/a/Cargo.toml",
                format!(
                    "{PACKAGE}'a'\n[lib]\ncrate-type = ['cdylib']\n[dependencies]\nb.path = '../b'"
                ),
            ),
            ("my ws/a/src/lib.rs", "pub use b::TEXT;".into()),
            ("my ws/b/Cargo.toml", format!("{PACKAGE}'b'")),
            ("my ws/b/src/lib.rs", "pub const TEXT: &str = include_str!(\"text\");".into()),
            ("my ws/b/src/text", String::new()),
        ];
        for (path, text) in &files {
            tree.write(path, text);
        }
        let (target, stamp) = (tree.join("out"), tree.join("cache/stamp"));
        let refreshed = || refresh(&tree.join("my ws/a"), Some(&target), Some(&stamp));
        let library = refreshed().unwrap();
        assert!(library.starts_with(&target));
        for (path, text) in &files {
            assert_eq!(Stamp::fresh_library(&stamp).as_ref(), Some(&library));
            tree.write(path, &format!("{text}\n"));
            assert_eq!(Stamp::fresh_library(&stamp), None, "{path}");
            refreshed().unwrap();
        }
        fs::remove_file(&library).unwrap();
        assert!(refreshed().unwrap().is_file());
        tree.write("my ws/a/src/lib.rs", "compile_error!(\"this error is expected\");");
        assert!(matches!(refreshed(), Err(BuildError::Failed(_))));
    }

    #[test]
    fn what_cannot_be_a_plugin_is_not_built() {
        let tree = Scratch::new("");
        tree.write("Cargo.toml", "[workspace]");
        assert!(matches!(library(&tree), Err(BuildError::Workspace(_))));
        tree.write("Cargo.toml", &format!("{PACKAGE}'a'"));
        assert!(matches!(library(&tree), Err(BuildError::NoCdylib(_))));
    }
}
