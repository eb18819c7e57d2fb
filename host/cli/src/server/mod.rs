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

use crate::args::Options;
use crate::exit::{Exit, Fatal};
use crate::project::working_folder;
use client::Client;
use lsp_server::{ErrorCode, Message};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use std::{io, thread};

/// How long the work under way may go on after the client has left.
const GRACE: Duration = Duration::from_secs(5);

/// The exit code that the protocol gives to a session that ends with no `shutdown`.
const UNANNOUNCED: Exit = Exit::Pending;

pub fn run(options: Options) -> Result<Exit, Fatal> {
    let (here, client) = (working_folder()?, Client::default());
    let ((queue, queued), (end, ended)) = (mpsc::channel(), mpsc::channel());
    let (listener, listener_end) = (client.clone(), end.clone());
    let (working, finished) = mpsc::channel::<()>();
    thread::Builder::new().name("session".to_owned()).spawn(move || {
        let work = std::panic::AssertUnwindSafe(|| session::serve(options, here, client, queued));
        if std::panic::catch_unwind(work).is_err() {
            let _ = end.send(Err(Fatal::new(Exit::Failure, "the server has failed")));
        }
        drop(working);
    })?;
    thread::Builder::new().spawn(move || listener_end.send(listen(&listener, queue)))?;
    let exit = ended.recv().unwrap_or(Ok(Exit::Failure));
    let _ = finished.recv_timeout(GRACE);
    exit
}

/// Passes messages on until the client leaves.
fn listen(client: &Client, queue: Sender<Message>) -> Result<Exit, Fatal> {
    let (mut input, mut exit) = (io::stdin().lock(), UNANNOUNCED);
    let lost = |error| Fatal::new(Exit::Failure, format!("cannot read from the editor: {error}"));
    while let Some(body) = wire::read(&mut input).map_err(lost)? {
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
                exit = if request.method == "shutdown" { Exit::Clean } else { exit };
            }
            _ => {}
        }
        let _ = queue.send(message);
    }
    Ok(exit)
}
