//! The style plugin, as it runs when no plugin is named.

use crate::workspace::{Ran, Workspace, repository};

/// What `prose format` with `flags` makes of `code` under `settings`. Nothing may be left to format.
#[track_caller]
fn formatted(settings: &str, flags: &str, code: &str) -> String {
    let config = format!("[tool.prose]\n{settings}\n");
    let workspace = Workspace::new(&[("pyproject.toml", &config), ("a.py", code)]);
    let ran = workspace.run(&format!("format {flags}"));
    assert!(matches!(ran.code, Some(0 | 2)), "{ran:?}");
    let left = workspace.run(&format!("check --output-format json {flags}")).records();
    assert!(left.iter().all(|finding| finding["severity"] == "lint"), "{left:?}");
    workspace.read("a.py")
}

fn findings(settings: &str, code: &str) -> Vec<String> {
    let workspace = Workspace::new(&[("prose.toml", settings), ("a.py", code)]);
    workspace.run("check --output-format json").findings()
}

#[test]
fn its_examples_and_cases_pass_the_harness() {
    let workspace = Workspace::new(&[]);
    let mut command = workspace.command("test style");
    let ran = command.arg(repository("plugins/style/cases")).output().unwrap();
    Ran::from(ran).exits(0);
}

#[test]
fn the_rules_settle_together_in_one_run() {
    fn crlf(text: &str) -> String {
        text.replace('\n', "\r\n")
    }

    let code = "a = ['aaaaaaaaaa', 'bbbbbbbbbb']\nlonger = {'x': 1,\n  'depth': 2,}\n";
    let expected = "a = [\n    'aaaaaaaaaa', 'bbbbbbbbbb'\n]\nlonger = {\n    'x'     : 1,\n    'depth' : 2\n}\n";
    // The list fits until its `=` is padded, and once it is broken it is padded no more.
    assert_eq!(formatted("code-line-length = 34", "", code), expected);
    assert_eq!(formatted("code-line-length = 34", "", &crlf(code)), crlf(expected));
}

#[test]
fn nothing_is_sorted_without_unsafe_fixes() {
    let code = "def move(y, x): ...\n";
    assert_eq!(formatted("", "", code), code);
    assert_eq!(formatted("", "--unsafe-fixes", code), "def move(x, y): ...\n");
}

#[test]
fn a_plain_format_keeps_the_future_import_above_a_string() {
    let code = "from __future__ import annotations\n'text'\n";
    assert_eq!(formatted("", "", code), code);
    assert_eq!(formatted("", "--unsafe-fixes", code), "pass\n'text'\n");
}

#[test]
fn a_held_row_stays_while_its_neighbours_align() {
    for directive in ["# fmt: skip", "# prose: skip[align-equals, align-colons]"] {
        let code = format!("a = 1\nbb = 2  {directive}\ncccc = 3\nd = 4\n");
        let expected = format!("a    = 1\nbb = 2  {directive}\ncccc = 3\nd    = 4\n");
        assert_eq!(formatted("", "", &code), expected);
    }
    let code = "x = {\n    'a': 1,\n    'bb': 2,  # prose: skip[align-colons]\n    'ccc': 3\n}\n";
    let expected =
        "x = {\n    'a'   : 1,\n    'bb': 2,  # prose: skip[align-colons]\n    'ccc' : 3\n}\n";
    assert_eq!(formatted("", "", code), expected);
}

#[test]
fn the_shift_policy_decides_what_becomes_of_a_ragged_group() {
    fn under(code: &str, policy: &str) -> String {
        formatted(
            &format!("rules.align-equals = {{ max-shift = 2, max-shift-policy = '{policy}' }}"),
            "",
            code,
        )
    }

    let code = "a = 1\nbb = 2\nwidest = 3\nwider = 4\n";
    assert_eq!(under(code, "split"), "a  = 1\nbb = 2\nwidest = 3\nwider  = 4\n");
    assert_eq!(under(code, "drop"), "a  = 1\nbb = 2\nwidest = 3\nwider = 4\n");
    assert_eq!(under(code, "skip"), code);
}

#[test]
fn atomic_entries_keep_to_their_cap() {
    let settings = "rules.collection-layout.max-atomics-per-line = 2";
    assert_eq!(formatted(settings, "", "x = [1, 2,\n 3]\n"), "x = [\n    1, 2,\n    3\n]\n");
}

#[test]
fn the_structured_policy_picks_the_width_of_sections() {
    let code = "'''\nArgs:\n    job: the job that is to be run\n'''\n";
    assert_eq!(formatted("docstring-line-length = 24", "", code), code);
    let narrow =
        "docstring-line-length = 24\ndocstring-structured-policy = 'docstring-line-length'";
    assert_eq!(
        formatted(narrow, "", code),
        "'''\nArgs:\n    job: the job that is\n    to be run\n'''\n"
    );
}

#[test]
fn the_future_import_goes_only_where_nothing_can_tell() {
    fn kept(settings: &str, flags: &str, code: &str) -> bool {
        let import = "from __future__ import annotations\n";
        let flags = format!("--select unused-future-annotations {flags}");
        formatted(settings, &flags, &format!("{import}{code}")).starts_with(import)
    }

    assert!(!kept("", "", "x = 1\n"));
    assert!(kept("", "", "exec(code)\n"));
    assert!(kept("", "", "from jobs import Job\nx: Job\n"));
    assert!(!kept("", "--unsafe-fixes", "from jobs import Job\nx: Job\n"));
    assert!(kept("", "--unsafe-fixes", "x: Job\nfrom jobs import Job\n"));
    assert!(!kept("target-version = '3.14'", "--unsafe-fixes", "x: Job\nfrom jobs import Job\n"));
}

#[test]
fn each_lint_has_its_setting() {
    let code = "import os\n\nfrom typing import Optional\n\nLIMIT: Optional[int]\n\n\ndef f():\n    tmp = 1\n    return tmp\n";
    assert_eq!(
        findings("", code),
        ["a.py:1 bare-import-allowlist", "a.py:5 loose-constants", "a.py:9 single-use-variables"]
    );
    let settings = "target-version = '3.10'\n[rules]\nbare-import-allowlist.allow = ['os']\n\
        loose-constants.allow = ['LIMIT']\nsingle-use-variables.allow-pattern = '^tmp'";
    assert_eq!(findings(settings, code), ["a.py:5 legacy-union-syntax"]);
}

#[test]
fn a_bad_setting_is_named_with_its_place() {
    let bad = [
        ("align-colons", "max-shift", "0"),
        ("align-imports", "max-shift-policy", "'wrap'"),
        ("single-use-variables", "allow-pattern", "'('"),
    ];
    for (rule, key, value) in bad {
        let workspace =
            Workspace::new(&[("prose.toml", &format!("[rules.{rule}]\n{key} = {value}\n"))]);
        workspace.run("check").exits(4).says(&["prose.toml:2:1", key]);
    }
}
