//! What the editor's user has set.

use serde_json::{Map, Value};
use std::path::PathBuf;

pub const SECTION: &str = "prose";

const TRUSTED: &str = "trusted";
const SHOW_SUPPRESSED: &str = "showSuppressed";
const REQUIRE_CONFIGURATION: &str = "requireConfiguration";
const KEYS: [&str; 3] = [TRUSTED, SHOW_SUPPRESSED, REQUIRE_CONFIGURATION];

/// Settings that stand in the same section, and that the editor acts on itself.
const EDITOR_KEYS: [&str; 3] = ["trace", "trace.server", "path"];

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
    /// A file with no configuration is left alone, and does not get the default style.
    pub require_configuration: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            trusted: Trusted::Folders(Vec::new()),
            show_suppressed: true,
            require_configuration: false,
        }
    }
}

/// Our settings in `value`, which are its `prose` table or its own keys. It may have none.
pub fn section(value: &Value) -> Option<&Map<String, Value>> {
    if let Some(table) = value[SECTION].as_object() {
        return Some(table);
    }
    value.as_object().filter(|table| KEYS.iter().any(|key| table.contains_key(*key)))
}

impl Settings {
    /// Lays the settings in `value` over these, and returns what is wrong with them.
    pub fn update(&mut self, value: &Value) -> Vec<String> {
        let mut faults = Vec::new();
        for (key, value) in section(value).into_iter().flatten() {
            if value.is_null() || EDITOR_KEYS.contains(&key.as_str()) {
                continue;
            }
            if let Err(fault) = self.set(key, value) {
                faults.push(fault);
            }
        }
        faults
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        match key {
            SHOW_SUPPRESSED => self.show_suppressed = flag(key, value)?,
            REQUIRE_CONFIGURATION => self.require_configuration = flag(key, value)?,
            TRUSTED => {
                // A bad value must not leave an earlier, wider trust in force.
                self.trusted = Trusted::Folders(Vec::new());
                self.trusted = trusted(value)
                    .ok_or_else(|| bad_value(key, "true, false or a list of absolute paths"))?;
            }
            _ => {
                let known = KEYS.join("`, `");
                return Err(format!("unknown setting `{key}`; the settings are `{known}`"));
            }
        }
        Ok(())
    }
}

fn bad_value(key: &str, expected: &str) -> String {
    format!("bad value for the setting `{key}`: expected {expected}")
}

fn flag(key: &str, value: &Value) -> Result<bool, String> {
    value.as_bool().ok_or_else(|| bad_value(key, "true or false"))
}

fn trusted(value: &Value) -> Option<Trusted> {
    match value {
        Value::Bool(true) => Some(Trusted::Workspace),
        Value::Bool(false) => Some(Trusted::Nothing),
        Value::Array(list) => list.iter().map(folder).collect::<Option<_>>().map(Trusted::Folders),
        _ => None,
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
