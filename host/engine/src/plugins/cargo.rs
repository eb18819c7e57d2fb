//! Builds a plugin's crate into its library, when that is stale.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, fs, io};

use serde::Deserialize;

use super::stamp::{self, Inputs, Stamp};
use crate::files::real_path;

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

/// What we need of `cargo metadata`.
#[derive(Deserialize)]
struct Metadata {
    workspace_root: PathBuf,
    target_directory: PathBuf,
    /// Where intermediate files go. An older cargo keeps them in the target folder.
    build_directory: Option<PathBuf>,
}

/// What we need of the messages of `cargo build`.
#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact {
        package_id: String,
        manifest_path: PathBuf,
        filenames: Vec<PathBuf>,
        fresh: bool,
    },
    BuildScriptExecuted {
        package_id: String,
        out_dir: PathBuf,
    },
}

/// What one run of `cargo build` has made.
#[derive(Default)]
struct Build {
    library: Option<PathBuf>,
    /// The id and folder of each package that comes from a path, and not from a registry.
    local_packages: Vec<(String, PathBuf)>,
    inputs: Inputs,
    compiled_anything: bool,
}

/// Runs cargo for one crate.
struct Cargo<'a> {
    folder: &'a Path,
    /// Where cargo is to build, if not where it would by itself.
    variables: Vec<(&'static str, PathBuf)>,
}

/// The up-to-date library of the crate in `folder`.
pub(super) fn library(folder: &Path) -> Result<PathBuf, BuildError> {
    let folder = real_path(folder);
    // The user meant it from our working folder, and cargo runs in the crate's.
    let target = env::var_os("CARGO_TARGET_DIR").and_then(|path| std::path::absolute(path).ok());
    let stamp_path = Stamp::place(&folder, target.as_deref());
    refresh(&folder, target.as_deref(), stamp_path.as_deref())
}

/// The files that a build of the crate in `folder` is sure to read, or may read through a script.
pub(super) fn inputs(folder: &Path) -> Vec<PathBuf> {
    let has_script = folder.join("build.rs").is_file();
    let mut paths = stamp::files_in(&if has_script { folder.into() } else { folder.join("src") });
    // The build itself writes to the crate's own folder, and to its lock file.
    paths.retain(|path| path != folder && !path.ends_with("Cargo.lock"));
    paths.push(folder.join("Cargo.toml"));
    paths
}

