//! A running interpreter, and the conversation that each request opens with it.

use crate::launch::Launch;
use crate::link::Link;
use crate::process::{self, Process, StartError};
use crate::protocol::{Configured, Done, FileHeader, Found, Loaded, Message, Options, Request};
use crate::questions::Oracle;
use crate::tree;
use prose_plugin_api::{File, Settings};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};

/// The interpreter is of no further use.
#[derive(Debug, thiserror::Error)]
#[error("lost its Python interpreter, which {0}")]
pub struct Lost(String);

pub struct Interpreter {
    link: Link,
    process: Option<Process>,
    /// The file that Python has.
    current_file: Option<FileSerial>,
}

/// Tells one `File` from every other, even from one that had the same address.
#[derive(Clone, Copy, PartialEq)]
struct FileSerial(u64);

impl FileSerial {
    fn of(file: &File) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        *file.memo(|| Self(NEXT.fetch_add(1, Ordering::Relaxed)))
    }
}

impl Interpreter {
    pub fn start(launch: &Launch) -> Result<Self, StartError> {
        let (link, process) = process::connect(launch)?;
        Ok(Self { link, process, current_file: None })
    }

    pub fn load(&mut self, launch: &Launch, settings: Settings) -> Result<Done<Loaded>, Lost> {
        let request = Request::Load {
            source: &launch.source,
            root: &launch.root,
            import_path: &launch.import_path,
            untrusted: launch.untrusted.as_deref(),
            options: &launch.options,
            settings,
        };
        self.request(&request, &[], None)
    }

    pub fn configure(&mut self, options: &[Options]) -> Result<Done<Vec<Configured>>, Lost> {
        self.request(&Request::Configure(options), &[], None)
    }

    /// Runs the rule at position `rule` on some of the nodes of `file`.
    pub fn check(
        &mut self,
        rule: usize,
        file: &File,
        nodes: &[u32],
        reads_tree: bool,
    ) -> Result<Done<Vec<Found>>, Lost> {
        let serial = FileSerial::of(file);
        let mut attachment = Vec::new();
        let mut header = None;
        if self.current_file != Some(serial) {
            self.current_file = Some(serial);
            if reads_tree {
                attachment = tree::nodes(file);
            }
            let tree_size = attachment.len();
            header = Some(FileHeader { path: file.path(), module: file.module_name(), tree_size });
            attachment.extend(file.text().as_bytes());
        }
        let request = Request::Check { rule, file: header, nodes };
        self.request(&request, &attachment, Some(Oracle::new(file)))
    }

    fn request<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        attachment: &[u8],
        oracle: Option<Oracle>,
    ) -> Result<Done<T>, Lost> {
        self.converse(request, attachment, oracle).map_err(|error| match &mut self.process {
            _ if error.kind() == io::ErrorKind::InvalidData => {
                Lost(format!("sent what cannot be read ({error})"))
            }
            Some(process) => Lost(process.ending()),
            None => Lost(format!("is out of reach ({error})")),
        })
    }

    fn converse<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        attachment: &[u8],
        mut oracle: Option<Oracle>,
    ) -> io::Result<Done<T>> {
        self.link.send(request, attachment)?;
        loop {
            match self.link.receive()? {
                Message::Done(done) => return Ok(done),
                Message::Print(text) => {
                    // A log that has been closed is no reason to fail a rule.
                    let _ = io::stderr().write_all(text.as_bytes());
                }
                Message::Ask(code, question) => {
                    let oracle = oracle.as_mut().ok_or(io::ErrorKind::InvalidData)?;
                    match oracle.answer(code, question) {
                        Ok(reply) => {
                            self.link.send(&Ok::<_, ()>(reply.value), &reply.attachment)?
                        }
                        Err(problem) => self.link.send(&Err::<Value, _>(problem), &[])?,
                    }
                }
            }
        }
    }
}
