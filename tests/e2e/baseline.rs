//! The baseline: what it records, what it still reports, and how it changes.

use crate::workspace::{Ran, Workspace};

const CHECK: &str = "check --plugin @policy --baseline known.json --output-format json";
const OLD: &str = "def f(a=[]):\n    x = 1\n    print('old')\n";

fn recorded(files: &[(&str, &str)]) -> Workspace {
    let workspace = Workspace::new(files);
    let ran = workspace.run(&format!("{CHECK} --write-baseline"));
    assert!(matches!(ran.code, Some(0 | 1)), "{ran:?}");
    assert!(!entries(&workspace).is_empty());
    workspace
}

/// Each entry as `file rule`.
fn entries(workspace: &Workspace) -> Vec<String> {
    let document: serde_json::Value = serde_json::from_str(&workspace.read("known.json")).unwrap();
    let entries = document["entries"].as_array().unwrap().iter();
    entries.map(|one| format!("{} {}", one["file"], one["rule"]).replace('"', "")).collect()
}

#[test]
fn entries_survive_shifted_lines_and_indentation_and_hold_no_format_finding() {
    let workspace = recorded(&[("a.py", OLD)]);
    assert_eq!(workspace.run(CHECK).exits(1).findings(), ["a.py:3 double-quotes"]);
    let moved = "import os\r\n\r\nclass A:\r\n\tdef f(a=[]):\r\n\t\tprint(\"old\")  # note\r\n";
    workspace.write("a.py", moved);
    workspace.run(CHECK).exits(0).says(&["2 in the baseline"]);
}

#[test]
fn entries_survive_a_new_layout_comments_and_edits_to_other_items() {
    for (old, new) in [
        ("print(1, 2)\n", "print(\n    1,  # one\n    # two\n    2,\n)\n"),
        ("x = print(1)\n", "x = (\n    print(1)\n)\n"),
        ("f(a, print(1), b)\n", "f(\n    c,\n    print(1),\n    d,\n)\n"),
        ("if a: print(1); b\n", "if c:\n    print(1)\n"),
        ("def f(a=[]):  # why\n    b\n", "def f(\n    a=[],\n    c=1,\n):\n    d\n"),
    ] {
        let workspace = recorded(&[("a.py", old)]);
        workspace.write("a.py", new);
        workspace.run(CHECK).exits(0).says(&["1 in the baseline"]);
    }
    let workspace = recorded(&[("a.py", "def f(a=[]): pass\n")]);
    workspace.write("a.py", "def g(a=[]): pass\n");
    assert_eq!(workspace.run(CHECK).exits(2).findings(), ["a.py:1 mutable-default"]);
}

#[test]
fn format_renews_no_entry() {
    let code = format!("# 1. Load\nX = [1, 2,]\nLONG = [{}]\n", "'item', ".repeat(20));
    let workspace = Workspace::new(&[("a.py", &code)]);
    workspace.run("check --baseline known.json --write-baseline").says(&["3 findings"]);
    workspace.run("format --baseline known.json").exits(0).says(&["3 in the baseline"]);
    assert_ne!(workspace.read("a.py"), code);
    workspace.run("check --baseline known.json").exits(0).says(&["3 in the baseline"]);
}

#[test]
fn standard_input_needs_a_name_to_be_recorded() {
    let workspace = Workspace::new(&[]);
    let write = format!("{CHECK} --write-baseline -");
    workspace.pipe(&write, "").exits(4).says(&["--stdin-filename"]);
    workspace.pipe(&format!("{write} --stdin-filename a.py"), "print()\n").exits(0);
    assert_eq!(entries(&workspace), ["a.py no-print"]);
}

#[test]
fn a_new_offence_is_reported_and_so_is_a_second_copy_of_an_old_one() {
    let workspace = recorded(&[("a.py", "x = 1\nprint(1)\ny = 2\n")]);
    workspace.write("a.py", "print(1)\n\nx = 1\nprint(1)\ny = 2\nprint(2)\n");
    workspace.write("b.py", "print(1)\n");
    let expected = ["a.py:1 no-print", "a.py:6 no-print", "b.py:1 no-print"];
    assert_eq!(workspace.run(CHECK).exits(2).findings(), expected);
}

#[test]
fn a_configured_baseline_holds_from_any_working_folder() {
    let workspace = recorded(&[("app/a.py", "print(1)\n")]);
    workspace.write("prose.toml", "baseline = 'known.json'");
    for arguments in ["check", "format a.py", "check --isolated --baseline ../known.json .."] {
        let mut command = workspace.command(&format!("{arguments} --plugin @policy"));
        let ran = Ran::from(command.current_dir(workspace.path("app")).output().unwrap());
        ran.exits(0).says(&["1 in the baseline"]);
    }
}

#[test]
fn writing_from_some_files_or_rules_keeps_the_other_entries() {
    let workspace = recorded(&[("a.py", OLD), ("b.py", OLD), ("c.py", OLD)]);
    workspace.write("a.py", "");
    workspace.write("b.py", "");
    workspace.write("c.py", "(");
    workspace.run(&format!("{CHECK} --write-baseline --select no-print a.py c.py")).exits(3);
    let expected = [
        "a.py mutable-default",
        "b.py mutable-default",
        "b.py no-print",
        "c.py mutable-default",
        "c.py no-print",
    ];
    assert_eq!(entries(&workspace), expected);
}

#[test]
fn pruning_only_shrinks() {
    let workspace = recorded(&[("a.py", OLD), ("gone.py", OLD)]);
    std::fs::remove_file(workspace.path("gone.py")).unwrap();
    workspace.write("a.py", "def f(a=[]):\n    print(2)\n");
    assert_eq!(workspace.run(&format!("{CHECK} --prune-baseline")).findings(), ["a.py:2 no-print"]);
    assert_eq!(entries(&workspace), ["a.py mutable-default"]);
}

#[test]
fn a_damaged_or_too_new_file_is_an_error_and_stays_as_it_is() {
    for (text, expected) in [
        ("", "damaged"),
        ("{\"version\": 1, \"entries\": [\n<<<<<<< ours\n", "line 2"),
        ("{\"version\": 1, \"entries\": [{}]}", "damaged"),
        ("{\"name\": \"some other file\"}", "damaged"),
        ("{\"version\": 2, \"other\": 0}", "Upgrade prose"),
    ] {
        let workspace = Workspace::new(&[("a.py", OLD), ("known.json", text)]);
        for flag in ["", "--write-baseline", "--prune-baseline"] {
            workspace.run(&format!("{CHECK} {flag}")).exits(4).says(&["known.json", expected]);
            assert_eq!(workspace.read("known.json"), text);
        }
    }
}

/// The stored file is never regenerated: every later release must read it as this one does.
#[test]
fn a_stored_version_1_file_still_opens() {
    let stored = include_str!("../cases/baseline/version-1.json");
    let code = include_str!("../cases/baseline/old.py");
    let workspace = Workspace::new(&[("old.py", code), ("known.json", stored)]);
    let rules = "--plugin style --select no-print,bare-except,mutable-default,loose-constants,no-step-narration";
    workspace
        .run(&format!("{CHECK} {rules} --prune-baseline"))
        .exits(0)
        .says(&["10 in the baseline"]);
    assert_eq!(workspace.read("known.json"), stored);
}
