//! `prose server`: the language server, over standard input and output.
//!
//! One thread reads messages, so that a cancellation or the client's end is seen whatever is
//! running. Another does all the work, in the order of the messages.

mod actions;
mod checker;
mod client;
mod diagnostics;
mod document;
mod positions;
mod projects;
mod requests;
mod session;
mod settings;
mod slugs;
mod suppress;
mod trust;
mod watch;
mod wire;

use client::Client;
use lsp_server::{ErrorCode, Message};
use prose_engine::Events;
use prose_engine::files::{WorkingFolderError, working_folder};
use prose_engine::workspace::Options;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use std::{io, thread};

/// How long the work under way may go on after the client has left.
const GRACE: Duration = Duration::from_secs(5);

/// How a session with an editor has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The editor sent `shutdown` first.
    ShutDown,
    /// It just left.
    Unannounced,
}

/// Why the server could not go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It does not know where it is.
    #[error(transparent)]
    WorkingFolder(#[from] WorkingFolderError),
    /// The system gave it no thread.
    #[error("cannot start the server: {0}")]
    Start(#[from] io::Error),
    /// Standard input failed, or held no message of the protocol.
    #[error("cannot read from the editor: {0}")]
    Read(String),
    /// It has a bug.
    #[error("the server has failed")]
    Panicked,
}

/// Serves one editor until it leaves.
pub fn run(options: Options, events: Events) -> Result<Ending, Error> {
    let (here, client) = (working_folder()?, Client::default());
    let ((queue, queued), (end, ended)) = (mpsc::channel(), mpsc::channel());
    let (listener, listener_end) = (client.clone(), end.clone());
    let (working, finished) = mpsc::channel::<()>();
    thread::Builder::new().name("session".to_owned()).spawn(move || {
        let work =
            std::panic::AssertUnwindSafe(|| session::serve(options, events, here, client, queued));
        if std::panic::catch_unwind(work).is_err() {
            let _ = end.send(Err(Error::Panicked));
        }
        drop(working);
    })?;
    thread::Builder::new().spawn(move || listener_end.send(listen(&listener, queue)))?;
    let exit = ended.recv().unwrap_or(Err(Error::Panicked));
    let _ = finished.recv_timeout(GRACE);
    exit
}

/// Passes messages on until the client leaves.
fn listen(client: &Client, queue: Sender<Message>) -> Result<Ending, Error> {
    let (mut input, mut exit) = (io::stdin().lock(), Ending::Unannounced);
    while let Some(body) = wire::read(&mut input).map_err(|error| Error::Read(error.to_string()))? {
        let message = match wire::parse(&body) {
            Ok(message) => message,
            Err(refusal) => {
                wire::refuse(&refusal);
                continue;
            }
        };
        match &message {
            Message::Notification(note) if note.method == "exit" => break,
            Message::Notification(note) if note.method == "$/cancelRequest" => {
                if let Ok(id) = serde_json::from_value(note.params["id"].clone()) {
                    client.respond(id, Err((ErrorCode::RequestCanceled, "cancelled".to_owned())));
                }
                continue;
            }
            Message::Request(request) => {
                client.owe(request.id.clone());
                exit = if request.method == "shutdown" { Ending::ShutDown } else { exit };
            }
            _ => {}
        }
        let _ = queue.send(message);
    }
    Ok(exit)
}
