//! `prose audit`, and the `suppress` setting.

use crate::workspace::Workspace;
use serde_json::json;

/// The status of each directive in `code`, and the exit code.
fn statuses(settings: &str, flags: &str, code: &str) -> (String, i32) {
    let workspace = Workspace::new(&[("a.py", code), ("prose.toml", settings)]);
    let ran = workspace.run(&format!("audit --plugin @policy --output-format json {flags}"));
    let statuses: Vec<_> = ran.records().iter().map(|one| one["status"].to_string()).collect();
    (statuses.join(" ").replace('"', ""), ran.code.unwrap())
}

#[test]
fn each_directive_gets_its_status() {
    for (code, expected, exit) in [
        ("print()  # prose: ignore[no-print]\n", "used", 0),
        ("x = 'a'  # fmt: skip\n", "used", 0),
        ("# fmt: off\nprint()\n", "used", 0),
        ("x = 1\n# prose: off\nprint()\n# prose: on\n", "used used", 0),
        ("x = {  # prose: keep\n}\n", "", 0),
        ("x = 1  # prose: ignore\n", "unused", 2),
        ("print()  # prose: skip[no-print]\n", "unused", 2),
        ("print()  # prose: ignore[no-prnt]\n", "unknown", 2),
        ("print()  # prose: ignore no-print\n", "malformed", 2),
        ("print()  # prose: ignore[no-print\n", "malformed", 2),
        ("x = 'a'  # fmt: off\n# fmt: on\n", "misplaced misplaced", 2),
        ("x = 'a'  # prose: ignore[double-quotes]\n", "misplaced", 2),
    ] {
        assert_eq!(statuses("", "", code), (expected.to_owned(), exit), "{code}");
    }
    let code = "print()  # prose: ignore[no-print]\nprint()  # prose: ignore\n";
    assert_eq!(statuses("", "--ignore no-print", code), ("unchecked unchecked".into(), 0));
    let never = "rules.no-print.suppress = 'never'";
    assert_eq!(statuses(never, "", code), ("refused refused".into(), 2));
}

#[test]
fn a_record_gives_place_reach_reason_and_what_was_held() {
    let code = "f(\n    'a',  # fmt: skip - aligned\n)\nx = 1  # prose: ignore[no-prnt]\n";
    let workspace = Workspace::new(&[("a.py", code)]);
    let records = workspace.run("audit --plugin @policy --output-format json").records();
    assert_eq!(records[0]["location"], json!({ "row": 2, "column": 11 }));
    assert_eq!(records[0]["reach"], json!({ "first_row": 1, "last_row": 3 }));
    assert_eq!(records[0]["reason"], "aligned");
    assert_eq!(records[0]["held"][0]["code"], "double-quotes");
    assert_eq!(records[1]["slugs"][0]["nearest"], "no-print");
    assert!(!workspace.run("check --plugin @policy").exits(0).stderr.contains("no-prnt"));
}

#[test]
fn coverage_counts_findings_lines_and_files() {
    let first = "print()\nprint()  # prose: ignore\n";
    let workspace = Workspace::new(&[("a.py", first), ("b.py", "# fmt: off\nprint()\n")]);
    let text = workspace.run("audit --plugin @policy --select no-print").stdout;
    let row: Vec<_> = text.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(row, ["no-print", "1", "2", "3", "(75.0%)", "1", "(50.0%)"]);
}

