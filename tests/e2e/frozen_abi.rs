//! A plugin with its own copy of the ABI 1 declarations, built apart from the workspace.

use crate::workspace::{Workspace, repository};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;

const CODE: &str = "\
# x = compute(1)
# This is no code.
def shadowed(print, unused):
    print('é')
print('é'); print()  # a(b)
print()  # prose: ignore[no-print]
";

/// A project with the plugin in it as `frozen.so`.
fn project(features: &str) -> Workspace {
    static BUILDING: Mutex<()> = Mutex::new(());
    let _alone = BUILDING.lock().unwrap();
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("frozen");
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--quiet", "--locked", "--features", features, "--target-dir"])
        .arg(&target);
    assert!(cargo.current_dir(repository("tests/abi/frozen")).status().unwrap().success());
    let workspace = Workspace::new(&[("a.py", CODE)]);
    let library = target.join(format!("debug/{DLL_PREFIX}frozen{DLL_SUFFIX}"));
    std::fs::copy(library, workspace.path("frozen.so")).unwrap();
    workspace
}

#[test]
fn it_loads_whatever_keys_its_manifest_has_and_gives_the_same_findings() {
    fn check(workspace: &Workspace, flags: &str) -> Vec<String> {
        workspace.run(&format!("check --output-format json {flags}")).findings()
    }

    let workspace = project("");
    let prints = ["a.py:5 no-print", "a.py:5 no-print"];
    assert_eq!(check(&workspace, "--plugin frozen.so --select no-print"), prints);
    assert_eq!(check(&workspace, "--plugin @policy --select no-print"), prints);
    assert_eq!(
        check(&workspace, "--plugin frozen.so --ignore no-print --unsafe-fixes"),
        ["a.py:1 commented-code", "a.py:3 unread"]
    );
    workspace.run("format --plugin frozen.so --unsafe-fixes").exits(2);
    assert_eq!(workspace.read("a.py"), CODE.split_once('\n').unwrap().1);
}

#[test]
fn it_checks_and_fixes_a_notebook() {
    fn notebook(code: &str) -> String {
        format!(r#"{{"cells": [{{"cell_type": "code", "source": "{code}"}}]}}"#)
    }

    let workspace = project("");
    workspace.write("n.ipynb", notebook(r"!ls\n# x = compute(1)\nprint()"));
    let ran = workspace.run("format --plugin frozen.so --unsafe-fixes n.ipynb");
    ran.exits(2).prints(&["n.ipynb:cell 1:2:1: no-print"]);
    assert_eq!(workspace.read("n.ipynb"), notebook(r"!ls\nprint()"));
}

#[test]
fn it_is_refused_if_it_needs_a_service_that_the_host_lacks() {
    let workspace = project("");
    workspace.write("prose.toml", "plugins = [{ path = 'frozen.so', options.needs-more = true }]");
    workspace.run("check").exits(4).says(&["frozen.so", "service 9999", "Upgrade prose"]);
}

#[test]
fn it_is_refused_in_a_few_lines_if_a_layout_differs() {
    let workspace = project("altered");
    let ran =
        workspace.run("--plugin frozen.so").exits(4).says(&["frozen.so", "layouts", "Rebuild"]);
    assert_eq!(ran.stderr.lines().count(), 2);
    workspace.run("--plugin frozen.so --verbose").exits(4).says(&["RawNode"]);
}
