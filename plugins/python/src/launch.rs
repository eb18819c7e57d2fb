//! What the host tells the plugin: which Python code to run, and in which interpreter.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The plugin's options. All paths are absolute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Launch {
    /// The Python program to start.
    pub interpreter: PathBuf,
    /// The code that has the rules.
    pub source: Source,
    /// The project's root, which is the interpreter's working folder.
    pub root: PathBuf,
    /// The folders that the project's own packages are imported from.
    pub import_path: Vec<PathBuf>,
    /// A folder that must not be on `sys.path`, nor anything in it, but for that of a named file.
    pub untrusted: Option<PathBuf>,
    /// Environment variables to set for the interpreter.
    pub variables: BTreeMap<String, String>,
    /// The `options` that the user gave the plugin.
    pub options: Map<String, Value>,
}

impl Launch {
    /// The options to give the plugin. Those of the user are passed on to the Python code.
    pub fn into_options(self, of_user: Map<String, Value>) -> Map<String, Value> {
        match serde_json::to_value(Self { options: of_user, ..self }) {
            Ok(Value::Object(options)) => options,
            // A path is not UTF-8. The plugin will refuse to start.
            _ => Map::new(),
        }
    }
}

/// Python code that has rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// A file of `@rule` functions.
    File(PathBuf),
    /// A module of `@rule` functions that was installed from a wheel.
    Installed {
        /// The plugin's name.
        name: String,
        /// The module's dotted name.
        module: String,
        /// The `site-packages` folder that holds it.
        site: PathBuf,
    },
    /// A plugin that was written for flake8.
    Flake8(Flake8Plugin),
}

/// Where a flake8 plugin is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Flake8Plugin {
    /// An installed distribution, by its name.
    Distribution(String),
    /// A file, and the name of a class or function in it.
    File(PathBuf, String),
}
