//! The text that a configuration came from, which gives each error its place.

use super::error::ConfigError;
use crate::source::Lines;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::ops::Range;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Origin {
    name: String,
    text: String,
    /// The path of our table within the document.
    table_path: Vec<String>,
}

impl Origin {
    pub fn new(name: &str, text: &str, table_path: &[&str]) -> Self {
        Self {
            name: name.to_owned(),
            text: text.strip_prefix('\u{feff}').unwrap_or(text).to_owned(),
            table_path: table_path.iter().map(|&key| key.to_owned()).collect(),
        }
    }

    /// Whether our table is the whole document, as in a `prose.toml`.
    pub fn is_whole_document(&self) -> bool {
        self.table_path.is_empty()
    }

    /// Our table, if the document has it.
    pub fn table(&self) -> Result<Option<Map<String, Value>>, ConfigError> {
        let document: toml::Table = toml::from_str(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.error_at(offset, format!("invalid TOML: {}", error.message()))
        })?;
        let document = toml::Value::Table(document);
        let ours = self.table_path.iter().try_fold(&document, |table, key| table.get(key));
        match ours.map(serde_json::to_value) {
            None => Ok(None),
            Some(Ok(Value::Object(table))) => Ok(Some(table)),
            Some(_) => Err(self.error(&[], "expected a table".to_owned())),
        }
    }

    /// An error at the key with this path, or as near to it as the text goes.
    pub fn error(&self, path: &[&str], message: String) -> ConfigError {
        if self.name.is_empty() {
            return ConfigError(message);
        }
        let Ok(document) = DeTable::parse(&self.text) else {
            return ConfigError(message);
        };
        let document = DeValue::Table(document.into_inner());
        let mut value = &document;
        let mut offset = 0;
        for step in self.table_path.iter().map(String::as_str).chain(path.iter().copied()) {
            let Some((span, child)) = child(value, step) else { break };
            value = child;
            offset = span.start;
        }
        self.error_at(offset, message)
    }

    fn error_at(&self, offset: usize, message: String) -> ConfigError {
        let place = Lines::new(&self.text).position(offset);
        ConfigError(format!("{}:{}:{}: {message}", self.name, place.row, place.column))
    }
}

/// The value under a table's key or at an array's index, and where that is written.
fn child<'a, 't>(value: &'a DeValue<'t>, step: &str) -> Option<(Range<usize>, &'a DeValue<'t>)> {
    match value {
        DeValue::Table(table) => {
            let (key, child) = table.iter().find(|(key, _)| key.get_ref() == step)?;
            Some((key.span(), child.get_ref()))
        }
        DeValue::Array(items) => {
            let item = items.get(step.parse::<usize>().ok()?)?;
            Some((item.span(), item.get_ref()))
        }
        _ => None,
    }
}
