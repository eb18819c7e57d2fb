//! Keeps a checker for each project that has an open document, and replaces it when its plugins change.

use super::checker::Checker;
use super::finder::{Placement, ProjectKey};
use super::plugins::{Named, Selection};
use super::trust::Trust;
use super::watch::Watch;
use crate::protocol::client::{Client, Progress};
use gen_lsp_types::MessageType;
use prose_engine::plugins::{Code, stamp};
use prose_engine::workspace::Options;
use prose_engine::{Events, Project};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::Duration;

/// A crate that is up to date is found within this time, and then no build is announced.
const QUICK_BUILD: Duration = Duration::from_millis(500);

pub struct Projects {
    options: Options,
    events: Events,
    client: Client,
    pub trust: Trust,
    pub shows_progress: bool,
    projects: HashMap<ProjectKey, Running>,
}

#[derive(Default)]
struct Running {
    /// There is none before the start, or if no process can be started.
    checker: Option<Checker>,
    is_started: bool,
    /// While there is one, the checker has the plugins that need no build.
    build: Option<Build>,
    /// The files that its plugins and its baseline come from.
    watch: Watch,
    /// How messages name it.
    folder: PathBuf,
    /// What the user was last told is wrong with it.
    fault: Option<String>,
}

/// Cargo at work, on a thread of its own.
struct Build {
    result: Receiver<Result<Project, String>>,
    /// Something has changed since it began, so its result is of no use.
    is_outdated: bool,
    _progress: Option<Progress>,
}

impl Projects {
    pub fn new(options: Options, events: Events, client: Client, trust: Trust) -> Self {
        Self { options, events, client, trust, shows_progress: false, projects: HashMap::new() }
    }

    /// Takes in changed plugins and finished builds. Returns the projects to check again.
    pub fn refresh(&mut self) -> Vec<ProjectKey> {
        let mut changed = Vec::new();
        for (key, running) in &mut self.projects {
            let was_built = running.finish_build(&self.client, &self.events);
            let is_stale = running.watch.look();
            if is_stale {
                running.stop();
            }
            if was_built || is_stale {
                changed.push(key.clone());
            }
        }
        changed
    }

    /// Watches what the rules of a project have read since the last call.
    pub fn watch_plugin_inputs(&mut self, key: &ProjectKey) {
        if let Some(running) = self.projects.get_mut(key) {
            running.watch_plugin_inputs();
        }
    }

    /// Ends every worker. A new process is the only way to load a changed plugin.
    pub fn stop_all(&mut self) {
        self.projects.values_mut().for_each(Running::stop);
    }

    /// Has the projects whose plugins did not load try again, and returns them.
    pub fn retry_failed(&mut self) -> Vec<ProjectKey> {
        let mut failed = Vec::new();
        for (key, running) in &mut self.projects {
            if running.fault.is_some() && running.build.is_none() {
                running.stop();
                failed.push(key.clone());
            }
        }
        failed
    }

    /// Forgets the projects that are not `needed`, once their builds are over.
    pub fn keep_only(&mut self, needed: &[ProjectKey]) {
        self.projects.retain(|key, running| needed.contains(key) || running.build.is_some());
    }

    /// Lets the rules that timed out on a document try again.
    pub fn pardon(&mut self, uri: &str) {
        for checker in self.projects.values_mut().filter_map(|one| one.checker.as_mut()) {
            checker.pardon(uri);
        }
    }

    /// The checker for a document. There is none only if no process can be started.
    pub fn checker(&mut self, placement: &Placement) -> Option<&mut Checker> {
        let mut running = self.projects.remove(&placement.key).unwrap_or_default();
        if !running.is_started {
            self.start(&mut running, placement);
        }
        self.projects.entry(placement.key.clone()).or_insert(running).checker.as_mut()
    }

    fn start(&mut self, running: &mut Running, placement: &Placement) {
        running.is_started = true;
        running.folder = placement.configuration.folder().to_owned();
        let mut selection = Selection::new(&placement.configuration, &self.options, &self.trust);
        if placement.key != ProjectKey::Broken {
            running.watch.add(selection.baseline().map(Path::to_owned));
            selection.retain(|plugin| self.admits(plugin, &mut running.watch));
            self.start_plugins(running, selection.clone());
        }
        if running.checker.is_none() {
            running.checker = Checker::start(selection.without_rules(), self.events.clone()).ok();
        }
    }

