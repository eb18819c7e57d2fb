//! A scripted editor.

use crate::workspace::{Workspace, library};
use lsp_server::{Message, Notification, Request, Response, ResponseError};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::BufReader;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// A configuration that loads a plugin which cargo has built for the tests.
pub fn config(plugin: &str, rest: &str) -> String {
    format!("plugins = ['{}']\n{rest}", library(plugin))
}

/// A workspace with two rules of the policy plugin.
pub fn policy(rest: &str) -> Workspace {
    let rest = format!("select = ['no-print', 'double-quotes']\n{rest}");
    Workspace::new(&[("prose.toml", &config("policy", &rest))])
}

pub fn uri(workspace: &Workspace, path: &str) -> String {
    format!("file://{}", workspace.path(path).display())
}

pub fn at(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

pub struct Editor {
    pub server: Child,
    inbox: Receiver<Message>,
    sent: i32,
    /// The document that was opened last, which the other methods act on.
    pub uri: String,
    text: String,
    pub diagnostics: HashMap<String, Value>,
    /// What the server has put before the user.
    pub shown: Vec<String>,
    /// The `kind` of each step of progress that it has reported.
    pub progress: Vec<String>,
    /// The server's requests, which the test is to answer.
    pub questions: Vec<Request>,
}

impl Editor {
    pub fn spawn(workspace: &Workspace, arguments: &str) -> Self {
        let mut command = workspace.command(arguments);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (deliver, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _ = deliver.send(message);
            }
        });
        let (uri, text, diagnostics, shown, progress, questions) = Default::default();
        Self { server, inbox, sent: 0, uri, text, diagnostics, shown, progress, questions }
    }

    /// Starts a session with these parameters of `initialize`.
    pub fn with(workspace: &Workspace, mut params: Value) -> Self {
        let mut editor = Self::spawn(workspace, "server");
        params.as_object_mut().unwrap().entry("rootUri").or_insert(uri(workspace, "").into());
        editor.request("initialize", params).unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    /// Starts a session in a trusted workspace, with `text` open as `a.py`.
    pub fn trusting(workspace: &Workspace, text: &str) -> Self {
        let mut editor =
            Self::with(workspace, json!({ "initializationOptions": { "trusted": true } }));
        editor.open(&uri(workspace, "a.py"), text);
        editor
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    /// Takes in one message, and returns it if it is a response.
    pub fn receive(&mut self) -> Option<Response> {
        match self.inbox.recv_timeout(Duration::from_secs(120)).expect("the server is silent") {
            Message::Response(response) => return Some(response),
            Message::Request(question) => self.questions.push(question),
            Message::Notification(Notification { method, mut params }) => match method.as_str() {
                "window/showMessage" => self.shown.push(params["message"].to_string()),
                "$/progress" => {
                    self.progress.push(params["value"]["kind"].as_str().unwrap().into())
                }
                "textDocument/publishDiagnostics" => {
                    let uri = params["uri"].as_str().unwrap().to_owned();
                    self.diagnostics.insert(uri, params["diagnostics"].take());
                }
                _ => {}
            },
        }
        None
    }

    pub fn response(&mut self) -> Result<Value, ResponseError> {
        std::iter::repeat_with(|| self.receive()).flatten().next().unwrap().response_result
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.sent += 1;
        self.send(Request::new(self.sent.into(), method.to_owned(), params));
        self.response()
    }

    /// Makes a request about the document.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, ResponseError> {
        params["textDocument"] = json!({ "uri": self.uri });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Waits for a request of the server's, answers it and returns it.
    pub fn reply(&mut self, result: Value) -> Request {
        while self.questions.is_empty() {
            self.receive();
        }
        let question = self.questions.remove(0);
        self.send(Response::new_ok(question.id.clone(), result));
        question
    }

    pub fn open(&mut self, uri: &str, text: &str) -> &mut Self {
        (self.uri, self.text) = (uri.to_owned(), text.to_owned());
        let document = json!({ "uri": uri, "languageId": "python", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self
    }

    pub fn change(&mut self, changes: Value) -> &mut Self {
        self.sent += 1;
        let document = json!({ "uri": self.uri, "version": self.sent });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        self
    }

    pub fn retype(&mut self, text: &str) -> &mut Self {
        self.text = text.to_owned();
        self.change(json!([{ "text": text }]))
    }

    /// The document's diagnostics as `line:character code`. The server checks before it answers.
    pub fn findings(&mut self) -> Vec<String> {
        self.ask("hover", json!({ "position": at(0, 0) })).unwrap();
        let brief = |one: &Value| {
            let start = &one["range"]["start"];
            format!("{}:{} {}", start["line"], start["character"], one["code"].as_str().unwrap())
        };
        self.diagnostics[&self.uri].as_array().unwrap().iter().map(brief).collect()
    }

    /// Takes in messages until `holds` is true.
    pub fn wait_until(&mut self, holds: impl Fn(&Self) -> bool) {
        while !holds(self) {
            self.receive();
        }
    }

    /// Goes back to a document that is open.
    pub fn focus(&mut self, uri: &str) -> &mut Self {
        self.uri = uri.to_owned();
        self
    }

    /// The text after the action whose title starts so, if one is offered at that place.
    pub fn act(&mut self, place: Value, title: &str) -> Option<String> {
        let context = json!({ "diagnostics": [], "triggerKind": 1 });
        let params = json!({ "range": { "start": place, "end": place }, "context": context });
        let actions = self.ask("codeAction", params).unwrap();
        let action = actions
            .as_array()?
            .iter()
            .find(|one| one["title"].as_str().unwrap().starts_with(title))?;
        Some(self.edited(&action["edit"]["changes"][&self.uri]))
    }

    pub fn formatted(&mut self) -> String {
        let edits = self.ask("formatting", json!({})).unwrap();
        self.edited(&edits)
    }

    fn edited(&self, edits: &Value) -> String {
        let mut units: Vec<_> = self.text.encode_utf16().collect();
        let offset = |at: &Value| {
            let [line, character] =
                ["line", "character"].map(|key| at[key].as_u64().unwrap() as usize);
            let above = self.text.split_inclusive('\n').take(line);
            above.flat_map(str::encode_utf16).count() + character
        };
        for edit in edits.as_array().unwrap().iter().rev() {
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&units).unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
