//! Asks the `git` command about one repository. Only plumbing is used, which no setting alters.

use crate::files::resolve_links;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

/// Why `--since` cannot tell what has changed.
#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error("--since: could not run git: {0}\nInstall git, or leave out `--since`")]
    NotRun(#[from] io::Error),
    #[error("--since: git says: {0}")]
    Failed(String),
    #[error(
        "--since: unknown revision `{0}`\nName a branch, tag or commit. In CI, fetch it first (`fetch-depth: 0`)"
    )]
    UnknownRevision(String),
    #[error(
        "--since: `{0}` and HEAD have no commit in common\nIf the clone is shallow, fetch its history (`git fetch --unshallow`, or `fetch-depth: 0`)"
    )]
    NoMergeBase(String),
}

/// What a commit has at one path.
pub(super) struct Entry {
    pub object: String,
    pub is_submodule: bool,
}

pub(super) struct Repository {
    /// It is absolute, and leads through no link.
    pub top: PathBuf,
    /// The process that reads objects, once one has been asked for.
    reader: Option<(Child, BufReader<ChildStdout>)>,
}

impl Repository {
    /// The repository that `folder` lies in.
    pub fn around(folder: &Path) -> Result<Self, GitError> {
        let output = successful(git(folder, &["rev-parse", "--show-toplevel"]).output()?)?;
        let top = path_from(output.strip_suffix(b"\n").unwrap_or(&output));
        Ok(Self { top: resolve_links(&top)?, reader: None })
    }

    /// The last commit that `revision` and `HEAD` share.
    pub fn merge_base(&self, revision: &str) -> Result<String, GitError> {
        let unknown = || GitError::UnknownRevision(revision.to_owned());
        // git would take it for an option.
        if revision.starts_with('-') {
            return Err(unknown());
        }
        let object = self.object_from(&["rev-parse", "--verify", "--quiet", revision])?;
        let commit = format!("{}^{{commit}}", object.ok_or_else(unknown)?);
        let commit = self.object_from(&["rev-parse", "--verify", "--quiet", &commit])?;
        let base = self.object_from(&["merge-base", &commit.ok_or_else(unknown)?, "HEAD"])?;
        base.ok_or_else(|| GitError::NoMergeBase(revision.to_owned()))
    }

    /// Every file and submodule of `commit`, by its path from the top.
    pub fn entries(&self, commit: &str) -> Result<HashMap<PathBuf, Entry>, GitError> {
        let listing = successful(git(&self.top, &["ls-tree", "-r", "-z", commit]).output()?)?;
        let mut entries = HashMap::new();
        // Each record is `MODE TYPE OBJECT`, a tab and the path.
        for record in listing.split(|&byte| byte == 0) {
            let Some(tab) = record.iter().position(|&byte| byte == b'\t') else { continue };
            let head = String::from_utf8_lossy(&record[..tab]);
            if let [_, kind, object] = head.split(' ').collect::<Vec<_>>()[..] {
                let entry = Entry { object: object.to_owned(), is_submodule: kind == "commit" };
                entries.insert(path_from(&record[tab + 1..]), entry);
            }
        }
        Ok(entries)
    }

    /// The paths at which the working tree may differ from `commit`. Untracked files are left out.
    pub fn differing_paths(&self, commit: &str) -> Result<Vec<PathBuf>, GitError> {
        let arguments = ["diff-index", "--name-only", "--no-renames", "-z", commit, "--"];
        let listing = successful(git(&self.top, &arguments).output()?)?;
        Ok(listing
            .split(|&byte| byte == 0)
            .filter(|path| !path.is_empty())
            .map(path_from)
            .collect())
    }

    /// The content of a file's `object`.
    pub fn read(&mut self, object: &str) -> Result<Vec<u8>, GitError> {
        let reader = match self.reader.take() {
            Some(reader) => reader,
            None => self.start_reader()?,
        };
        let (process, answers) = self.reader.insert(reader);
        let questions = process.stdin.as_mut().expect("the reader's input is a pipe");
        questions.write_all(format!("{object}\n").as_bytes())?;

        // The answer is `OBJECT TYPE SIZE` on a line, the content, and a line break.
        let mut head = String::new();
        answers.read_line(&mut head)?;
        let size = head.split_whitespace().nth(2).and_then(|size| size.parse::<usize>().ok());
        let size = size.ok_or_else(|| GitError::Failed(format!("object {object} is missing")))?;
        let mut content = vec![0; size + 1];
        answers.read_exact(&mut content)?;
        content.pop();
        Ok(content)
    }

    fn start_reader(&self) -> io::Result<(Child, BufReader<ChildStdout>)> {
        let mut command = git(&self.top, &["cat-file", "--batch"]);
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let answers = process.stdout.take().expect("the reader's output is a pipe");
        Ok((process, BufReader::new(answers)))
    }

    /// The object that a command prints, unless it fails.
    fn object_from(&self, arguments: &[&str]) -> Result<Option<String>, GitError> {
        let output = git(&self.top, arguments).output()?;
        let object = String::from_utf8_lossy(&output.stdout).trim().to_owned();
        Ok(output.status.success().then_some(object))
    }
}

impl Drop for Repository {
    fn drop(&mut self) {
        if let Some((mut process, answers)) = self.reader.take() {
            drop(answers);
            // Waiting closes its input, which ends it. All its answers have been read.
            let _ = process.wait();
        }
    }
}

fn git(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    // A file monitor is a program that the checkout's own settings may name.
    command.args(["-c", "core.fsmonitor=false"]).args(arguments);
    command.current_dir(folder).stdin(Stdio::null());
    command
}

fn successful(output: Output) -> Result<Vec<u8>, GitError> {
    if output.status.success() {
        return Ok(output.stdout);
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(GitError::Failed(message.trim().trim_start_matches("fatal: ").to_owned()))
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    OsStr::new(&*String::from_utf8_lossy(bytes)).into()
}
