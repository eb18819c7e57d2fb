//! Rules that misbehave: each costs one file, and the run goes on.

use crate::workspace::Workspace;

const PLUGINS: &str = "--plugin @policy --plugin @misbehaving";

#[test]
fn a_failing_rule_costs_one_file_and_is_named() {
    for (slug, cause) in [
        ("panic", "no such thing"),
        ("segfault", "crashed"),
        ("abort", "crashed"),
        ("exit", "exit with code 0"),
        ("overflow", "crashed"),
        ("hang", "timed out after 2 s"),
        ("out-of-bounds", "out of bounds"),
        ("backwards", "ends before it starts"),
        ("inside-character", "inside a character"),
        ("overlapping", "edits overlap"),
        ("broken-fix", "does not parse"),
        ("changes-tree", "changed the syntax tree"),
        ("grow", "never settle"),
        ("double", "never settle"),
    ] {
        let code = format!("x = 'é'\n{}\n", slug.replace('-', "_"));
        let workspace = Workspace::new(&[("a.py", "'a'\n"), ("b.py", &code), ("c.py", "'c'\n")]);
        let timeout = if slug == "hang" { "--rule-timeout 2" } else { "" };
        let ran = workspace.run(&format!("format {PLUGINS} {timeout}")).exits(5);
        ran.says(&[&format!("b.py: rule `{slug}` of plugin `misbehaving`"), cause]);
        let files = ["a.py", "b.py", "c.py"].map(|path| workspace.read(path));
        assert_eq!(files, ["\"a\"\n", &code, "\"c\"\n"], "{slug}");
    }
}

#[test]
fn rules_that_undo_each_other_are_both_named() {
    let workspace = Workspace::new(&[("a.py", "ping('a')\n")]);
    let ran = workspace.run(&format!("format {PLUGINS}")).exits(5).says(&["`ping`", "`pong`"]);
    assert!(!ran.stderr.contains("double-quotes"));
    assert_eq!(workspace.read("a.py"), "ping('a')\n");
}

#[test]
fn a_rule_that_keeps_failing_is_switched_off_and_the_others_go_on() {
    for slug in ["segfault", "panic"] {
        let workspace = Workspace::new(&[]);
        for n in 10..40 {
            workspace.write(&format!("{n}.py"), format!("{slug}('a')\n"));
        }
        let ran = workspace.run(&format!("format {PLUGINS}")).exits(5);
        ran.says(&[
            &format!("`{slug}` of plugin `misbehaving` has failed on 5 files"),
            "switched off",
        ]);
        let untouched = (10..40).filter(|n| workspace.read(&format!("{n}.py")).contains('\''));
        assert_eq!(untouched.collect::<Vec<_>>(), [10, 11, 12, 13, 14]);
    }
}

/// One worker runs `crawl` ten times in a row, and for longer than the limit in all.
#[test]
fn the_timeout_is_for_one_run_of_one_rule() {
    let workspace = Workspace::new(&[("prose.toml", "rule-timeout = 2"), ("b.py", "hang\n")]);
    workspace.write("a.py", format!("crawl\n{}", "pass\n".repeat(9)));
    let ran = workspace.run("format --plugin @misbehaving --select crawl,hang").exits(5);
    let ran = ran.says(&["b.py: rule `hang`", "timed out after 2 s"]);
    assert!(!ran.stderr.contains("`crawl`"), "{}", ran.stderr);
    assert_eq!(workspace.read("a.py"), "crawl\n");
}

#[test]
fn what_a_plugin_prints_reaches_neither_the_output_nor_the_protocol() {
    let workspace = Workspace::new(&[("a.py", "noisy('a')\n")]);
    let check = format!("check {PLUGINS} --output-format json");
    let ran = workspace.pipe(&check, "meant for the next command\n").exits(2);
    assert_eq!(ran.findings(), ["a.py:1 noisy", "a.py:1 double-quotes"]);
    assert_eq!(ran.records()[0]["message"], "read Ok(0)");
    ran.says(&["plugin: {\"noise\": \"on stdout\"}\\u{1b}", "plugin: noise on stderr"]);
    let piped = workspace.pipe(&format!("format {PLUGINS} -"), "noisy('a')\n");
    assert_eq!(piped.stdout, "noisy(\"a\")\n");
}

#[test]
#[cfg(unix)]
fn text_from_sources_paths_and_plugins_stays_text() {
    let code = "escapes('\x1b[2J\u{202e}')  # prose: ignore[\x1b] \x1b]0;title\x07\n";
    let workspace = Workspace::new(&[("\x1b[2J\n::error::a.py", code), ("\x1b[2J\nb.py", "(\x1b")]);
    for command in ["check", "check --output-format json", "audit", "audit --output-format json"] {
        let ran = workspace.run(&format!("{command} {PLUGINS}")).exits(3);
        let all = ran.stdout + &ran.stderr;
        assert!(!all.contains(['\x1b', '\x07', '\r', '\u{9b}', '\u{202e}']), "{all:?}");
        assert!(!all.contains("\n::"), "{all:?}");
        assert!(all.contains("[2J\\n::error::a.py"), "{all:?}");
    }
    let message = r"\u{1b}[2J\u{9b}\r\n::error::forged";
    workspace.run(&format!("check {PLUGINS}")).prints(&[message]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_stuck_worker_does_not_outlive_a_parent_that_is_killed() {
    use std::io::{BufRead, BufReader};
    let workspace = Workspace::new(&[("a.py", "hang\n")]);
    let mut command = workspace.command("check --plugin @misbehaving");
    let mut parent = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(parent.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let worker = line.rsplit(' ').next().unwrap();
    assert!(is_alive(worker));
    parent.kill().unwrap();
    parent.wait().unwrap();
    for _ in 0..1000 {
        if !is_alive(worker) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("process {worker} is still there");
}

#[cfg(target_os = "linux")]
fn is_alive(process: &str) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"));
    status.is_ok_and(|status| !status.contains("zombie"))
}
