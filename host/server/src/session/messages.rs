//! Takes the editor's messages in order, and acts on each.

use super::checks::{self, Checks, Handler};
use crate::documents::buffer::Buffer;
use crate::documents::document::Document;
use crate::features::{actions, fix_all, slugs};
use crate::protocol::capabilities::{self, Abilities};
use crate::protocol::client::{Answer, Client, Refusal, answer, read};
use crate::protocol::settings::{self, Settings};
use gen_lsp_types::{self as lsp, MessageType, Uri};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use prose_engine::Events;
use prose_engine::files::uri;
use prose_engine::workspace::{self, Options};
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often an idle server looks for changed files and finished builds.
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
    settings_request: Option<RequestId>,
    checks: Checks,
}

/// Works through `inbox` until it closes.
pub fn serve(
    options: Options,
    events: Events,
    here: PathBuf,
    client: Client,
    inbox: Receiver<Message>,
) {
    let mut session = Session {
        checks: Checks::new(options, events, here, client.clone()),
        client,
        inbox,
        backlog: VecDeque::new(),
        stage: Stage::New,
        abilities: Abilities::default(),
        first_settings: Settings::default(),
        settings_request: None,
    };
    while let Some(message) = session.next() {
        session.take(message);
    }
}

impl Session {
    /// Documents are checked only when no message is waiting, so a burst of changes costs one check.
    fn next(&mut self) -> Option<Message> {
        if let Some(waiting) = self.backlog.pop_front().or_else(|| self.inbox.try_recv().ok()) {
            return Some(waiting);
        }
        loop {
            self.checks.update();
            match self.inbox.recv_timeout(TICK) {
                Ok(message) => return Some(message),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn take(&mut self, message: Message) {
        match message {
            Message::Request(request) if self.client.is_owed(&request.id) => {
                let answer = self.answer(&request);
                self.client.respond(request.id, answer);
            }
            Message::Notification(note) if self.stage == Stage::Running => {
                if let Err(refusal) = self.note(&note) {
                    let text = format!("bad `{}`: {}", note.method, refusal.message);
                    self.client.log(MessageType::Error, &text);
                }
            }
            Message::Response(response) => self.hear(response),
            _ => {}
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let Request { method, params, .. } = request;
        let (code, why) = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => return self.initialize(params),
            (Stage::New, _) => (ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Stage::ShutDown, _) => (ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => (ErrorCode::InvalidRequest, "it was sent before"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.checks.close_all();
                return Ok(Value::Null);
            }
            (_, "codeAction/resolve") => return self.resolve(params),
            _ => match document_handler(method) {
                Some(handler) => {
                    let uri = read(&params["textDocument"]["uri"])?;
                    return self.checks.answer(&uri, handler, params).unwrap_or(Ok(Value::Null));
                }
                None => (ErrorCode::MethodNotFound, "the server has no such method"),
            },
        };
        Err(Refusal::new(code, format!("`{method}`: {why}")))
    }

    /// An action that has no data is complete, and comes back as it is.
    fn resolve(&mut self, action: &Value) -> Answer {
        let uri: Option<Uri> = read(&action["data"]["uri"])?;
        let resolved = uri.and_then(|uri| self.checks.answer(&uri, fix_all::resolve, action));
        resolved.unwrap_or_else(|| Ok(action.clone()))
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        self.stage = Stage::Running;
        self.abilities = Abilities::new(&params["capabilities"]);
        self.checks.set_abilities(self.abilities);
        let mut folders = folders(&params["workspaceFolders"]);
        if folders.is_empty() {
            let root = params["rootUri"].as_str().and_then(uri::to_path);
            folders.extend(root.or(params["rootPath"].as_str().map(PathBuf::from)));
        }
        self.checks.change_folders(folders, &[]);
        self.first_settings = self.configure(&params["initializationOptions"]);
        answer(capabilities::introduction(self.abilities))
    }

    fn note(&mut self, note: &Notification) -> Result<(), Refusal> {
        let params = &note.params;
        let document = &params["textDocument"];
        let notebook = &params["notebookDocument"];
        match note.method.as_str() {
            "initialized" => self.fetch_settings(),
            "workspace/didChangeConfiguration" => self.change_settings(&params["settings"]),
            "workspace/didChangeWorkspaceFolders" => {
                let event = &params["event"];
                self.checks.change_folders(folders(&event["added"]), &folders(&event["removed"]));
            }
            "textDocument/didOpen" => self.open_file(document)?,
            "textDocument/didChange" => self.change_file(document, &params["contentChanges"])?,
            "textDocument/didSave" => self.checks.saved(&read(&document["uri"])?),
            "textDocument/didClose" => self.checks.close(&read(&document["uri"])?),
            "notebookDocument/didOpen" => {
                self.checks.open(Document::of_notebook(read(params)?, self.abilities.encoding));
            }
            "notebookDocument/didChange" => self.change_notebook(read(params)?),
            "notebookDocument/didSave" => self.checks.saved(&read(&notebook["uri"])?),
            "notebookDocument/didClose" => self.checks.close(&read(&notebook["uri"])?),
            _ => {}
        }
        Ok(())
    }

    fn open_file(&mut self, item: &Value) -> Result<(), Refusal> {
        let uri: Uri = read(&item["uri"])?;
        // An editor may send us other files too, such as the configuration.
        let language = item["languageId"].as_str().unwrap_or_default().to_ascii_lowercase();
        if language.is_empty()
            || language.contains("python")
            || workspace::is_python(uri.0.as_ref())
        {
            let text = read(&item["text"])?;
            let buffer = Buffer::new(uri, version(item), text, self.abilities.encoding);
            self.checks.open(Document::of_file(buffer));
        }
        Ok(())
    }

    fn change_file(&mut self, item: &Value, changes: &Value) -> Result<(), Refusal> {
        let uri = read(&item["uri"])?;
        // A change whose range is malformed would otherwise be read as a whole new text.
        for change in changes.as_array().into_iter().flatten() {
            read::<Option<lsp::Range>>(&change["range"])?;
        }
        let changes = read(changes)?;
        if let Some(document) = self.checks.edit(&uri) {
            document.change_text(&uri, version(item), changes);
        }
        Ok(())
    }

    fn change_notebook(&mut self, params: lsp::DidChangeNotebookDocumentParams) {
        let Some(cells) = params.change.cells else { return };
        // Running a cell changes its data, and none of the code.
        if cells.structure.is_none() && cells.text_content.is_none() {
            return;
        }
        let notebook = self.checks.edit(&params.notebook_document.uri);
        if let Some(notebook) = notebook.filter(|document| document.is_notebook) {
            let removed = notebook.change_cells(cells, self.abilities.encoding);
            checks::clear(&self.client, &removed);
        }
    }

    fn hear(&mut self, response: Response) {
        let result = response.response_result.unwrap_or_default();
        if self.settings_request.as_ref() == Some(&response.id) {
            self.settings_request = None;
            self.configure(&json!({ settings::SECTION: result[0] }));
        } else {
            self.checks.hear(&response.id, &result);
        }
    }

    fn change_settings(&mut self, value: &Value) {
        if settings::section(value).is_none() && self.abilities.gives_settings {
            self.fetch_settings();
        } else {
            self.configure(value);
        }
    }

    /// Asks for the settings and waits, or the user might be asked what they already answer.
    fn fetch_settings(&mut self) {
        if !self.abilities.gives_settings {
            return;
        }
        let section = Some(settings::SECTION.to_owned());
        let items = vec![lsp::ConfigurationItem { scope_uri: None, section }];
        let id =
            self.client.request::<lsp::ConfigurationRequest>(lsp::ConfigurationParams { items });
        self.settings_request = Some(id.clone());
        let deadline = Instant::now() + SETTINGS_TIME;
        while let Ok(message) =
            self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()))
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
        for fault in settings.update(value) {
            self.client.show(MessageType::Warning, &fault);
        }
        self.checks.set_settings(settings.clone());
        settings
    }
}

fn document_handler(method: &str) -> Option<Handler> {
    match method {
        "textDocument/codeAction" => Some(actions::actions),
        "textDocument/formatting" => Some(fix_all::format),
        "textDocument/completion" => Some(slugs::complete),
        "textDocument/hover" => Some(slugs::hover),
        _ => None,
    }
}

fn version(item: &Value) -> Option<i32> {
    read(&item["version"]).ok()
}

fn folders(list: &Value) -> Vec<PathBuf> {
    let folders = list.as_array().into_iter().flatten();
    folders.filter_map(|folder| uri::to_path(folder["uri"].as_str()?)).collect()
}
