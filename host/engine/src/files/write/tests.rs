//! The writer, on real files.

use super::{Cause, create_or_replace, guard_signals, guarded, overwrite, replace, temporary};
use rustix::process::{Uid, geteuid};
use signal_hook::consts::SIGTERM;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

const OLD: &[u8] = b"old text";
/// Set in a test that runs again as a child process, to the file that it is to write.
const CHILD_FILE: &str = "PROSE_TEST_FILE";

fn file_with_mode(mode: u32) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.py");
    fs::write(&path, OLD).unwrap();
    set_mode(&path, mode);
    (folder, path)
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap();
}

fn entries(folder: &TempDir) -> usize {
    fs::read_dir(folder).unwrap().count()
}

fn inode(path: &Path) -> u64 {
    path.metadata().unwrap().ino()
}

/// The command that runs the calling test again, in a process of its own.
fn this_test_on(program: &Path, path: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(["--exact", std::thread::current().name().unwrap()]).env(CHILD_FILE, path);
    command
}

/// Runs the calling test again as a user whom permissions bind, as they do not bind root.
fn run_again_unprivileged(path: &Path) -> Output {
    let program = std::env::current_exe().unwrap();
    if geteuid() != Uid::ROOT {
        return this_test_on(&program, path).output().unwrap();
    }
    // The build folder may be closed to other users.
    let open_folder = tempfile::tempdir().unwrap();
    set_mode(open_folder.path(), 0o755);
    let copy = open_folder.path().join("test");
    assert!(Command::new("cp").arg(program).arg(&copy).status().unwrap().success());
    this_test_on(&copy, path).uid(65534).gid(65534).env_remove("TMPDIR").output().unwrap()
}

#[test]
fn a_rename_keeps_mode_owner_and_attributes() {
    let (folder, path) = file_with_mode(0o751);
    if geteuid() == Uid::ROOT {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    let has_attributes = xattr::set(&path, "user.team", b"lint").is_ok();
    let before = path.metadata().unwrap();
    let reader = File::open(&path).unwrap();

    replace(&path, OLD, b"new").unwrap();

    let after = path.metadata().unwrap();
    assert_eq!(after.mode() & 0o7777, 0o751);
    assert_eq!((after.uid(), after.gid()), (before.uid(), before.gid()));
    if has_attributes {
        assert_eq!(xattr::get(&path, "user.team").unwrap().unwrap(), b"lint");
    }
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(io::read_to_string(reader).unwrap(), "old text", "it was written in place");
    assert_eq!(entries(&folder), 1);
}

#[test]
fn links_of_both_kinds_stay_links() {
    let (folder, path) = file_with_mode(0o644);
    let soft = folder.path().join("soft");
    symlink("a.py", &soft).unwrap();
    replace(&soft, OLD, b"first").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"first");

    let hard = folder.path().join("hard");
    fs::hard_link(&path, &hard).unwrap();
    for (old, new) in [("first", "a longer text"), ("a longer text", "short")] {
        replace(&soft, old.as_bytes(), new.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&hard).unwrap(), new);
    }
    assert!(soft.is_symlink());
    assert_eq!(inode(&hard), inode(&path));
    assert_eq!(entries(&folder), 3);
}

#[test]
fn the_same_contents_are_not_written_again() {
    let (_folder, path) = file_with_mode(0o444);
    replace(&path, OLD, OLD).unwrap();
    create_or_replace(&path, OLD).unwrap();
}

#[test]
fn a_read_only_file_is_refused() {
    let (_folder, path) = file_with_mode(0o444);
    let error = replace(&path, OLD, b"new").unwrap_err();
    assert!(matches!(error.cause, Cause::ReadOnly));
    assert_eq!(fs::read(&path).unwrap(), OLD);
}

#[test]
fn a_file_that_only_others_may_write_is_refused() {
    if let Some(path) = std::env::var_os(CHILD_FILE) {
        let error = replace(path.as_ref(), OLD, b"new").unwrap_err();
        assert!(matches!(error.cause, Cause::ReadOnly), "{error}");
        return;
    }
    // The child is this file's owner, or else not in its group.
    let (folder, path) = file_with_mode(0o464);
    set_mode(folder.path(), 0o777);
    let child = run_again_unprivileged(&path);
    assert!(String::from_utf8_lossy(&child.stdout).contains("1 passed"), "{child:?}");
    assert_eq!(fs::read(&path).unwrap(), OLD);
}

#[test]
fn in_a_read_only_folder_the_file_is_written_in_place() {
    if let Some(path) = std::env::var_os(CHILD_FILE) {
        replace(path.as_ref(), OLD, b"new").unwrap();
        return;
    }
    let (folder, path) = file_with_mode(0o666);
    let before = inode(&path);
    set_mode(folder.path(), 0o555);
    let child = run_again_unprivileged(&path);
    set_mode(folder.path(), 0o755);
    assert_eq!(fs::read(&path).unwrap(), b"new", "{child:?}");
    assert_eq!(inode(&path), before);
}

#[test]
fn what_is_not_a_regular_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let replaced = replace(folder.path(), OLD, b"new").unwrap_err();
    assert!(matches!(replaced.cause, Cause::Irregular));
    let created = create_or_replace(folder.path(), b"new").unwrap_err();
    assert!(matches!(created.cause, Cause::Irregular));
}

#[test]
fn a_file_that_changed_is_left_alone() {
    let (folder, path) = file_with_mode(0o644);
    for read in ["old", "odd text", "old text and more"] {
        let error = replace(&path, read.as_bytes(), b"new").unwrap_err();
        assert!(matches!(error.cause, Cause::Changed));
    }
    assert_eq!(fs::read(&path).unwrap(), OLD);
    assert_eq!(entries(&folder), 1);
}

#[test]
fn a_write_that_cannot_be_undone_keeps_the_new_text_and_says_where() {
    let (folder, path) = file_with_mode(0o644);
    let mut staged = temporary().tempfile_in(&folder).unwrap();
    staged.write_all(b"new").unwrap();
    let takes_no_writes = File::open(&path).unwrap();
    match overwrite(&takes_no_writes, OLD, b"new", staged) {
        Err(Cause::Torn(_, kept_at)) => assert_eq!(fs::read(kept_at).unwrap(), b"new"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_new_file_is_made_through_a_link_with_the_usual_mode() {
    let folder = tempfile::tempdir().unwrap();
    let [link, real, usual] = ["link", "real", "usual"].map(|name| folder.path().join(name));
    symlink("real", &link).unwrap();
    for text in ["one", "two"] {
        create_or_replace(&link, text.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&real).unwrap(), text);
    }
    fs::write(&usual, "").unwrap();
    assert_eq!(real.metadata().unwrap().mode(), usual.metadata().unwrap().mode());
}

#[test]
fn a_signal_waits_for_the_write_under_way_and_then_ends_the_process() {
    if let Some(path) = std::env::var_os(CHILD_FILE) {
        guard_signals();
        let _ = guarded(path.as_ref(), || {
            signal_hook::low_level::raise(SIGTERM)?;
            Ok(fs::write(&path, "finished")?)
        });
        return;
    }
    let (_folder, path) = file_with_mode(0o644);
    let child = this_test_on(&std::env::current_exe().unwrap(), &path).output().unwrap();
    assert_eq!(child.status.signal(), Some(SIGTERM));
    assert_eq!(fs::read(&path).unwrap(), b"finished");
}
