//! Keeps the findings of every open document up to date, and publishes them.

use crate::documents::buffer::Buffer;
use crate::documents::document::Document;
use crate::documents::layout::Layout;
use crate::features::diagnostics;
use crate::features::subject::Subject;
use crate::projects::checker::Analysis;
use crate::projects::finder::{Changed, Finder, Placement, ProjectKey};
use crate::projects::running::Projects;
use crate::projects::trust::Trust;
use crate::protocol::capabilities::Abilities;
use crate::protocol::client::{Answer, Client};
use crate::protocol::settings::Settings;
use gen_lsp_types::{self as lsp, MessageType, Uri};
use lsp_server::RequestId;
use prose_engine::workspace::Options;
use prose_engine::{Events, Task};
use serde_json::Value;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// If looking for changed modules on disk takes longer than this, it is done only now and then.
const QUICK_LOOK: Duration = Duration::from_millis(10);
/// The pause after a slow look, as a multiple of the time that it took.
const PAUSE_FACTOR: u32 = 50;

/// After this long with no change, the user is no longer typing.
const TYPING_PAUSE: Duration = Duration::from_millis(700);

pub type Handler = fn(Subject, &Value) -> Answer;

pub struct Checks {
    client: Client,
    abilities: Abilities,
    settings: Settings,
    /// The folders that the editor has open. With none, the working folder stands in.
    folders: Vec<PathBuf>,
    here: PathBuf,
    finder: Finder,
    projects: Projects,
    open: Vec<Open>,
    /// When to see again whether the modules that findings rest on have changed.
    next_look_at_modules: Instant,
    /// What the user has been told is wrong with configurations.
    faults: Vec<String>,
}

struct Open {
    document: Document,
    standing: Standing,
    /// The check of this text, once its findings have been published.
    analysis: Option<Analysis>,
    last_edit: Option<Instant>,
}

enum Standing {
    Unknown,
    LeftAlone,
    Placed(Placement),
}

impl Standing {
    fn placement(&self) -> Option<&Placement> {
        if let Self::Placed(placement) = self { Some(placement) } else { None }
    }
}

impl Checks {
    pub fn new(mut options: Options, events: Events, here: PathBuf, client: Client) -> Self {
        options.config = options.config.map(|path| here.join(path));
        let settings = Settings::default();
        let trust = Trust::new(settings.trusted.clone(), client.clone());
        Self {
            finder: Finder::new(options.clone(), events.clone()),
            projects: Projects::new(options, events, client.clone(), trust),
            client,
            abilities: Abilities::default(),
            settings,
            folders: Vec::new(),
            here,
            open: Vec::new(),
            next_look_at_modules: Instant::now(),
            faults: Vec::new(),
        }
    }

