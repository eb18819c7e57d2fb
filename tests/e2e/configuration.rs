//! The run's one configuration: where it is found, what it does, and its errors.

use crate::workspace::{Ran, Workspace, library};

fn configured(name: &str, settings: &str) -> Workspace {
    let table = if name.ends_with("pyproject.toml") { "[tool.prose]\n" } else { "" };
    let text = format!("{table}plugins = [{:?}]\n{settings}", library("policy"));
    Workspace::new(&[(name, &text), ("app/a.py", "print()\n"), ("scripts/b.py", "print()\n")])
}

#[test]
fn the_nearest_configuration_holds_and_its_paths_count_from_itself() {
    let workspace = configured("pyproject.toml", "rules.no-print.exclude = ['scripts/**']");
    workspace.write("scripts/pyproject.toml", "[project]\nname = 'scripts'\n");
    assert_eq!(workspace.run("--output-format json").findings(), ["app/a.py:1 no-print"]);
    let mut below = workspace.command("check .. --output-format json");
    let ran = Ran::from(below.current_dir(workspace.path("scripts")).output().unwrap());
    assert_eq!(ran.findings(), ["../app/a.py:1 no-print"]);
}

#[test]
fn settings_choose_the_files_and_the_rules() {
    for (settings, arguments, expected) in [
        ("exclude = ['scripts/**']", "scripts/b.py app", &["app/a.py"][..]),
        ("rules.no-print.include = ['scripts/**']", "", &["scripts/b.py"]),
        ("rules.no-print.enabled = false", "", &[]),
        ("rules.no-print.enabled = false", "--select no-print app", &["app/a.py"]),
        ("ignore = ['no-print']", "", &[]),
        ("select = ['bare-except']", "", &[]),
    ] {
        let ran = configured("prose.toml", settings)
            .run(&format!("check --output-format json {arguments}"));
        let expected: Vec<_> = expected.iter().map(|path| format!("{path}:1 no-print")).collect();
        assert_eq!(
            ran.exits(if expected.is_empty() { 0 } else { 2 }).findings(),
            expected,
            "{settings}"
        );
    }
}

#[test]
fn a_mistake_is_an_error_with_its_position_and_the_nearest_name() {
    for (settings, expected) in [
        ("exclud = []", ["pyproject.toml:3:1", "`exclude`"]),
        ("[tool.prose.rules.no-prnt]", ["pyproject.toml:3:19", "`no-print`"]),
        ("rules.no-print.enable = true", ["pyproject.toml:3:16", "`enabled`"]),
        ("select = ['no-print', 'polcy']", ["pyproject.toml:3:23", "`policy`"]),
        ("target-version = 'three'", ["pyproject.toml:3:", "target-version"]),
        ("rules.no-print.suppress = 'no'", ["pyproject.toml:3:", "never"]),
        ("exclude = ['[']", ["pyproject.toml:3:", "["]),
        ("exclude = ['!a.py']", ["pyproject.toml:3:", "cannot be negated"]),
        ("exclude = [", ["pyproject.toml:3:", "]"]),
    ] {
        let ran = configured("pyproject.toml", settings).run("check").exits(4).says(&expected);
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn a_configuration_with_a_byte_order_mark_and_crlf_reads_the_same() {
    for name in ["prose.toml", "pyproject.toml"] {
        let workspace = configured(name, "exclude = [\n'scripts/**',\n]\n");
        workspace.write(name, format!("\u{feff}{}", workspace.read(name).replace('\n', "\r\n")));
        assert_eq!(workspace.run("--output-format json").findings(), ["app/a.py:1 no-print"]);
    }
}

#[test]
fn only_the_one_configuration_can_name_plugins() {
    let workspace = configured("ci/lint.toml", "");
    workspace.write("app/prose.toml", "plugins = ['never-loaded.so']");
    workspace.run("check --config ci/lint.toml").exits(2).says(&["from policy:"]);
    workspace.write("prose.toml", "plugins = ['never-loaded.so']");
    workspace.run("check").exits(4).says(&["never-loaded.so"]);
    workspace.run("check --isolated --plugin @policy").exits(2).says(&["from policy:"]);
}
