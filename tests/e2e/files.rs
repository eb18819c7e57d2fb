//! Files as they are really saved, and writes that fail or are cut short.

use crate::workspace::Workspace;
use std::fs::{self, File};
use std::time::SystemTime;

const FORMAT: &str = "format --plugin @policy";

#[test]
fn every_byte_outside_an_edit_survives() {
    for old in [
        &b"\xef\xbb\xbfa = 'x'\n"[..],
        b"a = 'x'\r\nb = 'y'\r\n",
        b"a = 'x'\rb = 'y'\r",
        b"a = 'x'\r\nb = 'y'\nc = 'z'\rd = 'w'",
        b"\x0c\na = 'x'  \t\n\x0c\n\n\n",
        b"# coding: cp1252\na = '\xe9\x80'  # \x93\n",
        b"#!/usr/bin/python\r\n# -*- coding: latin-1 -*-\r\na = '\x80\xff'\r\n",
        b"# vim: fileencoding=shift_jis\na = '\x83\x5c\x93\xfa'\n",
        b"# coding: koi8-r\n\xc1 = '\xc2'\n",
    ] {
        let workspace = Workspace::new(&[]);
        workspace.write("a.py", old);
        workspace.run(FORMAT).exits(0);
        let new: Vec<_> = old.iter().map(|&byte| if byte == b'\'' { b'"' } else { byte }).collect();
        assert_eq!(std::fs::read(workspace.path("a.py")).unwrap(), new, "{}", old.escape_ascii());
    }
}

#[test]
fn a_byte_order_mark_stays_first_and_counts_in_no_column() {
    let workspace =
        Workspace::new(&[("a.py", "\u{feff}from datetime import datetime; datetime.utcnow()\r\n")]);
    let records = workspace.run("--plugin @policy --output-format json").records();
    assert_eq!(records[0]["location"]["column"], 32);
    workspace.run(&format!("{FORMAT} --unsafe-fixes")).exits(0);
    let new = workspace.read("a.py");
    assert!(new.contains("datetime.now("), "{new:?}");
    assert_eq!(new.rfind('\u{feff}'), Some(0));
    assert!(new.matches("\r\n").count() > 1, "no line was added: {new:?}");
    assert_eq!(new.matches('\n').count(), new.matches("\r\n").count(), "{new:?}");
    workspace.run(&format!("{FORMAT} --unsafe-fixes")).says(&["nothing to change"]);
}

#[test]
fn a_file_that_cannot_be_decoded_exits_3_with_the_cause() {
    for (bytes, cause) in [
        (&b"\xff\xfea\x00=\x001\x00"[..], "UTF-16"),
        (b"a = 1\nb = '\xe9'\n", "UTF-8"),
        (b"# coding: klingon\n", "klingon"),
        (b"\xef\xbb\xbf# coding: latin-1\n", "latin-1"),
        (b"a = 1\x00\n", "NUL byte"),
    ] {
        let workspace = Workspace::new(&[("b.py", "'b'\n")]);
        workspace.write("a.py", bytes);
        workspace.run(FORMAT).exits(3).says(&["a.py", cause]);
        assert_eq!(std::fs::read(workspace.path("a.py")).unwrap(), bytes);
        assert_eq!(workspace.read("b.py"), "\"b\"\n");
    }
}

