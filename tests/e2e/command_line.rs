//! The contract of the command line: flags, output and exit codes.

use crate::workspace::{Ran, Workspace};
use serde_json::json;

#[test]
fn the_highest_exit_code_wins_and_every_file_is_still_done() {
    fn check(workspace: &Workspace, paths: &str) -> Ran {
        workspace.run(&format!("check --plugin @policy {paths}"))
    }

    let workspace = Workspace::new(&[
        ("clean.py", "x = 1\n"),
        ("pending.py", "x = 'a'\n"),
        ("lint.py", "print(1)\n"),
        ("broken.py", "x = 1\ndef f(:\n"),
    ]);
    check(&workspace, "clean.py").exits(0).says(&["Checked 1 file", "from policy: no findings"]);
    check(&workspace, "clean.py pending.py").exits(1);
    check(&workspace, "pending.py lint.py").exits(2);
    check(&workspace, "")
        .exits(3)
        .says(&["broken.py:2:7: syntax error"])
        .prints(&["lint.py", "pending.py"]);
    check(&workspace, "gone.py lint.py").exits(3).says(&["gone.py"]).prints(&["lint.py"]);
    check(&workspace, "--no-such-flag").exits(4);
    workspace.run("format --plugin @policy").exits(3);
    assert_eq!(workspace.read("pending.py"), "x = \"a\"\n");
}

#[test]
fn json_is_one_record_a_line_with_columns_in_characters() {
    fn at(column: usize) -> serde_json::Value {
        json!({ "row": 1, "column": column })
    }

    let workspace = Workspace::new(&[("a.py", "é = 'a'; print(é)\n")]);
    let mut records = workspace.run("check --plugin @policy --output-format json").records();
    assert!(records[0]["message"].take().is_string());
    let edit = json!({ "content": "\"a\"", "location": at(5), "end_location": at(8) });
    let expected = json!({
        "code": "double-quotes", "plugin": "policy", "severity": "format", "message": null,
        "level": "error", "filename": "a.py", "location": at(5), "end_location": at(8),
        "fix": { "applicability": "safe", "edits": [edit] },
    });
    assert_eq!(records[0], expected);
    assert_eq!((&records[1]["severity"], &records[1]["fix"]), (&json!("lint"), &json!(null)));
}

#[test]
fn text_underlines_the_finding_and_shows_the_fix_as_a_diff() {
    let workspace = Workspace::new(&[("a.py", "名 = 'a'\n")]);
    let shown = " 1 | 名 = 'a'\n   |      ^^^\n   = fix\n 1 - 名 = 'a'\n   + 名 = \"a\"\n";
    let plain = workspace.run("check --plugin @policy").prints(&["a.py:1:5: double-quotes", shown]);
    assert!(!plain.stdout.contains('\x1b'));
    workspace.run("check --plugin @policy --color always").prints(&["\x1b["]);
    assert_eq!(workspace.run("check --plugin @policy --quiet").stderr, "");
}

#[test]
fn plugins_add_up_on_either_side_of_the_command_and_their_order_does_not_matter() {
    let workspace = Workspace::new(&[("a.py", "print(escapes)\n")]);
    let outputs = [
        "--plugin @policy --plugin @misbehaving",
        "--plugin @policy --plugin @misbehaving a.py",
        "--plugin @misbehaving check --plugin @policy",
        "check . --plugin @misbehaving --plugin @policy --plugin @policy",
    ]
    .map(|arguments| workspace.run(arguments).exits(2).says(&["from misbehaving, policy"]).stdout);
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}

#[test]
fn select_and_ignore_take_slugs_and_plugin_names() {
    fn run(workspace: &Workspace, flags: &str) -> Ran {
        workspace
            .run(&format!("--plugin @policy --plugin @misbehaving {flags} --output-format json"))
    }

    let workspace = Workspace::new(&[("a.py", "print('a', escapes)\n")]);
    assert_eq!(
        run(&workspace, "--select no-print,misbehaving").findings(),
        ["a.py:1 no-print", "a.py:1 escapes"]
    );
    assert_eq!(
        run(&workspace, "--select policy --ignore no-print").findings(),
        ["a.py:1 double-quotes"]
    );
    run(&workspace, "--select no-prnt").exits(4).says(&["--select", "the nearest is `no-print`"]);
}

