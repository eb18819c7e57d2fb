//! One worker process: its pipes and its log.

use super::beacon::{Activity, Address, Beacon};
use super::protocol::{ARGUMENT, Reply, Request, receive, send};
use super::watchdog::Watchdog;
use crate::events::{Event, Events};
use crate::files::own_program;
use crate::index::{Cores, ProjectIndex};
use crate::outcome::CrashCause;
use serde::de::DeserializeOwned;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

/// A program that a plugin started may hold the log open, so the wait for its end is short.
const LOG_WAIT: Duration = Duration::from_millis(200);
/// A longer line of the log is passed on in parts.
const LONGEST_LINE: u64 = 64 << 10;

pub(super) struct Process {
    watchdog: Arc<Watchdog>,
    requests: ChildStdin,
    replies: ChildStdout,
    /// Kept until the worker has answered once, and so has opened its beacon.
    beacon_address: Option<Address>,
    /// Closes when the log has been passed on to its end.
    log_ended: mpsc::Receiver<()>,
    /// The watchdog's thread ends when this is dropped.
    _keep_watching: mpsc::Sender<()>,
}

/// How a worker ended, and what it was doing.
pub(super) struct Death {
    /// The number of the plugin that it was loading, or of the job that it was doing.
    pub item: usize,
    pub activity: Activity,
    pub cause: CrashCause,
}

impl Process {
    /// Starts a worker. It is killed once `cancel` is set.
    pub fn spawn(cancel: Arc<AtomicBool>, events: Events) -> io::Result<Self> {
        let (beacon, beacon_address) = Beacon::create()?;
        let mut child = Command::new(own_program()?)
            .arg(ARGUMENT)
            .arg(&beacon_address.path)
            // The next file needs the memory that the last one freed: keep it for a second.
            .env("MIMALLOC_PURGE_DELAY", "1000")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let requests = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let replies = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let log = child.stderr.take().ok_or(io::ErrorKind::BrokenPipe)?;

        let watchdog = Arc::new(Watchdog::new(child, beacon));
        let (log_is_open, log_ended) = mpsc::channel();
        let (keep_watching, until) = mpsc::channel();
        // From here on, dropping this ends the child, should a thread fail to start.
        let process = Self {
            watchdog: Arc::clone(&watchdog),
            requests,
            replies,
            beacon_address: Some(beacon_address),
            log_ended,
            _keep_watching: keep_watching,
        };
        thread::Builder::new().spawn(move || {
            pass_on(log, &events);
            drop(log_is_open);
        })?;
        thread::Builder::new().spawn(move || watchdog.watch(&until, &cancel))?;
        Ok(process)
    }

    pub fn is_running(&self) -> bool {
        self.watchdog.is_running()
    }

    /// Starts to end it. Dropping it waits for the end.
    pub fn kill(&self) {
        self.watchdog.kill();
    }

    /// Sends a request and waits for the reply. The worker is killed if a rule outlasts `timeout`.
    ///
    /// Meanwhile `index` gives it the facts that it asks for.
    pub fn ask<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        timeout: Duration,
        index: Option<&ProjectIndex>,
    ) -> Result<T, Death> {
        self.watchdog.set_rule_timeout(timeout);
        self.watchdog.beacon.start(0, Activity::Host);
        // If the worker is dead, there will be no reply either.
        let _ = send(&mut self.requests, request);
        let cores = match request {
            Request::Run { jobs, .. } if jobs.len() == 1 => Cores::Idle,
            _ => Cores::Busy,
        };
        loop {
            let reply = receive(&mut self.replies);
            self.beacon_address = None;
            match (reply, index) {
                (Ok(Reply::Done(answer)), _) => return Ok(answer),
                (Ok(Reply::Fetch(fetch)), Some(index)) => {
                    let facts = self
                        .watchdog
                        .pause_for(|| index.fetch(fetch.view, fetch.part, &fetch.modules, cores));
                    let _ = send(&mut self.requests, &Request::Facts(facts));
                }
                _ => return Err(self.death()),
            }
        }
    }

    fn death(&self) -> Death {
        let status = self.watchdog.kill_and_wait();
        let cause = match (self.watchdog.exceeded_limit(), status) {
            (Some(limit), _) => CrashCause::TimedOut(limit),
            (None, Ok(status)) => cause_of(status),
            (None, Err(error)) => CrashCause::Lost(error.to_string()),
        };
        let beacon = &self.watchdog.beacon;
        Death { item: beacon.item(), activity: beacon.activity(), cause }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.watchdog.kill_and_wait();
        let _ = self.log_ended.recv_timeout(LOG_WAIT);
    }
}

fn cause_of(status: ExitStatus) -> CrashCause {
    match status.code() {
        Some(code @ 0..=255) => CrashCause::Exited(code),
        _ => CrashCause::Killed(status.to_string().replace("signal: ", "signal ")),
    }
}

/// Sends on what plugins print, line by line.
fn pass_on(log: impl Read, events: &Events) {
    let mut log = BufReader::new(log);
    let mut line = Vec::new();
    loop {
        line.clear();
        let read = log.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
        if read.is_err() || line.is_empty() {
            return;
        }
        events.send(Event::PluginOutput(String::from_utf8_lossy(&line).trim_end().to_owned()));
    }
}
