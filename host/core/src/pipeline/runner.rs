//! The pipeline itself: which rules run on a file, and one run of them.

use super::compile::Compiler;
use super::filter::Filter;
use crate::config::Globs;
use crate::plugin::{Instance, OutsideInputs};
use crate::registry::{Registry, RuleId};
use crate::report::{Failure, Report};
use crate::source::Source;
use crate::suppression::map::SuppressionMap;
use prose_plugin_api::Stage;

type Observer = Box<dyn Fn(Option<RuleId>) + Send + Sync>;

/// Configured plugins, ready to check or format any number of files from any number of threads.
pub struct Pipeline {
    pub(super) registry: Registry,
    pub(super) instances: Vec<Instance>,
    /// One for each rule of the registry.
    pub(super) slots: Vec<Slot>,
    pub(super) warnings: Vec<String>,
    pub(super) unsafe_fixes: bool,
    pub(super) observer: Option<Observer>,
}

/// Where a rule lives, and which files it runs on.
pub(super) struct Slot {
    pub plugin: usize,
    pub number: u32,
    pub include: Globs,
    pub exclude: Globs,
    /// It would run, were it not for the flags of this run.
    pub is_configured: bool,
}

impl Pipeline {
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
        let mut report = self.run(&rules, &mut self.filter(source, &map));
        self.withhold_uncompilable(source, &mut report);
        report
    }

    /// Whether `rule` is switched on for the file at `path`.
    pub(super) fn runs_on(&self, rule: RuleId, path: &str) -> bool {
        let Slot { include, exclude, .. } = &self.slots[rule.index()];
        self.registry[rule].enabled
            && (include.is_empty() || include.matches(path))
            && !exclude.matches(path)
    }

    /// The rules that have anything to say of `source`, of one stage or of all.
    pub(super) fn rules_to_run(
        &self,
        source: &Source,
        map: &SuppressionMap,
        stage: Option<Stage>,
    ) -> Vec<RuleId> {
        let mut rules = Vec::new();
        for (id, rule) in self.registry.iter() {
            if stage.is_none_or(|stage| rule.description.stage == stage)
                && !map.switches_off(id, rule.suppress)
                && self.runs_on(id, source.path())
            {
                rules.push(id);
            }
        }
        rules
    }

    pub(super) fn filter<'a>(&'a self, source: &'a Source, map: &'a SuppressionMap) -> Filter<'a> {
        Filter::new(&self.registry, self.unsafe_fixes, source, map)
    }

    /// Calls each plugin once, and passes all that `rules` emit through `filter`.
    pub(super) fn run(&self, rules: &[RuleId], filter: &mut Filter) -> Report {
        let mut report = Report::default();
        for (plugin, instance) in self.instances.iter().enumerate() {
            let mut ids = rules.to_vec();
            ids.retain(|id| self.slots[id.index()].plugin == plugin);
            let numbers: Vec<_> = ids.iter().map(|id| self.slots[id.index()].number).collect();
            let outcomes =
                instance.check(filter.source, &numbers, &|nth| self.announce(Some(ids[nth])));
            self.announce(None);

            for (&rule, outcome) in ids.iter().zip(outcomes) {
                match outcome {
                    Ok(emitted) => {
                        for finding in emitted {
                            filter.judge(rule, finding, &mut report);
                        }
                    }
                    Err(cause) => report.failures.push(Failure { rules: vec![rule], cause }),
                }
            }
        }
        report.sort();
        report
    }

    fn announce(&self, rule: Option<RuleId>) {
        if let Some(observer) = &self.observer {
            observer(rule);
        }
    }

    /// Withholds each fix of `report` after which `source` would not compile. Layout and spacing
    /// fixes keep the tree, so they need no look.
    pub(super) fn withhold_uncompilable(&self, source: &Source, report: &mut Report) {
        let mut owners = Vec::new();
        let mut fixes = Vec::new();
        for (index, finding) in report.findings.iter().enumerate() {
            if let Some(fix) = &finding.fix
                && self.registry[finding.rule].description.stage == Stage::Code
            {
                owners.push(index);
                fixes.push(fix);
            }
        }
        let refusals = Compiler::new(source).refusals(&fixes);
        if refusals.is_empty() {
            return;
        }
        for refusal in refusals {
            report.findings[owners[refusal.fix]].withhold_fix(refusal.reason);
        }
        self.set_aside_unfixed(report);
    }

    /// A format rule's finding exists only with its fix.
    pub(super) fn set_aside_unfixed(&self, report: &mut Report) {
        let unfixed = report.findings.extract_if(.., |finding| {
            finding.fix.is_none() && !self.registry[finding.rule].is_lint()
        });
        report.unreported.extend(unfixed);
        report.sort();
    }
}
