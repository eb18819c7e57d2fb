//! One session with an editor: its stages, its documents and its settings.

use super::client::{Answer, Client, Level};
use super::diagnostics::Diagnostics;
use super::document::Document;
use super::projects::Projects;
use super::requests::{self, Subject, read};
use super::settings::{self, Abilities, Settings};
use super::trust::Trust;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use prose_engine::files::uri;
use prose_engine::workspace::Options;
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often an idle server looks for changed configurations and plugins.
const TICK: Duration = Duration::from_millis(500);
/// How long work waits for the editor's settings. They are still taken if they come later.
const SETTINGS_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

struct Session {
    client: Client,
    inbox: Receiver<Message>,
    /// Messages that came while we waited for the settings.
    backlog: VecDeque<Message>,
    stage: Stage,
    abilities: Abilities,
    /// From the initialization options. Later settings are laid over these.
    first_settings: Settings,
    show_suppressed: bool,
    settings_request: Option<RequestId>,
    documents: BTreeMap<String, Document>,
    projects: Projects,
}

/// Works through `inbox` until it closes.
pub fn serve(
    options: Options,
    events: prose_engine::Events,
    here: PathBuf,
    client: Client,
    inbox: Receiver<Message>,
) {
    let settings = Settings::default();
    let mut session = Session {
        projects: Projects::new(
            options,
            events,
            here,
            client.clone(),
            Trust::new(settings.trusted.clone()),
        ),
        client,
        inbox,
        backlog: VecDeque::new(),
        stage: Stage::New,
        abilities: Abilities::default(),
        show_suppressed: settings.show_suppressed,
        first_settings: settings,
        settings_request: None,
        documents: BTreeMap::new(),
    };
    while let Some(message) = session.next() {
        match message {
            Message::Request(request) if session.client.is_owed(&request.id) => {
                let answer = session.answer(&request);
                session.client.respond(request.id, answer);
            }
            Message::Notification(note) if session.stage == Stage::Running => {
                if let Err((_, cause)) = session.note(&note) {
                    session.client.log(Level::Error, &format!("bad `{}`: {cause}", note.method));
                }
            }
            Message::Response(response) => session.hear(response),
            _ => {}
        }
    }
}

impl Session {
    /// Documents are checked only when no message is waiting, so a burst of changes costs one check.
    fn next(&mut self) -> Option<Message> {
        let mut next = self.backlog.pop_front().or_else(|| self.inbox.try_recv().ok());
        while next.is_none() {
            self.check_documents();
            next = match self.inbox.recv_timeout(TICK) {
                Err(RecvTimeoutError::Disconnected) => return None,
                received => received.ok(),
            };
        }
        next
    }

    fn check_documents(&mut self) {
        if !self.documents.is_empty() && self.projects.are_stale() {
            self.reload();
        }
        for document in self.documents.values_mut().filter(|one| one.analysis.is_none()) {
            let Some(checker) = self.projects.checker(document) else { continue };
            let analysis = checker.check(document);
            analysis.failures.iter().for_each(|told| self.client.log(Level::Error, told));
            let all = Diagnostics::new(document, checker).all(&analysis, self.show_suppressed);
            publish(&self.client, &document.uri, document.version, all);
            document.analysis = Some(analysis);
        }
    }

