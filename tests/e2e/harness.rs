//! `prose test`, and the same harness as a library call.

use crate::workspace::{Ran, Workspace, library};
use prose_core::Plugin;
use prose_core::harness::Harness;

/// The fixture has a rule of each of these names, which only the check of that name should catch.
const CHECKS: &str = "bom coverage crlf final-newline findings fix-parses fix-removes-finding \
                      fix-settles fixed ignore keeps-tree non-ascii off runs second-run skip";

fn headings(output: &str) -> Vec<&str> {
    output.lines().filter(|line| line.starts_with("FAIL ")).collect()
}

#[test]
fn each_check_catches_its_faulty_rule_and_none_blames_a_sound_one() {
    let ran = Workspace::new(&[]).run("test @faulty").exits(1).says(&["31 rules", "16 failures"]);
    let expected = CHECKS.split(' ').map(|check| match check {
        "coverage" => "FAIL [coverage] coverage".to_owned(),
        _ => format!("FAIL [{check}] {check}, invalid example 1"),
    });
    let mut found = headings(&ran.stdout);
    found.sort_unstable();
    let mut expected: Vec<_> = expected.collect();
    expected.sort_unstable();
    assert_eq!(found, expected);
    ran.prints(&["1 | semicolon;\\r\n", "  - color = 1\n  + collor = 1\n", "  + one = (1)\n"]);
}

#[test]
fn the_library_call_says_what_the_command_does() {
    fn plugin(name: &str) -> Plugin {
        Plugin::load(library(name).as_ref()).unwrap()
    }

    let failures = Harness::new(plugin("faulty")).run().unwrap_err().to_string();
    let ran = Workspace::new(&[]).run("test @faulty");
    assert!(failures.trim_end().ends_with(ran.stdout.trim_end()), "{failures}");

    let workspace = Workspace::new(&[("a.py", "import ui  # expect: sound-path\n")]);
    let failures = Harness::new(plugin("faulty")).cases(workspace.path("a.py")).run();
    assert!(format!("{failures:?}").contains("  - 1: sound-path\n"));
}

const RENAME: &str = "# config: select = [\"sound-rename\"]\n";

/// Runs the case files that are about `sound-rename`.
fn rename(workspace: &Workspace, flags: &str) -> crate::workspace::Ran {
    workspace.run(&format!("test @faulty cases --select sound-rename {flags}"))
}

#[test]
fn a_new_case_is_run_and_updated_under_select() {
    let workspace = Workspace::new(&[("cases/a.py", &format!("{RENAME}old\n"))]);
    rename(&workspace, "").exits(1).prints(&["0 missing, 1 not expected"]);
    rename(&workspace, "--update").exits(0);
    assert_eq!(workspace.read("cases/a.fixed.py"), "new\n");
}

#[test]
fn a_missing_finding_fails_as_an_extra_one_does() {
    let case = "old  # expect: sound-rename \"other\"\nnew  # expect: sound-renam\nold\n";
    let workspace = Workspace::new(&[("cases/a.py", &format!("{RENAME}{case}"))]);
    rename(&workspace, "").exits(1).prints(&[
        "FAIL [findings] cases/a.py\n  the findings differ: 2 missing, 2 not expected\n",
        "    4 | old\n",
        "  - 2: sound-rename \"other\"\n  - 3: sound-renam\n  + 2:1: sound-rename: write `new`\n",
        "There is no rule `sound-renam`; the nearest is `sound-rename`.",
        "there is no cases/a.fixed.py",
    ]);
}

#[test]
fn update_rewrites_only_what_is_wrong_and_then_the_cases_pass() {
    let header = RENAME.replace('\n', "\r\n");
    let case = "old  # expect: sound-rename\r\nx  # note  # expect: gone\r\ns = old + '''\r\n'''\r\n\
                if x:\r\n    old ";
    let workspace = Workspace::new(&[
        ("cases/a.py", &format!("\u{feff}{header}{case}")),
        ("cases/b.py", &format!("{RENAME}new  # expect: sound-rename\n")),
        ("cases/b.fixed.py", "stale\n"),
    ]);
    rename(&workspace, "--update").exits(0).says(&["Wrote cases/a.py", "Removed cases/b.fixed.py"]);
    let new = "# expect: sound-rename \"write `new`\"";
    let case = format!(
        "old  # expect: sound-rename\r\nx  # note\r\ns = old + '''\r\n'''  {new}\r\n\
         if x:\r\n    {new}\r\n    old "
    );
    assert_eq!(workspace.read("cases/a.py"), format!("\u{feff}{header}{case}"));
    let fixed = "\u{feff}new\r\nx  # note\r\ns = new + '''\r\n'''\r\nif x:\r\n    new ";
    assert_eq!(workspace.read("cases/a.fixed.py"), fixed);
    assert_eq!(workspace.read("cases/b.py"), format!("{RENAME}new\n"));
    rename(&workspace, "").exits(0);

    workspace.write("cases/a.fixed.py", fixed.replace("s = new", "s = old"));
    rename(&workspace, "").exits(1).prints(&["[fixed]", "  - s = old + '''\\r\n  + s = new"]);
}