#[test]
fn fix_removes_what_is_unused_and_nothing_else() {
    for (old, new) in [
        ("x = 1  # prose: ignore\r\n", "x = 1\r\n"),
        ("x = 1  # noqa  # prose: skip - why  # type: int\n", "x = 1  # noqa  # type: int\n"),
        (
            "print()  # prose: ignore[bare-except, no-print] ok\n",
            "print()  # prose: ignore[no-print] ok\n",
        ),
        ("x = 1  # prose: ignore[theirs, no-print]\n", "x = 1  # prose: ignore[theirs]\n"),
        ("x = 1\n# prose: off\ny = 2\n# prose: on\n", "x = 1\ny = 2\n"),
    ] {
        let workspace = Workspace::new(&[("a.py", old)]);
        workspace.run("audit --fix --plugin @policy").says(&["1 file cleaned"]);
        assert_eq!(workspace.read("a.py"), new);
    }
    for kept in [
        "x = 1  # fmt: skip\ny = 2  # yapf: disable\n",
        "x = 1\n# prose: off\ny = 2\n# fmt: on\n",
        "x = 1  # prose: ignore[no-print]\ny = 2  # prose: ignore\n",
    ] {
        let workspace = Workspace::new(&[("a.py", kept)]);
        let flags = if kept.contains("ignore") { "--ignore no-print" } else { "" };
        workspace.run(&format!("audit --fix --plugin @policy {flags}")).says(&["0 files cleaned"]);
        assert_eq!(workspace.read("a.py"), kept);
    }
}

#[test]
fn a_directive_is_used_if_format_would_change_its_lines_without_it() {
    let docstring = format!("def f():\n    \"\"\"{}\"\"\"", "Many words. ".repeat(9).trim_end());
    for (code, expected) in [
        ("x = [\n    # prose: off\n    1, 0,\n    0, 1\n    # prose: on\n]\n", "used used"),
        (
            "x = [\r\n    # prose: off\r\n    1, 0,\r\n    0, 1\r\n    # prose: on\r\n]\r\n",
            "used used",
        ),
        ("x = [\n    1, 0,  # prose: skip\n    0, 1\n]\n", "used"),
        ("x = [  # prose: skip[collection-layout]\n    1,\n    0\n]\n", "used"),
        (&format!("{docstring}  # prose: skip[docstring-wrap]\n"), "used"),
        (&format!("{docstring}  # prose: skip[align-equals]\n"), "unused"),
        ("a = 1\n# prose: off\nlong = 2\n# prose: on\n", "unused unused"),
        ("a = 1\ndef f(): pass  # prose: skip\n", "unused"),
        ("a = 1\ndef f(): pass  # prose: skip[blank-lines]\n", "unused"),
    ] {
        let workspace = Workspace::new(&[("a.py", code)]);
        let records = workspace.run("audit --output-format json").records();
        let statuses: Vec<_> = records.iter().flat_map(|one| one["status"].as_str()).collect();
        assert_eq!(statuses.join(" "), expected, "{code}");
        workspace.run("audit --fix");
        assert_eq!(workspace.read("a.py") == code, expected.starts_with("used"), "{code}");
    }
}

#[test]
fn suppress_decides_which_directives_count() {
    let code = "# fmt: off\nprint()\nprint()  # prose: ignore\nprint()  # prose: ignore[no-print]\n\
                print()  # prose: ignore[no-print] a report\n";
    for (suppress, rows) in [("any", 0..0), ("named", 2..4), ("reason", 2..5), ("never", 2..6)] {
        let settings = format!("rules.no-print.suppress = {suppress:?}");
        let workspace = Workspace::new(&[("a.py", code), ("prose.toml", &settings)]);
        let ran = workspace.run("check --plugin @policy --output-format json");
        assert_eq!(
            ran.findings(),
            rows.map(|row| format!("a.py:{row} no-print")).collect::<Vec<_>>()
        );
        assert!(
            ran.records().iter().all(|one| one["message"].to_string().contains("does not count"))
        );
    }
}

#[test]
fn a_strict_format_rule_rewrites_held_lines() {
    let code = "# fmt: off\n'a'  # fmt: skip\n'b'  # prose: skip[double-quotes]\n";
    let settings = "rules.double-quotes.suppress = 'named'";
    let workspace = Workspace::new(&[("a.py", code), ("prose.toml", settings)]);
    workspace.run("format --plugin @policy").exits(0);
    assert_eq!(workspace.read("a.py"), code.replace("'a'", "\"a\""));
}
