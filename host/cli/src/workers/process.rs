//! One worker process: its pipes, its log, and the watch on its rules' time.

use super::beacon::{Activity, Address, Beacon};
use super::protocol::{Request, receive, send};
use crate::output;
use serde::de::DeserializeOwned;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How often the watch looks at a worker.
const TICK: Duration = Duration::from_millis(50);
/// Loading gets at least this long, however short the rules' time is.
const LOAD_TIME: Duration = Duration::from_secs(5);

pub(super) struct Process {
    shared: Arc<Shared>,
    requests: ChildStdin,
    replies: ChildStdout,
    address: Option<Address>,
    /// Closes when the log has been passed on to its end.
    log_done: mpsc::Receiver<()>,
    /// The watch ends when this is dropped.
    _watched: mpsc::Sender<()>,
}

struct Shared {
    child: Mutex<Child>,
    beacon: Beacon,
    timed_out: AtomicBool,
    timeout: Duration,
}

/// How a worker ended, and what it was doing.
pub(super) struct Death {
    pub item: usize,
    pub activity: Activity,
    /// Follows the name of whoever was running.
    pub how: String,
}

impl Process {
    /// Starts a worker. It is killed when a rule outlasts `timeout`, or once `cancel` is set.
    pub fn spawn(timeout: Duration, cancel: Arc<AtomicBool>) -> io::Result<Self> {
        let (beacon, address) = Beacon::create()?;
        // This name still leads to our own binary after an upgrade has replaced the file.
        let program = if cfg!(target_os = "linux") {
            "/proc/self/exe".into()
        } else {
            std::env::current_exe()?
        };
        let mut child = Command::new(program)
            .arg(super::ARGUMENT)
            .arg(&address.path)
            // The next file needs the memory that the last one freed: keep it for a second.
            .env("MIMALLOC_PURGE_DELAY", "1000")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((requests, replies), log) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let shared =
            Arc::new(Shared { child: child.into(), beacon, timed_out: false.into(), timeout });

        let ((logging, log_done), (_watched, watching)) = (mpsc::channel::<()>(), mpsc::channel());
        let watch = Arc::clone(&shared);
        let process =
            Self { shared, requests, replies, address: Some(address), log_done, _watched };
        thread::Builder::new().spawn(move || (pass_on(log), drop(logging)))?;
        thread::Builder::new().spawn(move || watch.watch(&watching, &cancel))?;
        Ok(process)
    }

    /// Sends a request. If the worker is dead, [`Process::reply`] says how it died.
    pub fn ask(&mut self, request: &Request) {
        self.shared.beacon.start(0, Activity::Host);
        let _ = send(&mut self.requests, request);
    }

    pub fn reply<T: DeserializeOwned>(&mut self) -> Result<T, Death> {
        let reply = receive(&mut self.replies);
        self.address = None;
        reply.map_err(|_| {
            let status = self.shared.end();
            let Shared { beacon, timed_out, .. } = &*self.shared;
            let (item, activity) = (beacon.item(), beacon.activity());
            let how = if timed_out.load(Relaxed) {
                let allowed = self.shared.allowance(activity).as_secs_f64();
                format!("timed out after {allowed} s (`rule-timeout`)")
            } else {
                status.map_or_else(|error| format!("was lost ({error})"), describe)
            };
            Death { item, activity, how }
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.shared.end();
        // A program that a plugin started may hold the log open, so the wait for its end is short.
        let _ = self.log_done.recv_timeout(4 * TICK);
    }
}

impl Shared {
    fn child(&self) -> MutexGuard<'_, Child> {
        self.child.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self) -> io::Result<ExitStatus> {
        let mut child = self.child();
        // Killing fails only for a process that has ended already, whose own status then stands.
        let _ = child.kill();
        child.wait()
    }

    fn allowance(&self, activity: Activity) -> Duration {
        match activity {
            Activity::Rule(_) => self.timeout,
            Activity::Loading => self.timeout.max(LOAD_TIME),
            Activity::Host | Activity::Parsing => Duration::MAX,
        }
    }

    fn watch(&self, watching: &mpsc::Receiver<()>, cancel: &AtomicBool) {
        let (mut step, mut spent, mut last_look) = (0, Duration::ZERO, Instant::now());
        while watching.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            // Time in which we were suspended too, by Ctrl-Z or a closed lid, is not the rule's.
            spent += std::mem::replace(&mut last_look, Instant::now()).elapsed().min(4 * TICK);
            let activity = self.beacon.activity();
            if std::mem::replace(&mut step, self.beacon.step()) != step {
                spent = Duration::ZERO;
            }
            let timed_out = spent > self.allowance(activity);
            if timed_out || cancel.load(Relaxed) {
                self.timed_out.store(timed_out, Relaxed);
                let _ = self.child().kill();
                return;
            }
        }
    }
}

fn describe(status: ExitStatus) -> String {
    match status.code() {
        Some(code @ 0..=255) => format!("made its process exit with code {code}"),
        _ => format!("crashed ({})", status.to_string().replace("signal: ", "signal ")),
    }
}

/// Copies what plugins print to our standard error, as text.
fn pass_on(log: impl Read) {
    let (mut log, mut line) = (BufReader::new(log), Vec::new());
    while (&mut log).take(64 << 10).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        output::log(String::from_utf8_lossy(&line).trim_end());
        line.clear();
    }
}
