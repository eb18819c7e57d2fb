//! One digest of all that a project's outcomes depend on, beside each file and the plugins' inputs.

use super::contents::Contents;
use super::inputs::digest_of_file;
use crate::files::{Digest, own_program};
use crate::plugins::{Code, PluginSource};
use crate::project::Project;
use serde_json::{Value, json};
use std::path::Path;

/// It holds no path of the checkout, so a checkout elsewhere has the same.
pub(super) fn digest(project: &Project, contents: &Contents) -> Option<Digest> {
    let mut config = project.config.without_origins();
    // These choose the files and name their modules, or are covered below.
    config.exclude.clear();
    config.include = None;
    config.members.clear();
    config.extend = None;
    config.src.clear();
    config.baseline = None;
    config.plugins.clear();

    let mut plugins = Vec::new();
    for plugin in &project.plugins {
        plugins.push(describe(plugin, project.root.folder(), contents)?);
    }
    let settings = json!({
        // Two builds of one version may differ.
        "host": digest_of_file(&own_program().ok()?, contents)?,
        "config": config,
        "plugins": plugins,
        "has-fingerprints": project.baseline.is_some(),
    });
    Some(Digest::of(settings.to_string().as_bytes()))
}

fn describe(plugin: &PluginSource, root: &Path, contents: &Contents) -> Option<Value> {
    let mut config = plugin.config.clone();
    let code = match &plugin.code {
        Code::Style => json!("style"),
        Code::Patterns(_, text) => json!({ "patterns": text }),
        Code::Library(path) => {
            config.path.clear();
            json!({ "library": digest_of_file(path.as_ref(), contents)? })
        }
        // The plugin names its own files as inputs.
        Code::Python(launch) => {
            let mut launch = serde_json::to_value(launch).ok()?;
            count_from_root(&mut launch, root);
            json!({ "python": launch })
        }
    };
    Some(json!([config, code]))
}

/// Rewrites each path within `root` as a path from there.
fn count_from_root(value: &mut Value, root: &Path) {
    match value {
        Value::String(text) => {
            if let Ok(path) = Path::new(text).strip_prefix(root) {
                *value = json!({ "from-root": path.to_string_lossy() });
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| count_from_root(item, root)),
        Value::Object(table) => table.values_mut().for_each(|item| count_from_root(item, root)),
        _ => {}
    }
}
