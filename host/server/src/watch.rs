//! Notices changes to configurations and plugins.
//!
//! It looks for itself: many editors watch no files, and the rest miss build folders and environments.

use prose_engine::plugins::stamp::{State, state};
use std::collections::HashMap;
use std::path::PathBuf;

#[derive(Default)]
pub struct Watch(HashMap<PathBuf, State>);

impl Watch {
    /// Watches paths, which need not exist. Add a path before reading it, or a change may be missed.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.0.entry(path).or_insert_with_key(|path| state(path));
        }
    }

    /// Whether anything has changed since the last look.
    pub fn look(&mut self) -> bool {
        let mut changed = false;
        for (path, then) in &mut self.0 {
            changed |= std::mem::replace(then, state(path)) != *then;
        }
        changed
    }
}
