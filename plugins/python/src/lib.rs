//! Rules written in Python, and flake8 plugins, as a prose plugin.
//!
//! The host passes a [`Launch`] as the plugin's options. The plugin starts that `interpreter` and
//! has it run the SDK in `prose_host/`. For each rule and file it will `select` the nodes, send the
//! `tree` over the `link`, answer the rule's `questions`, and build the `fixes` of its findings.

mod fixes;
mod interpreter;
mod launch;
mod link;
mod offsets;
mod process;
mod protocol;
mod questions;
mod rules;
mod sdk;
mod select;
mod tree;

pub use launch::{Flake8Plugin, Launch, Source};

prose_plugin_api::link_plugin!("python", setup: rules::set_up);
