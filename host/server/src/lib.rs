//! `prose server`: the language server, over standard input and output.
//!
//! One thread reads messages, so that a cancellation or the editor's end is seen whatever is
//! running. Another does the work, in the order of the messages. Cargo runs on a third.

mod documents;
mod features;
mod projects;
mod protocol;
mod session;

use lsp_server::{ErrorCode, Message};
use prose_engine::files::{WorkingFolderError, working_folder};
use prose_engine::workspace::Options;
use prose_engine::{Event, Events};
use protocol::client::{Client, Refusal};
use protocol::wire;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use std::{io, thread};

/// How long the work under way may go on after the editor has left.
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
    Read(io::Error),
    /// It has a bug.
    #[error("the server has failed")]
    Panicked,
}

/// Serves one editor until it leaves. Warnings go to the editor's log, and other events to `events`.
pub fn run(options: Options, events: Events) -> Result<Ending, Error> {
    let here = working_folder()?;
    let client = Client::default();
    let events = with_warnings_logged(events, client.clone());
    let (queue, inbox) = mpsc::channel();
    let (end, ended) = mpsc::channel();
    // Nothing is sent on this one. It closes when the session's thread is done.
    let (working, finished) = mpsc::channel::<()>();

    let session_client = client.clone();
    let session_end = end.clone();
    thread::Builder::new().name("session".to_owned()).spawn(move || {
        let work = || session::serve(options, events, here, session_client, inbox);
        if panic::catch_unwind(AssertUnwindSafe(work)).is_err() {
            let _ = session_end.send(Err(Error::Panicked));
        }
        drop(working);
    })?;
    thread::Builder::new().spawn(move || end.send(listen(&client, queue)))?;

    let ending = ended.recv().unwrap_or(Err(Error::Panicked));
    let _ = finished.recv_timeout(GRACE);
    ending
}

fn with_warnings_logged(events: Events, client: Client) -> Events {
    Events::new(move |event| match event {
        Event::Warning(text) => client.log(gen_lsp_types::MessageType::Warning, &text),
        other => events.send(other),
    })
}

/// Passes messages on until the editor leaves.
fn listen(client: &Client, queue: Sender<Message>) -> Result<Ending, Error> {
    let mut input = io::stdin().lock();
    let mut ending = Ending::Unannounced;
    while let Some(body) = wire::read(&mut input).map_err(Error::Read)? {
        let message = match wire::parse(&body) {
            Ok(message) => message,
            Err(response) => {
                wire::refuse(&response);
                continue;
            }
        };
        match &message {
            Message::Notification(note) if note.method == "exit" => break,
            Message::Notification(note) if note.method == "$/cancelRequest" => {
                if let Ok(id) = serde_json::from_value(note.params["id"].clone()) {
                    client.respond(id, Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled")));
                }
                continue;
            }
            Message::Request(request) => {
                client.owe(request.id.clone());
                if request.method == "shutdown" {
                    ending = Ending::ShutDown;
                }
            }
            _ => {}
        }
        let _ = queue.send(message);
    }
    Ok(ending)
}
