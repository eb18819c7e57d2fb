//! The JSON half of the ABI keeps every key and value that it has ever had.
//!
//! The files in `tests/abi/json` set each key to a value that is not its default, so a key that is
//! renamed, or read in another way, does not survive being read and written again. A released file
//! is never edited: new keys go in the file of the coming release.

use prose_plugin_api::abi::manifest::{Reply, Request};
use prose_plugin_api::abi::question::Question;
use prose_plugin_api::{Answer, Definition, ModuleImport};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/abi/json");

/// The samples that any release has under `topic`.
fn samples(topic: &str) -> Vec<Value> {
    let mut samples = Vec::new();
    for entry in fs::read_dir(FOLDER).unwrap() {
        let release: Value =
            serde_json::from_slice(&fs::read(entry.unwrap().path()).unwrap()).unwrap();
        samples.extend(release[topic].as_array().cloned().unwrap_or_default());
    }
    assert!(!samples.is_empty(), "no sample of {topic}");
    samples
}

/// Each plain value with the way to it, such as `/rules/0/slug` and `"no-print"`.
fn leaves(value: &Value, pointer: &str) -> Vec<(String, Value)> {
    let mut found = Vec::new();
    match value {
        Value::Object(entries) if !entries.is_empty() => {
            for (key, inner) in entries {
                found.extend(leaves(inner, &format!("{pointer}/{key}")));
            }
        }
        Value::Array(items) if !items.is_empty() => {
            for (index, inner) in items.iter().enumerate() {
                found.extend(leaves(inner, &format!("{pointer}/{index}")));
            }
        }
        _ => found.push((pointer.to_owned(), value.clone())),
    }
    found
}

/// The way to each key in `value`, without positions in lists.
fn keys(value: &Value) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    for (pointer, _) in leaves(value, "") {
        let mut key = String::new();
        for part in pointer.split('/').skip(1).filter(|part| part.parse::<usize>().is_err()) {
            key = format!("{key}/{part}");
            keys.insert(key.clone());
        }
    }
    keys
}

fn read_and_written<T: Serialize + DeserializeOwned>(sample: &Value) -> Value {
    let read: T = serde_json::from_value(sample.clone())
        .unwrap_or_else(|error| panic!("{sample} can no longer be read: {error}"));
    serde_json::to_value(read).unwrap()
}

fn assert_frozen<T: Serialize + DeserializeOwned>(topic: &str) {
    let mut frozen_keys = BTreeSet::new();
    let mut written_keys = BTreeSet::new();
    for sample in samples(topic) {
        let written = read_and_written::<T>(&sample);
        for (pointer, value) in leaves(&sample, "") {
            assert_eq!(written.pointer(&pointer), Some(&value), "{topic}: {pointer} has changed");
        }
        frozen_keys.extend(keys(&sample));
        written_keys.extend(keys(&written));
    }
    let new: Vec<_> = written_keys.difference(&frozen_keys).collect();
    assert!(new.is_empty(), "add to `{topic}` in the newest file of tests/abi/json: {new:?}");
}

#[test]
fn the_settings() {
    assert_frozen::<Request>("requests");
}

#[test]
fn the_manifest() {
    assert_frozen::<Reply>("manifests");
}

#[test]
fn the_questions_and_answers_of_the_index() {
    assert_frozen::<Question>("questions");
    assert_frozen::<Answer>("answers");
    assert_frozen::<Definition>("definitions");
    assert_frozen::<ModuleImport>("imports");
}

#[test]
fn a_missing_key_has_its_old_default_and_an_unknown_key_is_ignored() {
    let manifest = read_and_written::<Reply>(&json!({"later": 1, "rules": [{"later": {}}]}));
    assert_eq!(manifest["cacheable"], false);
    assert_eq!(manifest["error"], Value::Null);
    assert_eq!(manifest["rules"][0]["severity"], "lint");
    assert_eq!(manifest["rules"][0]["stage"], "code");

    let request = read_and_written::<Request>(&json!({"later": 1, "settings": {"later": []}}));
    assert_eq!(request["settings"]["code-line-length"], 88);
    assert_eq!(request["settings"]["docstring-line-length"], 76);
    assert_eq!(request["settings"]["target-version"], Value::Null);
}
