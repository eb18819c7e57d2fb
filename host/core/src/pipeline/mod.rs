//! Runs rules over a source, filters what they emit, and applies fixes until they settle.

mod audit;
mod build;
mod filter;
mod fix;
mod format;
mod guard;
mod pass;
mod rehearsal;

pub use build::PipelineBuilder;
pub(crate) use guard::Preamble;

use crate::plugin::{Instance, OutsideInputs};
use crate::{
    Config, Failure, Globs, LoadError, Plugin, Registry, Report, RuleId, Source, Suppress,
    SuppressionMap,
};
use filter::Filter;
use prose_plugin_api::Stage;

type Observer = Box<dyn Fn(Option<RuleId>) + Send + Sync>;

/// Configured plugins, ready to check or format any number of files from any number of threads.
pub struct Pipeline {
    registry: Registry,
    instances: Vec<Instance>,
    /// One for each rule of the registry.
    slots: Vec<Slot>,
    warnings: Vec<String>,
    unsafe_fixes: bool,
    observer: Option<Observer>,
}

/// Where a rule lives, and which files it runs on.
struct Slot {
    plugin: usize,
    number: u32,
    include: Globs,
    exclude: Globs,
    /// It would run, were it not for the flags of this run.
    is_configured: bool,
}

impl Pipeline {
    /// Configures the plugins. The outcome never depends on their order.
    pub fn new(plugins: &[Plugin], config: &Config) -> Result<Self, LoadError> {
        let mut builder = PipelineBuilder::new(config);
        plugins.iter().try_for_each(|plugin| builder.add(plugin))?;
        builder.build()
    }

    /// Every rule of its plugins.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// Likely mistakes that its plugins found in their settings.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What its plugins have said that their results depend on, since the last call.
    #[doc(hidden)]
    pub fn take_outside_inputs(&self) -> OutsideInputs {
        let mut inputs = OutsideInputs::default();
        for instance in &self.instances {
            inputs.merge(instance.take_inputs());
        }
        inputs
    }

    /// Has `observer` told of each rule as it starts, and `None` when the host is in control again.
    #[doc(hidden)]
    pub fn observe(&mut self, observer: impl Fn(Option<RuleId>) + Send + Sync + 'static) {
        self.observer = Some(Box::new(observer));
    }

    /// Stops running a rule.
    #[doc(hidden)]
    pub fn switch_off(&mut self, rule: RuleId) {
        self.registry.rules[rule.index()].enabled = false;
    }

    /// Reports against the text as it is.
    pub fn check(&self, source: &Source) -> Report {
        let map = source.suppression(self.registry.slugs());
        let rules = self.rules_to_run(source, &map, None);
        self.run(&rules, &mut Filter::new(self, source, &map))
    }

    /// Whether `rule` is switched on for the file at `path`.
    fn runs_on(&self, rule: RuleId, path: &str) -> bool {
        let Slot { include, exclude, .. } = &self.slots[rule.index()];
        self.registry[rule].enabled
            && (include.is_empty() || include.matches(path))
            && !exclude.matches(path)
    }

    fn rules_to_run(
        &self,
        source: &Source,
        map: &SuppressionMap,
        stage: Option<Stage>,
    ) -> Vec<RuleId> {
        (self.registry.iter())
            .filter(|(_, rule)| stage.is_none_or(|stage| rule.description.stage == stage))
            .filter(|(_, rule)| !map.file_is_suppressed() || rule.suppress != Suppress::Any)
            .filter_map(|(id, _)| self.runs_on(id, source.path()).then_some(id))
            .collect()
    }

    fn run(&self, rules: &[RuleId], filter: &mut Filter) -> Report {
        let tell = |rule| self.observer.as_ref().map_or((), |observer| observer(rule));
        let mut report = Report::default();
        for (plugin, instance) in self.instances.iter().enumerate() {
            let slots = rules.iter().map(|&rule| (rule, &self.slots[rule.index()]));
            let own = slots.filter(|(_, slot)| slot.plugin == plugin);
            let (ids, numbers): (Vec<_>, Vec<_>) = own.map(|(id, slot)| (id, slot.number)).unzip();
            let outcomes = instance.check(filter.source, &numbers, &|nth| tell(Some(ids[nth])));
            tell(None);
            for (&rule, outcome) in ids.iter().zip(outcomes) {
                match outcome {
                    Ok(emitted) => (report.findings)
                        .extend(emitted.into_iter().filter_map(|one| filter.judge(rule, one))),
                    Err(cause) => report.failures.push(Failure { rules: vec![rule], cause }),
                }
            }
        }
        sort(&mut report);
        report
    }
}

fn sort(report: &mut Report) {
    report.findings.sort_by_key(|finding| (finding.range.start, finding.rule, finding.range.end));
    report.failures.sort_by(|a, b| a.rules.cmp(&b.rules));
}
