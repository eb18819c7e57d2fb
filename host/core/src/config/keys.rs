//! Reads a TOML table key by key, so that every error has its place and the nearest valid name.

use super::base::Base;
use super::error::ConfigError;
use super::globs::{GlobList, Globs};
use super::origin::Origin;
use crate::slug::nearest;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::fmt::Display;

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

    pub fn globs(&mut self, key: &'static str) -> Result<Option<GlobList>, ConfigError> {
        let Some(globs) = self.take::<Vec<String>>(key)? else { return Ok(None) };
        Globs::new(&globs).map_err(|error| self.invalid(key, error))?;
        Ok(Some(GlobList { globs, base: Base::default() }))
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
            _ if key == "tool" && self.origin.is_whole_document() => {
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
