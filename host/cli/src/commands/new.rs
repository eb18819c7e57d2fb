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
    let whole = Root::new(folder, &working_folder()?).folder().to_owned();
    let name = plugin_name(&whole)?;
    let existed = folder.symlink_metadata().is_ok();
    if existed && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        let problem = "is there already, and nothing is overwritten\nName a new or empty folder";
        return Err(Fatal::usage(format!("{} {problem}", folder.display())));
    }
    for (path, text) in files(&name, &whole) {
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
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_alphanumeric());
    let remedy = if TAKEN.split(' ').any(|taken| taken == name.replace('_', "-")) {
        format!("It is taken by prose or by Rust; try `{name}-rules`")
    } else if name.starts_with(char::is_alphabetic) && name.split(['-', '_']).all(is_word) {
        return Ok(name);
    } else {
        "Start with a letter, and use ASCII letters and digits in words joined by `-` or `_`".into()
    };
    Err(Fatal::usage(format!("`{given}` cannot be a plugin's name\n{remedy}")))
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
    let fill = |text: &str| {
        let text = text.replace("\r\n", "\n");
        values.iter().fold(text, |text, (key, value)| text.replace(key, value))
    };
    let template =
        TEMPLATE.iter().map(|(path, text)| (fill(path.trim_end_matches(".in")), fill(text)));
    let mut files: Vec<_> = template.collect();
    if shared.is_none() {
        files.extend(SDK.iter().map(|&(path, text)| (format!("{SDK_FOLDER}/{path}"), text.into())));
    }
    if workspace.is_none() {
        files.push(("Cargo.lock".into(), LOCK.into()));
    }
    // The crate's `cargo test` runs this program, which need not be on the `PATH`.
    files.extend(env::current_exe().map(|path| (".prose-path".into(), path.display().to_string())));
    files
}

/// The `[workspace]` table above `folder` whose `members` take it in. Such a crate must be a member.
fn claiming_workspace(folder: &Path) -> Option<toml::Value> {
    let (root, workspace) = folder.ancestors().skip(1).find_map(|root| {
        let text = fs::read_to_string(root.join("Cargo.toml")).ok()?;
        Some((root, text.parse::<toml::Table>().ok()?.remove("workspace")?))
    })?;
    let inner = folder.strip_prefix(root).ok()?;
    let list = |key| {
        let items = workspace.get(key).and_then(toml::Value::as_array).into_iter().flatten();
        items.filter_map(|item| Some(item.as_str()?.trim_start_matches("./").trim_end_matches('/')))
    };
    let takes_in = |member| {
        let glob = globset::GlobBuilder::new(member).literal_separator(true).build();
        glob.is_ok_and(|glob| glob.compile_matcher().is_match(inner))
    };
    let is_member = list("members").any(takes_in) && !list("exclude").any(|e| inner.starts_with(e));
    is_member.then_some(workspace)
}

/// How to depend on an SDK that the workspace has already: cargo allows it only one.
fn shared_sdk(workspace: &toml::Value, folder: &Path) -> Option<String> {
    if workspace.get("dependencies").is_some_and(|list| list.get(SDK_NAME).is_some()) {
        return Some("workspace = true".to_owned());
    }
    let has_sdk = |sibling: &fs::DirEntry| {
        let manifest = fs::read_to_string(sibling.path().join(SDK_FOLDER).join("Cargo.toml"));
        manifest.is_ok_and(|text| text.contains(&format!("name = \"{SDK_NAME}\"")))
    };
    let sibling = fs::read_dir(folder.parent()?).ok()?.flatten().find(has_sdk)?.file_name();
    Some(format!("path = {}", toml::Value::from(format!("../{}/{SDK_FOLDER}", sibling.to_str()?))))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::File::create_new(path)?.write_all(text.as_bytes())
}
