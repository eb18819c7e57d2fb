//! The driver: the projects that it has loaded, with their workers, caches and baselines.

use super::delivery::{Changes, FileOutcome};
use super::run::Run;
use crate::baseline::{Baseline, Update};
use crate::cache::{CacheFolder, ProjectCache};
use crate::error::Error;
use crate::events::{Event, Events};
use crate::files::write::WriteError;
use crate::index::{ProjectIndex, Summaries};
use crate::job::{Job, ProjectId, Task};
use crate::outcome::Outcome;
use crate::project::Project;
use crate::workers::{LoadFailure, Loaded, Pool, Setup};
use crate::workspace::Configuration;
use prose_core::{Registry, RuleId};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::SystemTime;

/// Has loaded projects and the workers for them. It may do any number of runs.
pub struct Driver {
    /// By [`ProjectId`].
    setups: Vec<Setup>,
    pool: Pool,
    plugins_have_printed: Arc<AtomicBool>,
    cache_folder: Option<CacheFolder>,
    /// By [`ProjectId`].
    caches: Vec<Option<ProjectCache>>,
    /// Shared by the indexes that [`Driver::start_index`] makes.
    summaries: Option<Arc<Summaries>>,
    started: SystemTime,
    baselines: Vec<Baseline>,
    baseline_update: Option<Update>,
    warned: Vec<String>,
    events: Events,
}

impl Driver {
    /// A driver with no project, and no cache.
    pub fn new(events: Events) -> Self {
        let plugins_have_printed = Arc::default();
        Self {
            setups: Vec::new(),
            pool: Pool::new(noting_output(events.clone(), Arc::clone(&plugins_have_printed))),
            plugins_have_printed,
            cache_folder: None,
            caches: Vec::new(),
            summaries: None,
            started: SystemTime::now(),
            baselines: Vec::new(),
            baseline_update: None,
            warned: Vec::new(),
            events,
        }
    }

    /// Caches the projects that are added from now on, until [`Driver::finish`].
    pub fn use_cache(&mut self, folder: CacheFolder) {
        self.events.detail(format_args!("cache: {}", folder.path().display()));
        self.cache_folder = Some(folder);
    }

    /// Has runs change the baselines of the projects that are added from now on.
    pub fn update_baselines(&mut self, update: Option<Update>) {
        self.baseline_update = update;
    }

    pub fn events(&self) -> &Events {
        &self.events
    }

    /// Loads a project, so that every mistake in its set-up shows before any file is touched.
    pub fn add(&mut self, project: Project) -> Result<ProjectId, Error> {
        let id = ProjectId(self.setups.len());
        let project = Arc::new(project);
        let folder = self.cache_folder.as_ref();
        let mut cache =
            folder.and_then(|folder| ProjectCache::open(folder, &project, self.started));
        let (registry, warnings) = match cache.as_ref().and_then(ProjectCache::rules) {
            Some(cached) => cached,
            None => {
                let loaded = self.load(id, &project)?;
                if loaded.inputs.are_unknown && cache.take().is_some() {
                    self.events.detail("cache: not used, since a plugin does not allow it");
                }
                if let Some(cache) = &mut cache {
                    cache.store_rules(&loaded.registry, &loaded.warnings);
                }
                (loaded.registry, loaded.warnings)
            }
        };
        for warning in warnings {
            self.warn_once(warning);
        }
        if let Some(path) = project.baseline()
            && !self.baselines.iter().any(|open| open.path() == path)
        {
            self.baselines.push(Baseline::open(path, self.baseline_update)?);
        }
        self.setups.push(Setup {
            project,
            registry: Arc::new(registry),
            switched_off: Vec::new(),
            index: None,
        });
        self.caches.push(cache);
        Ok(id)
    }

    /// Gives a project other settings or plugins, in the same process. It keeps its baseline.
    pub fn replace(&mut self, id: ProjectId, project: Project) -> Result<(), Error> {
        let project = Arc::new(project);
        let loaded = self.load(id, &project)?;
        for warning in loaded.warnings {
            self.warn_once(warning);
        }
        let registry = Arc::new(loaded.registry);
        self.setups[id.0] = Setup { project, registry, switched_off: Vec::new(), index: None };
        self.caches[id.0] = None;
        Ok(())
    }

    fn load(&mut self, id: ProjectId, project: &Arc<Project>) -> Result<Loaded, LoadFailure> {
        let loaded = self.pool.load(id, project);
        if let Err(LoadFailure::Refused { detail: Some(detail), .. }) = &loaded {
            self.events.detail(detail);
        }
        loaded
    }