fn refresh(
    folder: &Path,
    target: Option<&Path>,
    stamp_path: Option<&Path>,
) -> Result<PathBuf, BuildError> {
    let old_stamp = stamp_path.and_then(Stamp::read);
    if let Some(stamp) = old_stamp.as_ref().filter(|stamp| stamp.is_fresh()) {
        return Ok(stamp.library().to_owned());
    }
    let manifest = folder.join("Cargo.toml");
    check_manifest(&manifest)?;
    let cargo = Cargo::new(folder, target)?;
    let has_new_sources = old_stamp.is_some_and(|stamp| stamp.is_older_than_its_sources());

    let start = SystemTime::now();
    let mut build = cargo.build()?;
    // Cargo takes a file that has been replaced by an older one for unchanged.
    if has_new_sources && !build.compiled_anything {
        cargo.clean(&build)?;
        build = cargo.build()?;
    }
    let library = build.library.ok_or(BuildError::NoCdylib(manifest))?;
    if let Some(path) = stamp_path
        && let Some(stamp) = Stamp::new(&library, &build.inputs, start)
    {
        stamp.save(path);
    }
    Ok(library)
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

impl<'a> Cargo<'a> {
    /// In a target folder that several checkouts share, cargo takes one's build for the other's.
    /// So each checkout gets a folder of its own in there.
    fn new(folder: &'a Path, target: Option<&Path>) -> Result<Self, BuildError> {
        let mut cargo = Self { folder, variables: Vec::new() };
        cargo.variables.extend(target.map(|target| ("CARGO_TARGET_DIR", target.to_owned())));
        let printed = cargo.run(&["metadata", "--no-deps", "--format-version=1"])?;
        let metadata: Metadata =
            serde_json::from_slice(&printed).map_err(|_| BuildError::Failed(folder.into()))?;

        let workspace = real_path(&metadata.workspace_root);
        let digest = stamp::hex_digest(workspace.as_os_str().as_encoded_bytes());
        let folders = [
            ("CARGO_TARGET_DIR", Some(metadata.target_directory)),
            ("CARGO_BUILD_BUILD_DIR", metadata.build_directory),
        ];
        for (variable, output) in folders {
            if let Some(output) = output.map(|output| real_path(&output))
                && output != workspace.join("target")
            {
                cargo.variables.push((variable, output.join("prose").join(&digest[..16])));
            }
        }
        Ok(cargo)
    }

    /// Cargo's own lock makes concurrent runs take turns.
    fn build(&self) -> Result<Build, BuildError> {
        let printed =
            self.run(&["build", "--release", "--lib", "--message-format=json-render-diagnostics"])?;
        let lines = printed.split(|&byte| byte == b'\n');
        let mut build = Build::default();
        for message in lines.filter_map(|line| serde_json::from_slice(line).ok()) {
            match message {
                Message::CompilerArtifact { package_id, manifest_path, mut filenames, fresh } => {
                    build.compiled_anything |= !fresh;
                    if !package_id.contains("path+file:") {
                        continue;
                    }
                    let package = manifest_path.with_file_name("");
                    filenames.retain(|file| file.extension().is_some_and(|e| e == DLL_EXTENSION));
                    if real_path(&package) == self.folder && !filenames.is_empty() {
                        build.library = filenames.into_iter().next();
                    }
                    build.inputs.packages.push(package.clone());
                    build.local_packages.push((package_id, package));
                }
                Message::BuildScriptExecuted { package_id, out_dir } => {
                    build.add_build_script(&package_id, &out_dir);
                }
            }
        }
        Ok(build)
    }

    fn clean(&self, build: &Build) -> Result<(), BuildError> {
        let mut arguments = vec!["clean", "--quiet", "--release"];
        for (id, _) in &build.local_packages {
            arguments.extend(["--package", package_name(id)]);
        }
        self.run(&arguments).map(drop)
    }

    /// Gives what cargo printed to its standard output. Its errors go to the user.
    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, BuildError> {
        let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command
            .args(arguments)
            // From here cargo finds the crate's own configuration and toolchain.
            .current_dir(self.folder)
            .envs(self.variables.iter().cloned())
            .stdin(Stdio::null())
            .stderr(Stdio::inherit());
        // Under `cargo run` these describe us, and would rerun the build scripts that watch them.
        for (name, _) in env::vars_os() {
            let text = name.to_string_lossy();
            if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
                command.env_remove(&name);
            }
        }
        let output = command.output().map_err(BuildError::NoCargo)?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(BuildError::Failed(self.folder.into()))
        }
    }
}

impl Build {
    /// Notes what makes cargo run a local package's build script again.
    fn add_build_script(&mut self, package_id: &str, out_dir: &Path) {
        let Some((_, package)) = self.local_packages.iter().find(|(id, _)| id == package_id) else {
            return;
        };
        let printed = fs::read(out_dir.with_file_name("output")).unwrap_or_default();
        let mut names_its_inputs = false;
        for line in String::from_utf8_lossy(&printed).lines() {
            let instruction = line.trim().strip_prefix("cargo:").unwrap_or_default();
            match instruction.trim_start_matches(':').split_once('=') {
                Some(("rerun-if-changed", _)) => names_its_inputs = true,
                Some(("rerun-if-env-changed", name)) => {
                    names_its_inputs = true;
                    self.inputs.variables.push(name.to_owned());
                }
                _ => {}
            }
        }
        if !names_its_inputs {
            self.inputs.whole_packages.push(package.clone());
        }
    }
}