#[test]
fn an_unsafe_fix_waits_for_its_flag() {
    let code = "try:\n    pass\nexcept:\n    pass\n";
    let workspace = Workspace::new(&[("a.py", code)]);
    workspace.run("format --plugin @policy").exits(2).says(&["--unsafe-fixes"]);
    assert_eq!(workspace.read("a.py"), code);
    workspace.run("format --plugin @policy --unsafe-fixes").exits(0);
    assert_eq!(workspace.read("a.py"), code.replace("except", "except Exception"));
}

#[test]
fn format_reports_what_is_left_against_the_new_text() {
    let workspace = Workspace::new(&[("a.py", "def f(a=[]):\n    print(a)\n")]);
    let ran = workspace.run("format --plugin @policy --unsafe-fixes --output-format json").exits(2);
    let row = workspace.read("a.py").lines().position(|line| line.contains("print")).unwrap() + 1;
    assert!(row > 2);
    assert_eq!(ran.findings(), [format!("a.py:{row} no-print")]);
}

#[test]
fn diff_prints_a_patch_and_writes_nothing() {
    let workspace = Workspace::new(&[("a.py", "x = 'a'\n")]);
    let ran = workspace.run("format --plugin @policy --diff").exits(1);
    ran.prints(&["a.py\n@@ -1 +1 @@\n-x = 'a'\n+x = \"a\"\n"]);
    assert_eq!(workspace.read("a.py"), "x = 'a'\n");
}

#[test]
fn with_standard_input_format_prints_the_code_alone_whatever_happens() {
    let workspace = Workspace::new(&[("prose.toml", "exclude = ['generated/**']")]);
    for (flags, input, code, output) in [
        ("--stdin", "print('a')\n", 2, "print(\"a\")\n"),
        ("-", "\u{feff}x = 'a'\r\n", 0, "\u{feff}x = \"a\"\r\n"),
        ("-", "x = 'a' (\n", 3, "x = 'a' (\n"),
        ("-", "", 0, ""),
        ("--stdin-filename generated/a.py", "x = 'a'\n", 0, "x = 'a'\n"),
    ] {
        let ran = workspace.pipe(&format!("format --plugin @policy {flags}"), input).exits(code);
        assert_eq!(ran.stdout, output);
    }
    let named = "check --plugin @policy --stdin --stdin-filename app/a.py --output-format json";
    assert_eq!(workspace.pipe(named, "print()").findings(), ["app/a.py:1 no-print"]);
}

#[test]
fn the_walk_takes_python_files_and_leaves_what_is_ignored() {
    let taken = ["a.py", "b/c.pyi", "b/d.pyw"];
    let left = ["a.txt", "built/e.py", "env/lib/f.py", ".venv/g.py"];
    let workspace = Workspace::new(&[(".gitignore", "built/\n"), ("env/pyvenv.cfg", "")]);
    taken.iter().chain(&left).for_each(|path| workspace.write(path, "print()\n"));
    let findings = workspace.run("--plugin @policy --output-format json").findings();
    assert_eq!(findings, taken.map(|path| format!("{path}:1 no-print")));
    workspace.run("check --plugin @policy built/e.py").exits(2);
}

#[test]
fn rules_lists_the_rules_and_explains_one() {
    let workspace = Workspace::new(&[]);
    workspace.run("rules --plugin @policy").exits(0).prints(&["no-print", "double-quotes"]);
    workspace.run("rules bare-except --plugin @policy").exits(0).prints(&["except Exception:"]);
    workspace.run("rules bare-exept --plugin @policy").exits(4).says(&["`bare-except`"]);
}

#[test]
fn tree_prints_each_node_with_its_bytes() {
    let records =
        Workspace::new(&[("a.py", "é.b\n")]).run("tree a.py --output-format json").records();
    let expected = json!({ "kind": "Name", "field": "value", "depth": 3, "start": 0, "end": 2 });
    assert_eq!((records.len(), &records[3]), (5, &expected));
}
