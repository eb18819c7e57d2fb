//! What the server says to the editor.

use gen_lsp_types::{self as lsp, MessageType};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use prose_engine::text::Escaped;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The result of a request, or why there is none.
pub type Answer = Result<Value, Refusal>;

pub struct Refusal {
    code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }
}

/// Reads a message's parameters, or one part of them.
///
/// Handlers read only the parts that they use, since editors do leave out required ones.
pub fn read<'a, T: Deserialize<'a>>(params: &'a Value) -> Result<T, Refusal> {
    T::deserialize(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error))
}

pub fn answer(result: impl Serialize) -> Answer {
    serde_json::to_value(result).map_err(|error| Refusal::new(ErrorCode::InternalError, error))
}

#[derive(Clone, Default)]
pub struct Client {
    /// The editor's requests that have had no response yet.
    owed: Arc<Mutex<HashSet<RequestId>>>,
    last_id: Arc<AtomicI32>,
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
        if !self.owed().remove(&id) {
            return;
        }
        send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(refusal) => Response::new_err(id, refusal.code as i32, inert(&refusal.message)),
        });
    }

    fn next_id(&self) -> i32 {
        self.last_id.fetch_add(1, Relaxed) + 1
    }

    pub fn request<R: lsp::Request>(&self, params: R::Params) -> RequestId {
        let id = RequestId::from(self.next_id());
        send(Request::new(id.clone(), R::METHOD.into(), params));
        id
    }

    pub fn notify<N: lsp::Notification>(&self, params: N::Params) {
        send(Notification::new(N::METHOD.into(), params));
    }

    /// Adds to the editor's log.
    pub fn log(&self, kind: MessageType, text: &str) {
        let params = lsp::LogMessageParams { kind, message: signed(text) };
        self.notify::<lsp::LogMessageNotification>(params);
    }

    /// Puts a message before the user, and in the log.
    pub fn show(&self, kind: MessageType, text: &str) {
        self.log(kind, text);
        let params = lsp::ShowMessageParams { kind, message: signed(text) };
        self.notify::<lsp::ShowMessageNotification>(params);
    }

    /// Has the user choose. The response holds the choice as its `title`.
    pub fn ask(&self, text: &str, choices: &[&str]) -> RequestId {
        let mut actions = Vec::new();
        for &title in choices {
            actions
                .push(lsp::MessageActionItem { title: title.into(), properties: HashMap::new() });
        }
        self.request::<lsp::ShowMessageRequest>(lsp::ShowMessageRequestParams {
            kind: MessageType::Warning,
            message: signed(text),
            actions: Some(actions),
        })
    }

    /// Shows that work is under way, until the result is dropped.
    pub fn begin_progress(&self, text: &str) -> Progress {
        let token = lsp::ProgressToken::Int(self.next_id());
        let params = lsp::WorkDoneProgressCreateParams { token: token.clone() };
        self.request::<lsp::WorkDoneProgressCreateRequest>(params);
        let progress = Progress { client: self.clone(), token };
        progress.send(lsp::WorkDoneProgressBegin { title: signed(text), ..Default::default() });
        progress
    }
}

pub struct Progress {
    client: Client,
    token: lsp::ProgressToken,
}

impl Progress {
    fn send(&self, step: impl Serialize) {
        let value = serde_json::to_value(step).unwrap_or_default();
        let params = lsp::ProgressParams { token: self.token.clone(), value };
        self.client.notify::<lsp::ProgressNotification>(params);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.send(lsp::WorkDoneProgressEnd::default());
    }
}

fn send(message: impl Into<Message>) {
    // An editor that no longer reads has left, and its end of our input closes too.
    let _ = message.into().write(&mut std::io::stdout().lock());
}

fn signed(text: &str) -> String {
    // Some editors make a link of `[a](b)` in a message, and a link can run a command.
    format!("prose: {}", inert(text).replace("](", "] ("))
}

/// Text from sources, paths and plugins, made safe for an editor that runs in a terminal.
pub fn inert(text: &str) -> String {
    let lines: Vec<String> = text.split('\n').map(|line| Escaped(line).to_string()).collect();
    lines.join("\n")
}