    /// Whether a plugin may be used. If so, it is watched.
    fn admits(&mut self, plugin: &Named, watch: &mut Watch) -> bool {
        if let Some(folder) = plugin.needs_trust_in()
            && !self.trust.covers_or_ask(folder)
        {
            let name = &plugin.name;
            let text = format!("plugin `{name}` is left out: {} is not trusted", folder.display());
            self.client.log(MessageType::Info, &text);
            return false;
        }
        watch.add(plugin.inputs());
        true
    }

    fn start_plugins(&self, running: &mut Running, selection: Selection) {
        let mut crates = Vec::new();
        let mut ready = selection.clone();
        ready.retain(|plugin| {
            if plugin.is_crate() {
                crates.push(format!("`{}`", plugin.name));
            }
            !plugin.is_crate()
        });
        if crates.is_empty() {
            return running.load(selection.locate(&self.events), &self.client, &self.events);
        }
        // A build that is under way is waited for first. Its end starts the project again.
        if running.build.is_none() {
            let (sender, result) = mpsc::channel();
            let events = self.events.clone();
            thread::spawn(move || {
                // Nobody listens if the session has ended.
                let _ = sender.send(selection.locate(&events));
            });
            if let Ok(project) = result.recv_timeout(QUICK_BUILD) {
                return running.load(project, &self.client, &self.events);
            }
            let progress = self.announce(&format!("building {}", crates.join(", ")));
            running.build = Some(Build { result, is_outdated: false, _progress: progress });
        }
        // Any fault in these shows when the whole project loads.
        let project = ready.locate(&self.events);
        running.checker = project.and_then(|one| Checker::start(one, self.events.clone())).ok();
    }

    fn announce(&self, work: &str) -> Option<Progress> {
        if self.shows_progress {
            return Some(self.client.begin_progress(work));
        }
        self.client.show(MessageType::Info, work);
        None
    }
}

impl Running {
    fn stop(&mut self) {
        self.checker = None;
        self.is_started = false;
        if let Some(build) = &mut self.build {
            build.is_outdated = true;
        }
    }

    /// Whether a build has just ended.
    fn finish_build(&mut self, client: &Client, events: &Events) -> bool {
        let Some(build) = &self.build else { return false };
        let project = match build.result.try_recv() {
            Ok(project) => project,
            Err(TryRecvError::Empty) => return false,
            Err(TryRecvError::Disconnected) => Err("the build was lost".to_owned()),
        };
        let is_outdated = build.is_outdated;
        self.build = None;
        if is_outdated {
            self.stop();
        } else {
            self.load(project, client, events);
        }
        true
    }

    /// Starts the checker of `project`, or else tells the user why not.
    fn load(&mut self, project: Result<Project, String>, client: &Client, events: &Events) {
        if let Ok(project) = &project {
            self.watch_libraries(project);
        }
        match project.and_then(|project| Checker::start(project, events.clone())) {
            Ok(checker) => {
                self.checker = Some(checker);
                self.watch_plugin_inputs();
                self.fault = None;
            }
            Err(cause) => {
                let fault = format!("the rules of {} did not load: {cause}", self.folder.display());
                if self.fault.as_ref() != Some(&fault) {
                    client.show(MessageType::Error, &fault);
                }
                self.fault = Some(fault);
            }
        }
    }

    /// A folder changes with every file that is saved in it, which is no reason to start again.
    fn watch_plugin_inputs(&mut self) {
        let Some(checker) = &self.checker else { return };
        for path in checker.plugin_inputs() {
            if !self.watch.has(&path) && !path.is_dir() {
                self.watch.add([path]);
            }
        }
    }

    fn watch_libraries(&mut self, project: &Project) {
        for plugin in &project.plugins {
            if let Code::Library(library) = &plugin.code {
                self.watch.add(stamp::built_from(library.as_ref()).unwrap_or_default());
                // Our own build may have just replaced it, and that is no reason to start again.
                self.watch.add_afresh(library.into());
            }
        }
    }
}
