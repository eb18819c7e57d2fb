//! `prose new`, and the guide that starts from it.

use crate::workspace::{Ran, Workspace, repository};
use std::process::Command;

/// Each code block of the guide that follows a line ending in "`PATH`:", with that path.
fn files_of_the_guide() -> Vec<(String, String)> {
    let guide = std::fs::read_to_string(repository("docs/writing-plugins.md")).unwrap();
    let parts: Vec<_> = guide.split("```").collect();
    let files = parts.chunks_exact(2).filter_map(|pair| {
        let (language, code) = pair[1].split_once('\n')?;
        let path = pair[0].trim_end().strip_suffix("`:").and_then(|text| text.rsplit('`').next());
        let is_code = ["rust", "python"].contains(&language);
        is_code.then(|| (path.expect("code in the guide has a path").to_owned(), code.to_owned()))
    });
    files.collect()
}

/// One test, so that the SDK is built once.
#[test]
fn a_new_crate_passes_its_tests_and_so_does_the_code_of_the_guide() {
    fn run(command: &mut Command) -> Ran {
        // In the crate's own target folder, prose and cargo share one build.
        Ran::from(command.env_remove("CARGO_TARGET_DIR").output().unwrap()).exits(0)
    }

    let workspace = Workspace::new(&[("Cargo.toml", "[workspace]\nmembers = []\n")]);
    workspace.run("new lint/acme").exits(0).says(&["Next: prose test lint/acme"]);
    let ran = run(&mut workspace.command("test lint/acme"));
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    ran.says(&["Tested 2 rules on 4 examples and 2 case files: all passed"]);
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--release"]).current_dir(workspace.path("lint/acme"));
    run(&mut cargo).prints(&["1 passed"]).says(&["2 case files: all passed"]);

    for (path, text) in files_of_the_guide() {
        workspace.write(&format!("lint/{path}"), text);
    }
    let ran = run(&mut workspace.command("test lint/acme"));
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    ran.says(&["Tested 5 rules", "4 case files: all passed"]);
}

#[test]
fn nothing_is_overwritten_but_an_empty_folder_is_used() {
    let workspace = Workspace::new(&[("acme/notes", "mine"), ("file", "mine")]);
    for taken in ["acme", "file"] {
        workspace.run(&format!("new {taken}")).exits(4).says(&["nothing is overwritten"]);
    }
    assert!(!workspace.path("acme/Cargo.toml").exists());
    std::fs::create_dir(workspace.path("My-Rules")).unwrap();
    let mut inside = workspace.command("new .");
    Ran::from(inside.current_dir(workspace.path("My-Rules")).output().unwrap()).exits(0);
    assert!(workspace.read("My-Rules/src/lib.rs").contains("export_plugin!(\"my-rules\""));
}

#[test]
fn a_name_that_cannot_work_is_refused_before_anything_is_made() {
    let workspace = Workspace::new(&[]);
    for name in ["9lives", "a.b", "règles", "a--b", "a\"b", "style", "test", "prose_plugin_api"] {
        workspace.run(&format!("new deep/{name}")).exits(4).says(&["cannot be a plugin's name"]);
    }
    assert!(!workspace.path("deep").exists());
}

#[test]
fn crates_that_a_workspace_takes_in_join_it_and_share_one_sdk() {
    fn members(workspace: &Workspace, folder: &str) -> usize {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["metadata", "--no-deps", "--format-version=1"]);
        let ran = Ran::from(cargo.current_dir(workspace.path(folder)).output().unwrap()).exits(0);
        ran.records()[0]["workspace_members"].as_array().unwrap().len()
    }

    let manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"lint/*\"]\n";
    let workspace = Workspace::new(&[("Cargo.toml", manifest)]);
    for folder in ["lint/first", "lint/second", "other/third"] {
        workspace.run(&format!("new {folder}")).exits(0);
    }
    assert_eq!((members(&workspace, "lint/second"), members(&workspace, "other/third")), (3, 1));
}