#[test]
fn an_unchanged_or_read_only_file_is_not_touched() {
    let workspace = Workspace::new(&[("clean.py", "x = 1\n"), ("locked.py", "'a'\n")]);
    let [clean, locked] = ["clean.py", "locked.py"].map(|name| workspace.path(name));
    // A file system with coarse times would not show a write that came at once.
    for path in [&clean, &locked] {
        let file = File::options().write(true).open(path).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();

    workspace.run(FORMAT).exits(5).says(&["locked.py", "read-only"]);
    for path in [&clean, &locked] {
        assert_eq!(path.metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    }
}

#[test]
fn a_file_that_changes_while_the_rules_run_is_left_alone() {
    let workspace = Workspace::new(&[("a.py", "meddle('a')\n")]);
    workspace
        .run(&format!("{FORMAT} --plugin @misbehaving"))
        .exits(5)
        .says(&["a.py", "changed after"]);
    assert_eq!(workspace.read("a.py"), "saved = 'meanwhile'\n");
}

#[test]
fn past_a_limit_the_file_exits_3_and_the_others_are_done() {
    let workspace = Workspace::new(&[("c.py", "print()\n")]);
    workspace.write("a.py", "#".repeat((32 << 20) + 1));
    workspace.write("b.py", "[".repeat(10_001) + &"]".repeat(10_001));
    let ran = workspace.run("check --plugin @policy").exits(3).prints(&["c.py"]);
    ran.says(&["a.py: the file is larger than 32 MiB", "b.py:1:", "10000 levels"]);
}

#[cfg(unix)]
mod unix {
    use super::FORMAT;
    use crate::workspace::{Ran, Workspace};
    use rustix::process::{Pid, Signal, kill_process};
    use std::fs::File;
    use std::io::{self, BufRead, BufReader};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};
    use std::time::Duration;

    /// Runs prose under a `ulimit`.
    fn limited(workspace: &Workspace, limit: &str, arguments: &str) -> Ran {
        let prose = workspace.command(arguments);
        let script = format!("ulimit {limit}; exec \"$@\"");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, "sh"]).arg(prose.get_program()).args(prose.get_args());
        for (name, value) in prose.get_envs() {
            match value {
                Some(value) => shell.env(name, value),
                None => shell.env_remove(name),
            };
        }
        shell.current_dir(workspace.path("")).output().unwrap().into()
    }

    fn entries(workspace: &Workspace) -> usize {
        std::fs::read_dir(workspace.path("")).unwrap().count()
    }

    #[test]
    fn modes_and_links_stay_and_a_file_with_several_names_is_done_once() {
        let workspace = Workspace::new(&[("a.py", "print('a')\n"), ("single.py", "'a'\n")]);
        let single = workspace.path("single.py");
        std::fs::set_permissions(&single, PermissionsExt::from_mode(0o654)).unwrap();
        let [file, soft, hard] = ["a.py", "soft.py", "hard.py"].map(|path| workspace.path(path));
        std::fs::set_permissions(&file, PermissionsExt::from_mode(0o751)).unwrap();
        symlink("a.py", &soft).unwrap();
        std::fs::hard_link(&file, hard).unwrap();
        let ran =
            workspace.run(&format!("{FORMAT} . ./a.py soft.py --output-format json")).exits(2);
        assert_eq!(ran.findings(), ["a.py:1 no-print"]);
        assert_eq!(workspace.read("hard.py"), "print(\"a\")\n");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o751);
        assert!(soft.is_symlink());
        // With one name, a file is replaced and not overwritten.
        assert_eq!(workspace.read("single.py"), "\"a\"\n");
        assert_eq!(single.metadata().unwrap().permissions().mode() & 0o777, 0o654);
    }

    #[test]
    fn a_write_that_runs_out_of_room_leaves_the_old_file_and_no_other() {
        let large = "'a'\n".repeat(5_000);
        let workspace = Workspace::new(&[("a.py", &large), ("b.py", "'b'\n")]);
        limited(&workspace, "-f 4", FORMAT).exits(5).says(&["a.py: not written"]);
        assert_eq!((workspace.read("a.py"), workspace.read("b.py")), (large, "\"b\"\n".into()));
        assert_eq!(entries(&workspace), 2);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn very_deep_code_is_turned_away_within_two_gigabytes() {
        let workspace = Workspace::new(&[]);
        for (name, shape) in [("a.py", "("), ("b.py", "-"), ("c.py", "a+"), ("d.py", "f'{")] {
            workspace.write(name, shape.repeat((30 << 20) / shape.len()));
        }
        let ran = limited(&workspace, "-v 2000000", "check --plugin @policy").exits(3);
        assert_eq!(ran.stderr.matches("levels deep").count(), 4, "{}", ran.stderr);
    }

    #[test]
    fn a_closed_pipe_ends_the_run_quietly() {
        let workspace = Workspace::new(&[("a.py", &"print()\n".repeat(20_000))]);
        let mut command = workspace.command("check --plugin @policy");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).exits(2).stderr, "");
    }

    #[test]
    fn killed_at_any_moment_format_leaves_each_file_wholly_old_or_wholly_new() {
        // prose treats TERM as it does Ctrl-C, which a shell's background job would ignore.
        for signal in [Signal::KILL, Signal::TERM] {
            // A signal that comes after the last write shows nothing, so that round is played again.
            let cut_short = (0..100).filter(|&round| interrupt_format(signal, round % 8));
            assert_eq!(cut_short.take(5).count(), 5, "{signal:?} never came in time");
        }
    }

    /// Sends `signal` once the `nth` file is written, and checks what is left. Returns whether any
    /// file is still old.
    fn interrupt_format(signal: Signal, nth: usize) -> bool {
        let old = "a = 'x'\nb = 'y'\n";
        let new = old.replace('\'', "\"");
        let workspace = Workspace::new(&[]);
        let names: Vec<_> = (0..120).map(|n| format!("{n:03}.py")).collect();
        let mut opened_before = Vec::new();
        for name in &names {
            workspace.write(name, old);
            opened_before.push(File::open(workspace.path(name)).unwrap());
        }

        let mut child = workspace.command(FORMAT).stderr(Stdio::null()).spawn().unwrap();
        loop {
            let has_ended = child.try_wait().unwrap().is_some();
            if workspace.read(&names[nth]) != old {
                break;
            }
            assert!(!has_ended, "nothing was written");
            std::thread::sleep(Duration::from_micros(200));
        }
        if child.try_wait().unwrap().is_none() {
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        child.wait().unwrap();

        let texts: Vec<_> = names.iter().map(|name| workspace.read(name)).collect();
        assert!(texts.iter().all(|text| *text == old || *text == new), "{texts:?}");
        // No file was written in place, so there is no moment at which one is half done.
        for file in opened_before {
            assert_eq!(io::read_to_string(file).unwrap(), old);
        }
        if signal != Signal::KILL {
            assert_eq!(entries(&workspace), names.len(), "a temporary file is left");
        }
        texts.iter().any(|text| text == old)
    }
}