    /// Gives a project an index of the files on disk, which starts from what the cache knows.
    pub(super) fn start_index(&mut self, id: ProjectId, configuration: Arc<Configuration>) {
        let cache = &mut self.caches[id.0];
        let summaries = self.summaries.get_or_insert_with(|| {
            Arc::new(Summaries::new([], cache.as_ref().map(ProjectCache::summaries)))
        });
        let ledger = cache.as_mut().map(ProjectCache::load_ledger).unwrap_or_default();
        let index = ProjectIndex::new(configuration, Arc::clone(summaries), ledger);
        self.set_index(id, Arc::new(index));
    }

    pub(super) fn is_cached(&self, id: ProjectId) -> bool {
        self.caches[id.0].is_some()
    }

    /// Several projects may share the plugin or the setting that a warning is about.
    pub(super) fn warn_once(&mut self, warning: String) {
        if !self.warned.contains(&warning) {
            self.events.warn(&warning);
            self.warned.push(warning);
        }
    }

    pub fn project(&self, id: ProjectId) -> &Project {
        &self.setups[id.0].project
    }

    /// The files that the project's plugins have read or looked for so far, such as the modules
    /// that a Python rule imports. The plugins must be loaded again when one of them changes.
    pub fn plugin_inputs(&self, id: ProjectId) -> Vec<PathBuf> {
        self.pool.outside_inputs(id).paths.into_iter().map(PathBuf::from).collect()
    }

    pub fn registry(&self, id: ProjectId) -> &Arc<Registry> {
        &self.setups[id.0].registry
    }

    /// Whether a rule that runs in the project asks about other modules, and so needs an index.
    pub fn follows_imports(&self, id: ProjectId) -> bool {
        self.registry(id).iter().any(|(_, rule)| rule.enabled && rule.description.follows_imports)
    }

    /// From now on, the project's rules see other modules as `index` has them.
    pub fn set_index(&mut self, id: ProjectId, index: Arc<ProjectIndex>) {
        self.setups[id.0].index = Some(index);
    }

    pub fn index(&self, id: ProjectId) -> Option<&Arc<ProjectIndex>> {
        self.setups[id.0].index.as_ref()
    }

    pub fn has_baseline(&self) -> bool {
        !self.baselines.is_empty()
    }

    /// From now on these rules of the project do not run, and all others do.
    pub fn switch_off(&mut self, id: ProjectId, rules: &[RuleId]) {
        self.setups[id.0].switched_off = rules.to_vec();
    }

    /// Does one job, and writes nothing.
    pub fn run_one(&mut self, task: Task, job: &Job) -> Outcome {
        let mut outcome = None;
        self.run(task, std::slice::from_ref(job), Changes::Return, &mut |file| {
            outcome = Some(file.outcome);
        });
        outcome.expect("every job has an outcome")
    }

    /// Does `task` for every job, and gives the outcomes to `consume` in the same order.
    ///
    /// It always runs to the end, so what is written does not depend on who is listening.
    pub fn run(
        &mut self,
        task: Task,
        jobs: &[Job],
        changes: Changes,
        consume: &mut dyn FnMut(FileOutcome),
    ) {
        let run = Run {
            task,
            jobs,
            changes,
            consume,
            setups: &mut self.setups,
            caches: &mut self.caches,
            baselines: &mut self.baselines,
            events: &self.events,
        };
        run.finish(&mut self.pool);
    }

    /// Ends the workers, and saves what the cache has learnt. All that plugins printed has then
    /// been passed on.
    pub fn finish(&mut self) {
        self.pool.end_processes();
        for (number, cache) in self.caches.iter_mut().enumerate() {
            let Some(cache) = cache.take() else { continue };
            let mut inputs = self.pool.outside_inputs(ProjectId(number));
            // A cached run could not print it again.
            inputs.are_unknown |= self.plugins_have_printed.load(Relaxed);
            cache.save(&inputs, self.setups[number].index.as_deref());
        }
    }

    /// Writes the baselines that were to be updated, after a run over `paths`.
    ///
    /// For each, it says what has changed.
    pub fn save_baselines(&mut self, paths: &[PathBuf]) -> Vec<Result<String, WriteError>> {
        let mut results = Vec::new();
        for baseline in self.baselines.drain(..) {
            let users =
                self.setups.iter().filter(|one| one.project.baseline() == Some(baseline.path()));
            let registries: Vec<&Registry> = users.map(|setup| &*setup.registry).collect();
            results.extend(baseline.save(paths, &registries).transpose());
        }
        results
    }
}

/// Events that go on to `events`, and set `has_printed` once one is a plugin's output.
fn noting_output(events: Events, has_printed: Arc<AtomicBool>) -> Events {
    Events::new(move |event| {
        if let Event::PluginOutput(_) = event {
            has_printed.store(true, Relaxed);
        }
        events.send(event);
    })
}
