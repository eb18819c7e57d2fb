//! Turns paths into jobs, and loads the project of each.

use super::expected_modules;
use super::projects::Driver;
use crate::error::Error;
use crate::job::{Input, Job, ProjectId};
use crate::project::Project;
use crate::workspace::{Configuration, WalkError, Workspace};
use prose_core::Registry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The work of one run.
#[derive(Default)]
pub struct Plan {
    /// In the order of their paths.
    pub jobs: Vec<Job>,
    /// The projects that the jobs belong to. With no jobs, that of the working folder.
    pub projects: Vec<ProjectId>,
    /// The paths that could not be walked.
    pub errors: Vec<WalkError>,
    /// How many notebooks the walk did not take.
    pub notebooks_passed_over: usize,
    /// The configuration of each of `projects`.
    configurations: Vec<Arc<Configuration>>,
}

impl Plan {
    /// A job for each Python file under `paths`.
    pub fn for_paths(
        driver: &mut Driver,
        workspace: &Workspace,
        paths: &[PathBuf],
    ) -> Result<Self, Error> {
        let listing = workspace.find_files(paths)?;
        let mut plan = Self {
            errors: listing.errors,
            notebooks_passed_over: listing.notebooks_passed_over,
            ..Self::default()
        };
        for file in listing.files {
            let project = plan.project_of(&file.configuration, driver, workspace)?;
            let mut job = Job::new(project, file.path, file.place, Input::Disk(file.state));
            job.is_cached = driver.is_cached(project);
            plan.jobs.push(job);
        }
        if plan.projects.is_empty() {
            plan.project_of(&workspace.own_configuration()?, driver, workspace)?;
        }
        plan.check_selection(driver, workspace)?;
        plan.check_expected_modules(driver);
        Ok(plan)
    }

    /// A job for `input` as if it stood at `path`, which may be empty. There is none if that is excluded.
    pub fn for_buffer(
        driver: &mut Driver,
        workspace: &Workspace,
        path: &Path,
        input: Input,
    ) -> Result<Self, Error> {
        let mut plan = Self::default();
        let configuration = workspace.configuration_of(path)?;
        let project = plan.project_of(&configuration, driver, workspace)?;
        let place = configuration.place(path);
        if !configuration.excludes(&place.path) {
            plan.jobs.push(Job::new(project, path, place, input));
        }
        plan.check_selection(driver, workspace)?;
        plan.check_expected_modules(driver);
        Ok(plan)
    }

    fn project_of(
        &mut self,
        configuration: &Arc<Configuration>,
        driver: &mut Driver,
        workspace: &Workspace,
    ) -> Result<ProjectId, Error> {
        let mut known = self.configurations.iter();
        if let Some(index) = known.rposition(|known| Arc::ptr_eq(known, configuration)) {
            return Ok(self.projects[index]);
        }
        let id = add_project(configuration, driver, workspace)?;
        for warning in configuration.modules().warnings() {
            driver.warn_once(warning);
        }
        if driver.follows_imports(id) {
            driver.start_index(id, Arc::clone(configuration));
        }
        self.projects.push(id);
        self.configurations.push(Arc::clone(configuration));
        Ok(id)
    }

    fn check_expected_modules(&self, driver: &mut Driver) {
        for (&id, configuration) in self.projects.iter().zip(&self.configurations) {
            let registry = driver.registry(id);
            for warning in expected_modules::warnings(registry, configuration, &self.jobs) {
                driver.warn_once(warning);
            }
        }
    }

    fn check_selection(&self, driver: &mut Driver, workspace: &Workspace) -> Result<(), Error> {
        if workspace.may_have_several_configurations() {
            self.check_names_in_flags(driver, workspace)?;
        }
        let mut rules = self.projects.iter().flat_map(|&id| driver.registry(id).iter());
        if !rules.any(|(_, rule)| rule.enabled) {
            driver.events().warn("no rule is selected\n`prose rules` shows which rules run");
        }
        Ok(())
    }

    /// A name in `--select` or `--ignore` must be known to one of the workspace's projects.
    fn check_names_in_flags(
        &self,
        driver: &mut Driver,
        workspace: &Workspace,
    ) -> Result<(), Error> {
        let mut unknown = workspace.options().rule_names();
        for &id in &self.projects {
            unknown.retain(|name| !knows(driver.registry(id), name));
        }
        if unknown.is_empty() {
            return Ok(());
        }
        // It may be that of a member with no file in this run.
        let mut others = Driver::new(driver.events().clone());
        for configuration in workspace.all_configurations()? {
            let options = workspace.options();
            let mut project = Project::open(&configuration, options, driver.events())?;
            project.config.optional_names.extend(options.rule_names());
            project.baseline = None;
            let id = others.add(project)?;
            unknown.retain(|name| !knows(others.registry(id), name));
        }
        // Loading a project that must know these names gives the error, with the nearest name.
        let mut strict = driver.project(self.projects[0]).clone();
        strict.config.optional_names.retain(|name| !unknown.contains(name));
        strict.baseline = None;
        others.add(strict)?;
        Ok(())
    }
}

fn add_project(
    configuration: &Configuration,
    driver: &mut Driver,
    workspace: &Workspace,
) -> Result<ProjectId, Error> {
    let mut project = Project::open(configuration, workspace.options(), driver.events())?;
    if workspace.may_have_several_configurations() {
        project.config.optional_names.extend(workspace.options().rule_names());
    }
    driver.add(project)
}

fn knows(registry: &Registry, name: &str) -> bool {
    let name = name.trim();
    let slug = name.to_ascii_lowercase().replace('_', "-");
    registry.iter().any(|(_, rule)| rule.slug() == slug || rule.plugin == name)
}
