//! `prose new`: a starter file of rules, or a crate from the template with its own copy of the SDK.
//!
//! In `template/`, `{{name}}` stands for the plugin's name and `{{library}}` for that name with `_`
//! for `-`. A final `.in` is dropped from a file's name; it keeps cargo and git from reading the file.

use crate::exit::{Exit, Fatal};
use crate::output;
use prose_engine::files::{Root, working_folder};
use std::io::{self, Write};
use std::path::Path;
use std::{env, fs};

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// With it, a new crate gets the versions that the SDK is tested with. Cargo drops the other entries.
const LOCK: &str = include_str!("../../../../Cargo.lock");
const SDK_NAME: &str = "prose-plugin-api";
const SDK_FOLDER: &str = "sdk";
const OWN_WORKSPACE: &str = "
# The crate stands by itself, even in a folder of another cargo workspace.
[workspace]
exclude = [\"sdk\"]
";

/// Names that prose or Rust has a use for.
const TAKEN: &str = "alloc core crate patterns proc-macro prose prose-host prose-plugin-api self std \
                     style super test";

/// The text of a new file of rules, by its extension. `{{path}}` stands for the file's path.
const STARTERS: [(&str, &str); 2] = [
    ("py", include_str!("../../starters/rules.py")),
    ("toml", include_str!("../../starters/rules.toml")),
];

/// Files that other tools would read as their own.
const RESERVED_FILES: [&str; 3] = ["Cargo.toml", "prose.toml", "pyproject.toml"];

pub fn run(path: &Path) -> Result<Exit, Fatal> {
    let extension = path.extension().unwrap_or_default();
    match STARTERS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)) {
        Some((_, starter)) => make_file(path, starter),
        None => make_crate(path),
    }
}

fn make_file(path: &Path, starter: &str) -> Result<Exit, Fatal> {
    let shown = path.display().to_string();
    if RESERVED_FILES.iter().any(|name| path.ends_with(name)) {
        let problem = "is a configuration's name, and cannot hold rules\nTry `rules.toml`";
        return Err(Fatal::usage(format!("{shown} {problem}")));
    }
    if path.symlink_metadata().is_ok() {
        let problem = "is there already, and nothing is overwritten\nName a new file";
        return Err(Fatal::usage(format!("{shown} {problem}")));
    }
    // The path stands in a docstring or a comment, which none of these may end.
    let quotable = shown.replace('\\', "/").replace(['"', '\n', '\r'], "?");
    let text = starter.replace("\r\n", "\n").replace("{{path}}", &quotable);
    write(path, &text)
        .map_err(|error| Fatal::new(Exit::Failure, format!("cannot write {shown}: {error}")))?;
    output::summary(format!("Made {shown}, with two rules. Next: prose test {shown}"));
    Ok(Exit::Clean)
}

fn make_crate(folder: &Path) -> Result<Exit, Fatal> {
    let absolute = Root::new(folder, &working_folder()?).folder().to_owned();
    let name = plugin_name(&absolute)?;
    let existed = folder.symlink_metadata().is_ok();
    let is_empty = fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none());
    if existed && !is_empty {
        let problem = "is there already, and nothing is overwritten\nName a new or empty folder";
        return Err(Fatal::usage(format!("{} {problem}", folder.display())));
    }
    for (path, text) in files(&name, &absolute) {
        let path = folder.join(path);
        write(&path, &text).map_err(|error| {
            if !existed {
                // Half a crate would be in the way of the next try.
                let _ = fs::remove_dir_all(folder);
            }
            Fatal::new(Exit::Failure, format!("cannot write {}: {error}", path.display()))
        })?;
    }
    let folder = folder.display();
    output::summary(format!("Made the plugin `{name}` in {folder}. Next: prose test {folder}"));
    Ok(Exit::Clean)
}