    fn reload(&mut self) {
        self.projects.reset();
        self.documents.values_mut().for_each(|document| document.analysis = None);
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        let refuse = |code, why: &str| Err((code, format!("`{method}`: {why}")));
        match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(self.initialize(params)),
            (Stage::New, _) => refuse(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "it was sent before"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.documents.clear();
                self.projects.reset();
                Ok(Value::Null)
            }
            _ => {
                let Some(handler) = requests::handler(method) else {
                    return refuse(ErrorCode::MethodNotFound, "the server has no such method");
                };
                self.check_documents();
                let subject = self.subject(read(&params["textDocument"]["uri"])?);
                subject.map_or(Ok(Value::Null), |subject| handler(subject, params))
            }
        }
    }

    /// There is none for a document that is not open, or is excluded.
    fn subject(&mut self, uri: &str) -> Option<Subject<'_>> {
        let document = self.documents.get(uri)?;
        let checker = self.projects.checker(document).filter(|one| !one.excludes(document))?;
        let (analysis, abilities) = (document.analysis.as_ref()?, self.abilities);
        Some(Subject { checker, document, analysis, abilities })
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.stage, self.abilities) = (Stage::Running, Abilities::new(&params["capabilities"]));
        self.projects.folders = folders(&params["workspaceFolders"]);
        if self.projects.folders.is_empty() {
            let root = params["rootUri"].as_str().and_then(uri::to_path);
            self.projects.folders.extend(root.or(params["rootPath"].as_str().map(PathBuf::from)));
        }
        self.first_settings = self.configure(&params["initializationOptions"]);
        requests::introduction(self.abilities)
    }

    fn note(
        &mut self,
        Notification { method, params }: &Notification,
    ) -> Result<(), (ErrorCode, String)> {
        let about = &params["textDocument"];
        let (uri, version) = (read::<&str>(&about["uri"]), about["version"].as_i64());
        match method.as_str() {
            "initialized" => self.fetch_settings(),
            "workspace/didChangeConfiguration" => match settings::section(&params["settings"]) {
                None if self.abilities.gives_settings => self.fetch_settings(),
                _ => drop(self.configure(&params["settings"])),
            },
            "workspace/didChangeWorkspaceFolders" => {
                let removed = folders(&params["event"]["removed"]);
                self.projects.folders.retain(|folder| !removed.contains(folder));
                self.projects.folders.extend(folders(&params["event"]["added"]));
                self.reload();
            }
            "textDocument/didOpen" if is_python(about) => {
                let (uri, text) = (uri?.to_owned(), read(&about["text"])?);
                let document = Document::new(uri.clone(), version, text, self.abilities.encoding);
                self.documents.insert(uri, document);
            }
            "textDocument/didChange" => {
                if let Some(document) = self.documents.get_mut(uri?) {
                    document.change(version, read(&params["contentChanges"])?);
                }
            }
            "textDocument/didSave" => self.saved(uri?),
            "textDocument/didClose" => {
                if let Some(document) = self.documents.remove(uri?) {
                    publish(&self.client, &document.uri, None, Vec::new());
                    self.projects.pardon(&document.uri);
                    self.projects.keep_for(self.documents.values());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn saved(&mut self, uri: &str) {
        self.projects.pardon(uri);
        if let Some(document) = self.documents.get_mut(uri) {
            document.analysis.take_if(|analysis| !analysis.failures.is_empty());
        }
        // It may be new, and make a package of its folder: that renames modules.
        if uri.ends_with("/__init__.py") {
            self.reload();
        }
    }

    fn hear(&mut self, Response { id, response_result }: Response) {
        let result = response_result.unwrap_or_default();
        if self.settings_request.take_if(|awaited| *awaited == id).is_some() {
            self.configure(&json!({ settings::SECTION: result[0] }));
        } else if self.projects.trust.hear(&id, &result) {
            self.reload();
        }
    }

    /// Asks for the settings and waits, or the user might be asked what they already answer.
    fn fetch_settings(&mut self) {
        if !self.abilities.gives_settings {
            return;
        }
        let params = json!({ "items": [{ "section": settings::SECTION }] });
        let id = self.client.request("workspace/configuration", params);
        self.settings_request = Some(id.clone());
        let start = Instant::now();
        while let Ok(message) =
            self.inbox.recv_timeout(SETTINGS_TIME.saturating_sub(start.elapsed()))
        {
            match message {
                Message::Response(response) if response.id == id => return self.hear(response),
                other => self.backlog.push_back(other),
            }
        }
    }

    /// Puts the settings in `value` to use, and returns them.
    fn configure(&mut self, value: &Value) -> Settings {
        let mut settings = self.first_settings.clone();
        settings.update(value).iter().for_each(|fault| self.client.show(Level::Warning, fault));
        let trust = &mut self.projects.trust;
        if (&settings.trusted, settings.show_suppressed) != (&trust.setting, self.show_suppressed) {
            (trust.setting, self.show_suppressed) =
                (settings.trusted.clone(), settings.show_suppressed);
            self.reload();
        }
        settings
    }
}

fn publish(client: &Client, uri: &str, version: Option<i64>, diagnostics: Vec<Value>) {
    let mut params = json!({ "uri": uri });
    params["diagnostics"] = diagnostics.into();
    version.into_iter().for_each(|version| params["version"] = version.into());
    client.notify("textDocument/publishDiagnostics", params);
}

fn folders(list: &Value) -> Vec<PathBuf> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(|one| uri::to_path(one["uri"].as_str()?))
        .collect()
}

/// An editor may send us other files too, such as the configuration.
fn is_python(document: &Value) -> bool {
    let [uri, language] =
        ["uri", "languageId"].map(|key| document[key].as_str().unwrap_or_default());
    language.is_empty()
        || language.to_ascii_lowercase().contains("python")
        || prose_engine::workspace::is_python(uri.as_ref())
}