    pub fn set_abilities(&mut self, abilities: Abilities) {
        self.abilities = abilities;
        self.projects.shows_progress = abilities.shows_progress;
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if settings != self.settings {
            self.projects.trust.setting = settings.trusted.clone();
            self.settings = settings;
            self.reload();
        }
    }

    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added);
        self.reload();
    }

    /// Takes a response, which may be the answer to a question about trust.
    pub fn hear(&mut self, id: &RequestId, result: &Value) {
        if self.projects.trust.hear(id, result) {
            self.reload();
        }
    }

    pub fn open(&mut self, document: Document) {
        self.open.retain(|open| open.document.uri != document.uri);
        self.open.push(Open {
            document,
            standing: Standing::Unknown,
            analysis: None,
            last_edit: None,
        });
    }

    /// The document that is or has `uri`, for the caller to change.
    pub fn edit(&mut self, uri: &Uri) -> Option<&mut Document> {
        let index = self.index_of(uri)?;
        let open = &mut self.open[index];
        open.analysis = None;
        open.last_edit = Some(Instant::now());
        Some(&mut open.document)
    }

    pub fn saved(&mut self, uri: &Uri) {
        self.projects.pardon(uri.as_ref());
        if let Some(index) = self.index_of(uri) {
            self.open[index].analysis.take_if(|analysis| !analysis.failures.is_empty());
        }
        // What was broken may have read this file, which we then had no way to know.
        let failed = self.projects.retry_failed();
        self.check_again(&failed);
        for open in &mut self.open {
            if open.standing.placement().is_some_and(|one| one.key == ProjectKey::Broken) {
                open.standing = Standing::Unknown;
            }
        }
        self.next_look_at_modules = Instant::now();
    }

    pub fn close(&mut self, uri: &Uri) {
        for closed in self.open.extract_if(.., |open| open.document.uri == *uri) {
            clear(&self.client, closed.document.buffers());
        }
        self.projects.pardon(uri.as_ref());
        self.stop_idle_projects();
        self.next_look_at_modules = Instant::now();
    }

    pub fn close_all(&mut self) {
        self.open.clear();
        self.projects.stop_all();
    }

    fn index_of(&self, uri: &Uri) -> Option<usize> {
        self.open.iter().position(|open| open.document.uri == *uri || open.document.has_buffer(uri))
    }

    /// Has `handler` answer a request about the buffer `uri`, unless that is not being checked.
    pub fn answer(&mut self, uri: &Uri, handler: Handler, params: &Value) -> Option<Answer> {
        self.update();
        let Open { document, standing, analysis, .. } = &self.open[self.index_of(uri)?];
        let placement = standing.placement()?;
        let subject = Subject {
            checker: self.projects.checker(placement)?,
            document,
            placement,
            analysis: analysis.as_ref()?,
            layout: &Layout::new(document),
            uri,
            abilities: self.abilities,
        };
        Some(handler(subject, params))
    }

    /// Checks each document whose text, rules or imported modules have changed.
    pub fn update(&mut self) {
        if !self.open.is_empty() {
            match self.finder.look() {
                Changed::Configurations => self.reload(),
                Changed::ModuleNames => self.place_again(),
                Changed::Nothing => {}
            }
        }
        let changed = self.projects.refresh();
        self.check_again(&changed);
        self.place_documents();

        for open in self.open.iter_mut().filter(|open| !open.is_being_typed()) {
            open.analysis.take_if(|analysis| analysis.audit.awaits_trial);
        }
        let has_unchecked = self.open.iter().any(Open::is_unchecked);
        if has_unchecked || Instant::now() >= self.next_look_at_modules {
            self.show_buffers_to_rules();
            // The document that is being typed in goes first.
            self.check_documents();
            self.forget_outdated_analyses();
            self.check_documents();
        }
    }

    fn reload(&mut self) {
        self.projects.stop_all();
        self.place_again();
    }

    fn place_again(&mut self) {
        for open in &mut self.open {
            open.standing = Standing::Unknown;
        }
    }

    fn check_again(&mut self, projects: &[ProjectKey]) {
        for open in &mut self.open {
            if open.standing.placement().is_some_and(|one| projects.contains(&one.key)) {
                open.analysis = None;
            }
        }
    }

    fn place_documents(&mut self) {
        if !self.open.iter().any(|open| matches!(open.standing, Standing::Unknown)) {
            return;
        }
        let folders =
            if self.folders.is_empty() { vec![self.here.clone()] } else { self.folders.clone() };
        let mut faults = Vec::new();
        for open in &mut self.open {
            if !matches!(open.standing, Standing::Unknown) {
                continue;
            }
            let placed = self.finder.place(open.document.path.as_deref(), &folders[0]);
            let mut placement = placed.unwrap_or_else(|fault| {
                let folder = open.document.path.as_ref().and_then(|path| path.parent());
                faults.push((folder.unwrap_or(&folders[0]).to_owned(), fault.to_string()));
                self.finder.place_without_rules(&folders[0])
            });
            if self.settings.require_configuration {
                placement.take_if(|placement| placement.key == ProjectKey::DefaultStyle);
            }
            open.standing = placement.map_or(Standing::LeftAlone, Standing::Placed);
            open.analysis = None;
            if matches!(open.standing, Standing::LeftAlone) {
                clear(&self.client, open.document.buffers());
            }
        }
        self.show_faults(faults);
        self.tell_trust_of(folders);
        self.stop_idle_projects();
    }

    /// Shows each fault once, for as long as any configuration stays broken.
    fn show_faults(&mut self, faults: Vec<(PathBuf, String)>) {
        for (folder, fault) in faults {
            if !self.faults.contains(&fault) {
                let text = format!("no rules run in {}: {fault}", folder.display());
                self.client.show(MessageType::Error, &text);
                self.faults.push(fault);
            }
        }
        if !self.keys().contains(&ProjectKey::Broken) {
            self.faults.clear();
        }
    }

    fn tell_trust_of(&mut self, folders: Vec<PathBuf>) {
        let trust = &mut self.projects.trust;
        trust.open_roots.clear();
        for folder in &folders {
            if let Ok(configuration) = self.finder.configuration_in(folder) {
                trust.open_roots.push(configuration.root.folder().to_owned());
            }
        }
        trust.open_folders = folders;
    }

    /// The project of each document that has one.
    fn keys(&self) -> Vec<ProjectKey> {
        self.open.iter().filter_map(|open| Some(open.standing.placement()?.key.clone())).collect()
    }

    fn stop_idle_projects(&mut self) {
        let needed = self.keys();
        self.projects.keep_only(&needed);
    }

    /// Has the rules that follow imports see the modules as they are now, unsaved buffers too.
    fn show_buffers_to_rules(&mut self) {
        let mut done: Vec<&ProjectKey> = Vec::new();
        for placement in self.open.iter().filter_map(|open| open.standing.placement()) {
            if done.contains(&&placement.key) {
                continue;
            }
            done.push(&placement.key);
            if let Some(checker) = self.projects.checker(placement)
                && checker.follows_imports()
            {
                let buffers = self.open.iter().filter_map(Open::as_module).collect();
                checker.see_modules(Arc::clone(&placement.configuration), buffers);
            }
        }
    }

    fn forget_outdated_analyses(&mut self) {
        let start = Instant::now();
        for open in &mut self.open {
            if let Some(checker) =
                open.standing.placement().and_then(|at| self.projects.checker(at))
            {
                open.analysis.take_if(|analysis| !checker.still_holds(analysis));
            }
        }
        let spent = start.elapsed();
        let pause = if spent > QUICK_LOOK { spent * PAUSE_FACTOR } else { Duration::ZERO };
        self.next_look_at_modules = Instant::now() + pause;
    }

    fn check_documents(&mut self) {
        for open in self.open.iter_mut().filter(|open| open.is_unchecked()) {
            let Some(placement) = open.standing.placement() else { continue };
            let Some(checker) = self.projects.checker(placement) else { continue };
            let document = &open.document;
            // To prove a `skip` unused takes a whole run of `format`, so that waits for a pause.
            let task = if open.is_being_typed() { Task::QuickAudit } else { Task::Audit };
            let analysis = checker.run(task, document.uri.as_ref(), placement, document.input());
            for failure in &analysis.failures {
                self.client.log(MessageType::Error, failure);
            }
            let layout = Layout::new(document);
            let mut by_buffer =
                diagnostics::by_buffer(&analysis, checker, &layout, self.settings.show_suppressed);
            self.projects.watch_plugin_inputs(&placement.key);
            for buffer in document.buffers() {
                let diagnostics = by_buffer.remove(&buffer.uri).unwrap_or_default();
                publish(&self.client, &buffer.uri, buffer.version, diagnostics);
            }
            open.analysis = Some(analysis);
        }
    }
}

impl Open {
    fn is_being_typed(&self) -> bool {
        self.last_edit.is_some_and(|edit| edit.elapsed() < TYPING_PAUSE)
    }

    fn is_unchecked(&self) -> bool {
        self.analysis.is_none() && self.standing.placement().is_some()
    }

    /// Its path and its text, if another module could import it.
    fn as_module(&self) -> Option<(PathBuf, String)> {
        let path = self.document.path.clone().filter(|_| !self.document.is_notebook)?;
        Some((path, self.document.code().to_owned()))
    }
}

/// Takes away all diagnostics of `buffers`.
pub fn clear(client: &Client, buffers: &[Buffer]) {
    for buffer in buffers {
        publish(client, &buffer.uri, None, Vec::new());
    }
}

fn publish(client: &Client, uri: &Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
    let params = lsp::PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics };
    client.notify::<lsp::PublishDiagnosticsNotification>(params);
}
