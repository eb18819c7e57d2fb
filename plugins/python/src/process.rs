//! Starts the interpreter's process, and sees to it that it does not outlive ours.

use crate::launch::Launch;
use crate::link::Link;
use crate::sdk;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

/// Set by `prose_host.testing` to a port and a secret, to run the rules in its own process.
const ATTACH_VARIABLE: &str = "PROSE_PYTHON_ATTACH";

/// How long a process that has closed its pipes gets to exit by itself.
const EXIT_CHECKS: usize = 100;
const EXIT_CHECK_INTERVAL: Duration = Duration::from_millis(10);

const REMEDY: &str = "Python rules need Python 3.9 or later: activate an environment that has it";

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error("cannot start {0}: {1}\n{REMEDY}")]
    Spawn(PathBuf, io::Error),
    #[error("{0} is Python {1}\n{REMEDY}")]
    TooOld(PathBuf, String),
    #[error("{0} did not start as Python: it {1}\n{REMEDY}")]
    Ended(PathBuf, String),
    #[error("cannot reach the process that `{ATTACH_VARIABLE}` names: {0}\nUnset that variable")]
    Attach(io::Error),
}

/// The interpreter's process. It is killed when this is dropped.
pub struct Process {
    python: Child,
    guard: Option<Child>,
}

/// Gets an interpreter that is ready for requests. One that we attach to has no process of ours.
pub fn connect(launch: &Launch) -> Result<(Link, Option<Process>), StartError> {
    if let Ok(address) = env::var(ATTACH_VARIABLE) {
        return Ok((attach(&address).map_err(StartError::Attach)?, None));
    }
    let program = || launch.interpreter.clone();
    let (mut process, mut input, output) =
        spawn(launch).map_err(|error| StartError::Spawn(program(), error))?;
    let mut output = BufReader::new(output);
    match read_greeting(&mut output).as_deref() {
        Some("ready") => {}
        Some(other) => {
            return Err(StartError::TooOld(program(), other.replace("too old ", "")));
        }
        None => return Err(StartError::Ended(program(), process.ending())),
    }
    if write!(input, "{}\n{}", sdk::MODULES.len(), sdk::MODULES).is_err() {
        return Err(StartError::Ended(program(), process.ending()));
    }
    Ok((Link::new(output, input), Some(process)))
}

fn attach(address: &str) -> io::Result<Link> {
    let (port, secret) = address.split_once(' ').ok_or(io::ErrorKind::InvalidInput)?;
    let port: u16 = port.parse().map_err(io::Error::other)?;
    let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    stream.set_nodelay(true)?;
    stream.write_all(secret.as_bytes())?;
    Ok(Link::new(BufReader::new(stream.try_clone()?), stream))
}

fn spawn(launch: &Launch) -> io::Result<(Process, ChildStdin, ChildStdout)> {
    let mut command = Command::new(&launch.interpreter);
    let guard = start_guard(&mut command);
    command
        .args(["-c", sdk::BOOT])
        .arg(std::process::id().to_string())
        .arg(if guard.is_some() { "guarded" } else { "unguarded" })
        .current_dir(&launch.root)
        // The order of a set of strings must not change from run to run.
        .env("PYTHONHASHSEED", "0")
        // These would silence a rule's `assert`s and strip its help text, or open a prompt.
        .env_remove("PYTHONOPTIMIZE")
        .env_remove("PYTHONINSPECT")
        .envs(&launch.variables)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let python = match command.spawn() {
        Ok(python) => python,
        Err(error) => {
            end_guard(guard);
            return Err(error);
        }
    };
    let mut process = Process { python, guard };
    let input = process.python.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    let output = process.python.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
    Ok((process, input, output))
}

/// Starts a shell that kills its process group once its input closes, and has `python` join it.
///
/// The input closes however we end, even by SIGKILL. A thread in Python could not do this job: a
/// rule that is stuck in C code, such as a regular expression, holds the interpreter's lock.
#[cfg(unix)]
fn start_guard(python: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;

    let guard = Command::new("/bin/sh")
        .args(["-c", "trap '' HUP INT TERM; read -r _; kill -9 0"])
        .env_clear()
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    python.process_group(guard.id().cast_signed());
    Some(guard)
}

/// With no guard, the interpreter watches us from a thread.
#[cfg(not(unix))]
fn start_guard(_python: &mut Command) -> Option<Child> {
    None
}

fn end_guard(guard: Option<Child>) {
    if let Some(mut guard) = guard {
        // `wait` closes its input first.
        let _ = guard.wait();
    }
}

/// What the boot program says of itself. A wrapper script or `sitecustomize` may print before it.
fn read_greeting(output: &mut impl BufRead) -> Option<String> {
    loop {
        let mut bytes = Vec::new();
        if output.read_until(b'\n', &mut bytes).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_end();
        if let Some(greeting) = line.strip_prefix("prose-host: ") {
            return Some(greeting.to_owned());
        }
        if !line.is_empty() {
            let _ = writeln!(io::stderr(), "{line}");
        }
    }
}

impl Process {
    /// How the process ended, once it has closed its pipes: "exited with code 3".
    pub fn ending(&mut self) -> String {
        for _ in 0..EXIT_CHECKS {
            let Ok(Some(status)) = self.python.try_wait() else {
                thread::sleep(EXIT_CHECK_INTERVAL);
                continue;
            };
            return match status.code() {
                Some(code) => format!("exited with code {code}"),
                None => format!("crashed ({})", status.to_string().replace("signal: ", "signal ")),
            };
        }
        "stopped answering".to_owned()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Killing fails only for a process that has ended already.
        let _ = self.python.kill();
        let _ = self.python.wait();
        end_guard(self.guard.take());
    }
}
