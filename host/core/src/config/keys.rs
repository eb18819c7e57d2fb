//! Reads a TOML table key by key, so that every error has its place and the nearest valid name.

use crate::registry::nearest;
use crate::{Globs, Lines};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::fmt::Display;
use toml::de::{DeTable, DeValue};

/// A mistake in a configuration or in a flag. Its text starts with the place, if there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(pub(crate) String);

/// The text that a configuration came from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Origin {
    name: String,
    text: String,
    /// The path of our table within the document.
    root: Vec<String>,
}

impl Origin {
    pub fn new(name: &str, text: &str, root: &[&str]) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).to_owned();
        Self { name: name.to_owned(), text, root: root.iter().map(|&key| key.to_owned()).collect() }
    }

    pub fn table(&self) -> Result<Option<Map<String, Value>>, ConfigError> {
        let document: toml::Table = toml::from_str(&self.text).map_err(|error| {
            let message = format!("invalid TOML: {}", error.message());
            self.error_at(error.span().map_or(0, |span| span.start), message)
        })?;
        let document = toml::Value::Table(document);
        let ours = self.root.iter().try_fold(&document, |table, key| table.get(key));
        match ours.map(serde_json::to_value) {
            None => Ok(None),
            Some(Ok(Value::Object(table))) => Ok(Some(table)),
            Some(_) => Err(self.error(&[], "expected a table".to_owned())),
        }
    }

    /// An error at the key with this path, or as near to it as the text goes.
    pub fn error(&self, path: &[&str], message: String) -> ConfigError {
        let Some(document) = DeTable::parse(&self.text).ok().filter(|_| !self.name.is_empty())
        else {
            return ConfigError(message);
        };
        let document = DeValue::Table(document.into_inner());
        let (mut value, mut offset) = (&document, 0);
        for step in self.root.iter().map(String::as_str).chain(path.iter().copied()) {
            let next = match value {
                DeValue::Table(table) => (table.iter().find(|(key, _)| key.get_ref() == step))
                    .map(|(key, value)| (key.span(), value)),
                DeValue::Array(items) => {
                    (step.parse().ok().and_then(|index: usize| items.get(index)))
                        .map(|item| (item.span(), item))
                }
                _ => None,
            };
            let Some((span, next)) = next else { break };
            (value, offset) = (next.get_ref(), span.start);
        }
        self.error_at(offset, message)
    }

    fn error_at(&self, offset: usize, message: String) -> ConfigError {
        let place = Lines::new(&self.text).position(offset);
        ConfigError(format!("{}:{}:{}: {message}", self.name, place.row, place.column))
    }
}

/// What is left to read of one table.
pub(super) struct Keys<'a> {
    origin: &'a Origin,
    path: Vec<String>,
    table: Map<String, Value>,
    known: Vec<&'static str>,
}

impl<'a> Keys<'a> {
    pub fn new(origin: &'a Origin, path: Vec<String>, table: Map<String, Value>) -> Self {
        Self { origin, path, table, known: Vec::new() }
    }

    /// The table `value`, which stood at `item` under `key`.
    pub fn nested(&self, key: &str, item: &str, value: Value) -> Result<Self, ConfigError> {
        match value {
            Value::Object(table) => {
                Ok(Self::new(self.origin, vec![key.into(), item.into()], table))
            }
            other => {
                let message = format!("bad entry in `{key}`: expected a table, found `{other}`");
                Err(self.origin.error(&[key, item], message))
            }
        }
    }

    pub fn take<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
    ) -> Result<Option<T>, ConfigError> {
        self.known.push(key);
        self.table
            .remove(key)
            .map(T::deserialize)
            .transpose()
            .map_err(|error| self.invalid(key, error))
    }

    pub fn globs(&mut self, key: &'static str) -> Result<Option<Vec<String>>, ConfigError> {
        let globs: Option<Vec<String>> = self.take(key)?;
        Globs::new(globs.as_deref().unwrap_or_default())
            .map_err(|error| self.invalid(key, error))?;
        Ok(globs)
    }

    pub fn invalid(&self, key: &str, cause: impl Display) -> ConfigError {
        self.error(key, format!("bad value for `{key}`: {cause}"))
    }

    pub fn into_rest(self) -> Map<String, Value> {
        self.table
    }

    /// Fails if a key was never asked for.
    pub fn finish(&self) -> Result<(), ConfigError> {
        let Some(key) = self.table.keys().next() else { return Ok(()) };
        let remedy = match nearest(key, self.known.iter().copied()) {
            _ if key == "tool" && self.origin.root.is_empty() => {
                "drop the `tool.prose` prefix".into()
            }
            known => format!("the nearest is `{}`", known.unwrap_or_default()),
        };
        Err(self.error(key, format!("unknown key `{key}`; {remedy}")))
    }

    fn error(&self, key: &str, message: String) -> ConfigError {
        let path: Vec<_> = self.path.iter().map(String::as_str).chain([key]).collect();
        self.origin.error(&path, message)
    }
}