/// The name in `path+file:///folder#name@1.0.0`, or in `path+file:///name#1.0.0`.
fn package_name(id: &str) -> &str {
    let (url, fragment) = id.rsplit_once('#').unwrap_or((id, ""));
    match fragment.split_once('@') {
        Some((name, _)) => name,
        None => url.rsplit('/').next().unwrap_or(url),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    const PACKAGE: &str = "[package]\nedition = '2024'\nname = ";
    const CDYLIB: &str = "[lib]\ncrate-type = ['cdylib']\n";

    fn is_fresh(stamp: &Path) -> bool {
        Stamp::read(stamp).is_some_and(|stamp| stamp.is_fresh())
    }

    /// A crate whose library holds the text that `expression` gives.
    fn write_crate(tree: &Scratch, folder: &str, expression: &str) {
        tree.write(&format!("{folder}/Cargo.toml"), &format!("{PACKAGE}'a'\n{CDYLIB}[workspace]"));
        let code = format!("#[unsafe(no_mangle)] pub static TEXT: &str = {expression};");
        tree.write(&format!("{folder}/src/lib.rs"), &code);
    }

    /// Whether the up-to-date library of the crate in `folder` holds `text`.
    fn library_holds(tree: &Scratch, folder: &str, text: &str) -> bool {
        let stamp = tree.join("stamps").join(folder);
        let folder = real_path(&tree.join(folder));
        let library = refresh(&folder, Some(&tree.join("shared")), Some(&stamp)).unwrap();
        assert!(is_fresh(&stamp));
        fs::read(library).unwrap().windows(text.len()).any(|bytes| bytes == text.as_bytes())
    }

    #[test]
    fn a_stamp_holds_until_anything_that_the_build_read_changes() {
        let tree = Scratch::new("");
        let files = [
            ("my ws/Cargo.toml", "[workspace]\nresolver = '3'\nmembers = ['a', 'b']".into()),
            (
                "my ws/a/Cargo.toml",
                format!("{PACKAGE}'a'\n{CDYLIB}[dependencies]\nb.path = '../b'"),
            ),
            ("my ws/a/src/lib.rs", "pub use b::TEXT;".into()),
            ("my ws/b/Cargo.toml", format!("{PACKAGE}'b'")),
            ("my ws/b/src/lib.rs", "pub const TEXT: &str = include_str!(\"text\");".into()),
            ("my ws/b/src/text", String::new()),
        ];
        for (path, text) in &files {
            tree.write(path, text);
        }
        let folder = real_path(&tree.join("my ws/a"));
        let target = real_path(&tree).join("out");
        let stamp = tree.join("cache/stamp");
        let library = refresh(&folder, Some(&target), Some(&stamp)).unwrap();
        assert!(library.starts_with(&target));
        for (path, text) in &files {
            assert!(is_fresh(&stamp));
            tree.write(path, &format!("{text}\n"));
            assert!(!is_fresh(&stamp), "{path}");
            assert_eq!(refresh(&folder, Some(&target), Some(&stamp)).unwrap(), library);
        }
        fs::remove_file(&library).unwrap();
        assert!(refresh(&folder, Some(&target), Some(&stamp)).unwrap().is_file());
        tree.write("my ws/a/src/lib.rs", "compile_error!(\"this error is expected\");");
        let failed = refresh(&folder, Some(&target), Some(&stamp));
        assert!(matches!(failed, Err(BuildError::Failed(_))));
    }

    #[test]
    fn two_checkouts_that_share_a_target_folder_each_get_their_own_library() {
        let tree = Scratch::new("");
        write_crate(&tree, "one", "\"first checkout\"");
        write_crate(&tree, "two", "\"second checkout\"");
        assert!(library_holds(&tree, "one", "first checkout"));
        assert!(library_holds(&tree, "two", "second checkout"));
        assert!(library_holds(&tree, "one", "first checkout"));

        // The other's source is older than this one's library.
        fs::rename(tree.join("two/src/lib.rs"), tree.join("one/src/lib.rs")).unwrap();
        assert!(library_holds(&tree, "one", "second checkout"));
    }

    #[test]
    fn a_build_script_that_names_no_inputs_depends_on_its_whole_package() {
        let tree = Scratch::new("");
        write_crate(&tree, "a", "env!(\"WORDS\")");
        let script = r#"fn main() {
            let words = std::fs::read_to_string("data/words").unwrap_or("no words".into());
            println!("cargo::rustc-env=WORDS={words}");
        }"#;
        tree.write("a/build.rs", script);
        assert!(library_holds(&tree, "a", "no words"));
        for words in ["first words", "other words"] {
            tree.write("a/data/words", words);
            assert!(library_holds(&tree, "a", words));
        }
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
