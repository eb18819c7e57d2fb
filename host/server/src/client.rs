//! What the server says to the editor.

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use prose_engine::text::Escaped;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The result of a request, or why there is none.
pub type Answer = Result<Value, (ErrorCode, String)>;

/// The protocol's message types.
#[derive(Clone, Copy)]
pub enum Level {
    Error = 1,
    Warning = 2,
    Info = 3,
}

#[derive(Clone, Default)]
pub struct Client {
    /// The client's requests that have had no response yet.
    owed: Arc<Mutex<HashSet<RequestId>>>,
    requests_sent: Arc<AtomicI32>,
}

impl Client {
    fn owed(&self) -> MutexGuard<'_, HashSet<RequestId>> {
        self.owed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn owe(&self, id: RequestId) {
        self.owed().insert(id);
    }

    pub fn is_owed(&self, id: &RequestId) -> bool {
        self.owed().contains(id)
    }

    /// Responds, unless the request was cancelled and has had its response.
    pub fn respond(&self, id: RequestId, answer: Answer) {
        if self.owed().remove(&id) {
            send(match answer {
                Ok(result) => Response { id, response_result: Ok(result) },
                Err((code, message)) => Response::new_err(id, code as i32, inert(&message)),
            });
        }
    }

    pub fn request(&self, method: &str, params: Value) -> RequestId {
        let id = RequestId::from(self.requests_sent.fetch_add(1, Relaxed) + 1);
        send(Request { id: id.clone(), method: method.to_owned(), params });
        id
    }

    pub fn notify(&self, method: &str, params: Value) {
        send(Notification { method: method.to_owned(), params });
    }

    /// Adds to the editor's log.
    pub fn log(&self, level: Level, text: &str) {
        self.notify("window/logMessage", message(level, text));
    }

    /// Puts a message before the user, and in the log.
    pub fn show(&self, level: Level, text: &str) {
        self.log(level, text);
        self.notify("window/showMessage", message(level, text));
    }

    /// Has the user choose. The response holds the choice as its `title`.
    pub fn ask(&self, text: &str, choices: &[&str]) -> RequestId {
        let mut question = message(Level::Warning, text);
        question["actions"] = choices.iter().map(|title| json!({ "title": title })).collect();
        self.request("window/showMessageRequest", question)
    }
}

fn send(message: impl Into<Message>) {
    // A client that no longer reads has left, and its end of our input closes too.
    let _ = message.into().write(&mut std::io::stdout().lock());
}

fn message(level: Level, text: &str) -> Value {
    // Some editors make a link of `[a](b)` in a message, and a link can run a command.
    let text = inert(text).replace("](", "] (");
    json!({ "type": level as u8, "message": format!("prose: {text}") })
}

/// Text from sources, paths and plugins, made safe for an editor that runs in a terminal.
pub fn inert(text: &str) -> String {
    text.split('\n').map(|line| Escaped(line).to_string()).collect::<Vec<_>>().join("\n")
}
