//! What the editor can do, and what its user has set.

use super::positions::Encoding;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::path::PathBuf;

/// The client's capabilities, as far as they matter here. What is missing or malformed is absent.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub gives_settings: bool,
    pub versioned_edits: bool,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
}

impl Abilities {
    pub fn new(capabilities: &Value) -> Self {
        let list = |at| capabilities.pointer(at).and_then(Value::as_array).into_iter().flatten();
        let has = |at| capabilities.pointer(at) == Some(&Value::Bool(true));
        let markdown = |at| list(at).any(|format| format == "markdown");
        let mut encodings = list("/general/positionEncodings");
        Self {
            encoding: encodings.find_map(|one| Encoding::deserialize(one).ok()).unwrap_or_default(),
            gives_settings: has("/workspace/configuration"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            markdown_hover: markdown("/textDocument/hover/contentFormat"),
            markdown_completion: markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
        }
    }
}

/// The `trusted` setting.
#[derive(Clone, PartialEq)]
pub enum Trusted {
    /// The folders that the editor has open.
    Workspace,
    /// These, and all below them.
    Folders(Vec<PathBuf>),
    /// None, and the user is not asked.
    Nothing,
}

#[derive(Clone, PartialEq)]
pub struct Settings {
    pub trusted: Trusted,
    pub show_suppressed: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { trusted: Trusted::Folders(Vec::new()), show_suppressed: true }
    }
}

pub const SECTION: &str = "prose";
const TRUSTED: &str = "trusted";
const SHOW_SUPPRESSED: &str = "showSuppressed";

/// Our settings in `value`, which are its `prose` table or its own keys. It may have none.
pub fn section(value: &Value) -> Option<&Map<String, Value>> {
    let is_ours =
        |table: &&Map<_, _>| [TRUSTED, SHOW_SUPPRESSED].iter().any(|key| table.contains_key(*key));
    value[SECTION].as_object().or(value.as_object().filter(is_ours))
}

impl Settings {
    /// Lays the settings in `value` over these, and returns what is wrong with them.
    pub fn update(&mut self, value: &Value) -> Vec<String> {
        let given = section(value).into_iter().flatten().filter(|(_, value)| !value.is_null());
        given.filter_map(|(key, value)| self.set(key, value).err()).collect()
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let bad = |expected| format!("bad value for the setting `{key}`: expected {expected}");
        match (key, value.as_bool()) {
            (SHOW_SUPPRESSED, shown) => self.show_suppressed = shown.ok_or(bad("true or false"))?,
            (TRUSTED, Some(true)) => self.trusted = Trusted::Workspace,
            (TRUSTED, Some(false)) => self.trusted = Trusted::Nothing,
            (TRUSTED, None) => {
                let folders = value.as_array().and_then(|list| list.iter().map(folder).collect());
                self.trusted = Trusted::Folders(folders.clone().unwrap_or_default());
                folders.ok_or(bad("true, false or a list of absolute paths"))?;
            }
            _ => {
                return Err(format!(
                    "unknown setting `{key}`; the settings are `{TRUSTED}` and `{SHOW_SUPPRESSED}`"
                ));
            }
        }
        Ok(())
    }
}

/// A relative path would mean whichever folder the editor was started in.
fn folder(value: &Value) -> Option<PathBuf> {
    let path = PathBuf::from(value.as_str()?);
    match path.strip_prefix("~") {
        Ok(rest) => Some(std::env::home_dir()?.join(rest)),
        Err(_) => path.is_absolute().then_some(path),
    }
}
