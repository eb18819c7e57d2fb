//! Where the rules under test run: in this process, or in one that may die.

use super::other_files::{OtherFiles, module_name};
use crate::config::Config;
use crate::pipeline::Pipeline;
use crate::plugin::Plugin;
use crate::registry::{Registry, RuleId};
use crate::report::Report;
use crate::source::Source;
use serde_json::{Map, Value};

/// Runs one plugin.
pub trait Host {
    /// Loads the plugin with these settings, for the runs that follow.
    fn configure(&mut self, settings: &Settings) -> Result<Registry, String>;

    /// Runs the rules on `text`, which parses.
    fn run(&mut self, text: &str, place: &Place, pass: Pass) -> Result<Report, Crash>;
}

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// The first check of a case: the one run in which what the rules print is worth showing.
    First,
    /// Any other check.
    Check,
    /// Applies the fixes.
    Format,
}

/// What a case runs with.
#[derive(Clone, Default)]
pub struct Settings {
    /// The configuration.
    pub config: Config,
    /// The plugin's own options.
    pub options: Map<String, Value>,
}

/// Where rules are told that a text stands.
#[derive(Clone)]
pub struct Place {
    /// The path from the project's root.
    pub path: String,
    /// The module's dotted name.
    pub module: String,
    /// The modules around it. `None` stands for those of a real project.
    pub others: Option<OtherFiles>,
}

/// The end of the process that ran the rules.
pub struct Crash {
    /// The rule that was running.
    pub rule: Option<RuleId>,
    /// What happened, to follow the rule's name.
    pub how: String,
}

impl Place {
    /// A path in a project that exists only in the case, so no folder on disk has a say.
    pub(super) fn new(path: &str, others: OtherFiles) -> Self {
        let path = path.trim_start_matches("./");
        Self { path: path.to_owned(), module: module_name(path), others: Some(others) }
    }
}

pub(super) struct InProcess {
    plugin: Plugin,
    pipeline: Option<Pipeline>,
}

impl InProcess {
    pub fn new(plugin: Plugin) -> Self {
        Self { plugin, pipeline: None }
    }
}

impl Host for InProcess {
    fn configure(&mut self, settings: &Settings) -> Result<Registry, String> {
        let mut plugin = self.plugin.clone();
        plugin.options.extend(settings.options.clone());
        let pipeline = Pipeline::new(&[plugin], &settings.config).map_err(|e| e.to_string())?;
        Ok(self.pipeline.insert(pipeline).registry().clone())
    }

    fn run(&mut self, text: &str, place: &Place, pass: Pass) -> Result<Report, Crash> {
        let pipeline = self.pipeline.as_ref().expect("a host is configured before it runs");
        let source = Source::parse(text).map_err(|e| Crash { rule: None, how: e.to_string() })?;
        let mut source = source.at(&place.path, &place.module);
        if let Some(others) = &place.others {
            source = source.asking(others.inquiry());
        }
        Ok(if pass == Pass::Format { pipeline.format(&source) } else { pipeline.check(&source) })
    }
}
