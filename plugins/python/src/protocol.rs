//! The messages that we exchange with `prose_host/_host/session.py`.

use crate::fixes::Offer;
use crate::launch::Source;
use prose_plugin_api::{Description, Settings};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};

/// The value of each option of one rule.
pub type Options = Map<String, Value>;

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Request<'a> {
    /// Imports the plugin. The result is [`Loaded`].
    Load {
        source: &'a Source,
        root: &'a Path,
        import_path: &'a [PathBuf],
        untrusted: Option<&'a Path>,
        options: &'a Options,
        settings: Settings,
    },
    /// Gives each rule its options. The result is a [`Configured`] for each.
    Configure(&'a [Options]),
    /// Runs one rule. With no `file`, it is the one sent last. The result is a list of [`Found`].
    Check { rule: usize, file: Option<FileHeader<'a>>, nodes: &'a [u32] },
}

/// Describes an attachment that holds a file's tree and then its text.
#[derive(Serialize)]
pub struct FileHeader<'a> {
    pub path: &'a str,
    pub module: &'a str,
    pub tree_size: usize,
}

/// What Python sends while it works on a request whose result is a `T`.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Message<T> {
    /// A question about the checked file, or else about the code that is given.
    Ask(Option<String>, Value),
    Print(String),
    Done(Done<T>),
}

#[derive(Deserialize)]
pub struct Done<T> {
    pub result: Option<T>,
    pub failure: Option<Failure>,
    /// What the interpreter has read since its last answer.
    pub depends_on: Vec<String>,
    pub cacheable: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Failure {
    /// A traceback.
    Exception(String),
    Refusal(String),
    /// The slug, the option and the problem.
    BadOption(String, String, String),
}

#[derive(Deserialize)]
pub struct Loaded {
    pub name: String,
    /// flake8 plugins make their own tree, and need only the text.
    pub reads_tree: bool,
    pub rules: Vec<LoadedRule>,
}

#[derive(Deserialize)]
pub struct LoadedRule {
    pub manifest: Description,
    /// Each option's name, meaning and default.
    pub options: Vec<(String, String, Value)>,
    /// The numbers of the kinds of node that it takes, or none if it takes the file.
    pub kinds: Vec<u16>,
    pub names: Option<Vec<String>>,
}

/// What a rule can say of itself only once it has its options.
#[derive(Deserialize)]
pub struct Configured {
    pub follows_imports: bool,
    pub expected_modules: Vec<String>,
}

#[derive(Deserialize)]
pub struct Found {
    /// In characters.
    pub range: (usize, usize),
    pub message: String,
    pub fix: Option<Offer>,
}
