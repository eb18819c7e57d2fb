//! Notices a rule whose options name a module that does not exist, so that it could find nothing.

use crate::job::Job;
use crate::workspace::Configuration;
use prose_core::Registry;

/// A warning for each module that an enabled rule expects, and that the project lacks.
pub(super) fn warnings(
    registry: &Registry,
    configuration: &Configuration,
    jobs: &[Job],
) -> Vec<String> {
    let mut warnings = Vec::new();
    for (_, rule) in registry.iter().filter(|(_, rule)| rule.enabled) {
        for module in &rule.description.expected_modules {
            if !exists(module, configuration, jobs) {
                warnings.push(format!(
                    "rule `{}` names `{module}`, which matches no module of the project\n\
                     Correct the name, or set `src`; `prose files` shows each file's module name",
                    rule.slug()
                ));
            }
        }
    }
    warnings
}

fn exists(module: &str, configuration: &Configuration, jobs: &[Job]) -> bool {
    // The files of the run usually settle it, with no look at the disk.
    if jobs.iter().any(|job| is_within(&job.place.module, module)) {
        return true;
    }
    let root = &configuration.root;
    let near = jobs.first().map(Job::path).filter(|path| path.file_name().is_some());
    let near = near.map_or_else(|| root.folder().join("_.py"), |path| root.absolute(path));
    configuration.modules().has(module, &near)
}

fn is_within(module: &str, package: &str) -> bool {
    module.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