#[test]
fn a_case_has_its_own_path_and_settings_wherever_it_is_run_from() {
    fn run(workspace: &Workspace, path: &str) -> Ran {
        workspace.run(&format!("test @faulty {path} --select sound-path,sound-argument"))
    }

    let select = "# config: select = [\"sound-path\", \"sound-argument\"]\n";
    let case = format!("{select}import ui  # expect: sound-path \"src/app/db/a.py may\"\n");
    let unsafe_fix = "# config: unsafe-fixes = false\nget(1)  # expect: sound-argument\n";
    let workspace = Workspace::new(&[
        ("prose.toml", "this is not read"),
        ("cases/src/app/db/a.py", &case),
        ("cases/moved.py", &format!("# path: src/app/db/a.py\n{case}")),
        ("cases/safe_only.py", &format!("{select}{unsafe_fix}")),
    ]);
    run(&workspace, "cases").exits(0).says(&["3 case files: all passed"]);
    run(&workspace, "cases/src/app/db/a.py").exits(0).says(&["1 case file"]);
}

#[test]
fn a_mistake_in_a_case_is_a_failure_with_its_place() {
    let workspace = Workspace::new(&[
        ("cases/config.py", "# Note.\n# config: selekt = []\n"),
        ("cases/marker.py", "x\ny  # expect: a b\n"),
        ("cases/options.py", "# options: colour = 1\n"),
        ("cases/orphan.fixed.py", ""),
        ("cases/syntax.py", "def\n"),
    ]);
    let ran = workspace.run("test @policy cases --update").exits(1).prints(&[
        "cases/config.py:2:11: unknown key `selekt`",
        "line 2: this expectation is malformed",
        "remove `colour`",
        "there is no case cases/orphan.py",
        "line 1: syntax error",
    ]);
    assert_eq!(headings(&ran.stdout).len(), 5);
    workspace.run("test @policy gone").exits(4).says(&["cannot read the cases at gone"]);
    workspace.run("test gone.so").exits(4).says(&["plugin `gone.so`"]);
}

#[test]
fn a_run_with_nothing_to_test_fails() {
    Workspace::new(&[]).run("test @faulty --ignore faulty").exits(1).prints(&["no cases"]);
}

#[test]
fn a_rule_that_crashes_or_hangs_costs_one_case() {
    let workspace = Workspace::new(&[
        ("cases/a.py", "segfault\n"),
        ("cases/b.py", "hang\n"),
        ("cases/c.py", "noisy  # expect: noisy\n"),
    ]);
    let ran = workspace.run("test @misbehaving cases --rule-timeout 1").exits(1).prints(&[
        "FAIL [runs] cases/a.py\n  rule `segfault` crashed",
        "FAIL [runs] cases/b.py\n  rule `hang` timed out after 1 s",
    ]);
    assert!(!ran.stdout.contains("cases/c.py"), "{}", ran.stdout);
    assert_eq!(ran.stderr.matches("noise on stderr").count(), 1, "{}", ran.stderr);
}

#[test]
fn a_corpus_gives_counts_and_each_failure_cut_down_and_stays_as_it_is() {
    fn around(code: &str) -> String {
        let filler = "def f(a, b):\n    return [a + b for _ in range(3)]\n\n".repeat(20);
        format!("{filler}class C:\n    def m(self):\n        g(1, {code})\n{filler}")
    }

    let files = [
        ("code/a.py", around("segfault, panic, escapes")),
        ("code/b.py", around("broken_fix, escapes, escapes")),
        ("code/c.py", around("panic")),
        ("code/d.py", "def".to_owned()),
    ];
    let workspace = Workspace::new(&files.each_ref().map(|(path, text)| (*path, text.as_str())));
    let ran = workspace.run("test @misbehaving --corpus code").exits(1);
    let ran = ran.says(&["Left out 1 file", "on 3 files: 4 failures"]).prints(&[
        "FAIL [fix-parses] code/b.py",
        "Expected an expression)\n  Source:\n    1 | ( broken_fix,)\n  The fix",
        "  Source:\n    1 | segfault\n\n",
        "no such thing\n  Source:\n    1 | panic\n\nIt fails in the same way on 1 more file:\n  code/a.py",
    ]);
    let row = ran.stdout.lines().find(|line| line.starts_with("escapes ")).unwrap();
    assert_eq!(row.split_whitespace().collect::<Vec<_>>()[..5], ["escapes", "3", "2", "0", "0"]);
    files.iter().for_each(|(path, text)| assert_eq!(workspace.read(path), *text));
    workspace.run("test @misbehaving --corpus code --select escapes").exits(0);
    workspace.run("test @misbehaving --corpus gone").exits(4);
}

#[test]
fn a_corpus_takes_its_settings_from_a_named_configuration() {
    let workspace = Workspace::new(&[
        ("team.toml", "plugins = [\"style\"]\nexclude = [\"made/**\"]\n"),
        ("made/a.py", "panic\n"),
        ("b.py", "x=1\n"),
    ]);
    workspace.run("test @misbehaving --corpus .").exits(1);
    workspace.run("test @misbehaving --corpus . --config team.toml").exits(0).says(&["on 1 file"]);
}