fn plugin_name(folder: &Path) -> Result<String, Fatal> {
    let given = folder.file_name().unwrap_or_default().to_string_lossy();
    let name = given.to_ascii_lowercase();
    let problem = format!("`{given}` cannot be a plugin's name");
    if TAKEN.split(' ').any(|taken| taken == name.replace('_', "-")) {
        let remedy = format!("It is taken by prose or by Rust; try `{name}-rules`");
        return Err(Fatal::usage(format!("{problem}\n{remedy}")));
    }
    if !name.starts_with(char::is_alphabetic) || !name.split(['-', '_']).all(is_word) {
        let remedy =
            "Start with a letter, and use ASCII letters and digits in words joined by `-` or `_`";
        return Err(Fatal::usage(format!("{problem}\n{remedy}")));
    }
    Ok(name)
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// The path and text of each file of the crate at `folder`, which is absolute.
fn files(name: &str, folder: &Path) -> Vec<(String, String)> {
    let workspace = claiming_workspace(folder);
    let shared = workspace.as_ref().and_then(|workspace| shared_sdk(workspace, folder));
    let values = [
        ("{{name}}", name.to_owned()),
        ("{{library}}", name.replace('-', "_")),
        ("{{sdk}}", shared.clone().unwrap_or(format!("path = \"{SDK_FOLDER}\""))),
        ("{{workspace}}\n", if workspace.is_some() { "" } else { OWN_WORKSPACE }.to_owned()),
    ];
    let mut files = Vec::new();
    for (path, text) in TEMPLATE {
        files.push((fill(path.trim_end_matches(".in"), &values), fill(text, &values)));
    }
    if shared.is_none() {
        files.extend(SDK.iter().map(|&(path, text)| (format!("{SDK_FOLDER}/{path}"), text.into())));
    }
    if workspace.is_none() {
        files.push(("Cargo.lock".into(), LOCK.into()));
    }
    // The crate's `cargo test` runs this program, which need not be on the `PATH`.
    if let Ok(program) = env::current_exe() {
        files.push((".prose-path".into(), program.display().to_string()));
    }
    files
}

/// `template` with each placeholder replaced by its value.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let mut text = template.replace("\r\n", "\n");
    for (placeholder, value) in values {
        text = text.replace(placeholder, value);
    }
    text
}

/// The `[workspace]` table above `folder` whose `members` take it in. Such a crate must be a member.
fn claiming_workspace(folder: &Path) -> Option<toml::Value> {
    for root in folder.ancestors().skip(1) {
        let Some(workspace) = workspace_table(root) else { continue };
        let path = folder.strip_prefix(root).ok()?;
        let is_member = paths_in(&workspace, "members").any(|glob| glob_matches(glob, path));
        let is_excluded = paths_in(&workspace, "exclude").any(|other| path.starts_with(other));
        return (is_member && !is_excluded).then_some(workspace);
    }
    None
}

fn workspace_table(root: &Path) -> Option<toml::Value> {
    let text = fs::read_to_string(root.join("Cargo.toml")).ok()?;
    let mut manifest: toml::Table = text.parse().ok()?;
    manifest.remove("workspace")
}

fn paths_in<'a>(workspace: &'a toml::Value, key: &str) -> impl Iterator<Item = &'a str> {
    let items = workspace.get(key).and_then(toml::Value::as_array).into_iter().flatten();
    let paths = items.filter_map(toml::Value::as_str);
    paths.map(|path| path.trim_start_matches("./").trim_end_matches('/'))
}

fn glob_matches(glob: &str, path: &Path) -> bool {
    let glob = globset::GlobBuilder::new(glob).literal_separator(true).build();
    glob.is_ok_and(|glob| glob.compile_matcher().is_match(path))
}

/// How to depend on an SDK that the workspace has already: cargo allows it only one.
fn shared_sdk(workspace: &toml::Value, folder: &Path) -> Option<String> {
    if workspace.get("dependencies").is_some_and(|list| list.get(SDK_NAME).is_some()) {
        return Some("workspace = true".to_owned());
    }
    let mut siblings = fs::read_dir(folder.parent()?).ok()?.flatten();
    let sibling = siblings.find(|sibling| has_sdk(&sibling.path()))?.file_name();
    let path = toml::Value::from(format!("../{}/{SDK_FOLDER}", sibling.to_str()?));
    Some(format!("path = {path}"))
}

fn has_sdk(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join(SDK_FOLDER).join("Cargo.toml"));
    manifest.is_ok_and(|text| text.contains(&format!("name = \"{SDK_NAME}\"")))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::File::create_new(path)?.write_all(text.as_bytes())
}
