//! Plugins that cannot be loaded: each exits 4 with a few lines on the plugin and the remedy.

use crate::workspace::{Ran, Workspace, library};
use sha2::{Digest, Sha256};
use std::process::Command;

#[track_caller]
fn assert_refused(workspace: &Workspace, arguments: &str, expected: &[&str]) {
    workspace.write("a.py", "x = 'a'\n");
    let ran = workspace.run(&format!("format {arguments}")).exits(4).says(expected);
    assert!(ran.stderr.lines().count() <= 5, "{}", ran.stderr);
    assert_eq!((ran.stdout.as_str(), workspace.read("a.py").as_str()), ("", "x = 'a'\n"));
}

/// A project whose one plugin is this library, with more keys.
fn with_plugin(name: &str, keys: &str) -> Workspace {
    let plugins = format!("plugins = [{{ path = {:?}, {keys} }}]", library(name));
    Workspace::new(&[("prose.toml", &plugins)])
}

/// A folder with `tiny.so`, a shared library of this Rust source.
fn with_library(source: &str) -> Workspace {
    let workspace = Workspace::new(&[("tiny.rs", source)]);
    let mut rustc = Command::new("rustc");
    rustc.args(["--crate-type=cdylib", "tiny.rs", "-o", "tiny.so"]).current_dir(workspace.path(""));
    assert!(rustc.status().unwrap().success());
    workspace
}

#[test]
fn a_file_that_is_no_library() {
    let workspace = Workspace::new(&[("notes.so", "text\n"), ("empty.so", "")]);
    assert_refused(&workspace, "--plugin gone.so", &["`gone.so`", "name a library"]);
    assert_refused(&workspace, "--plugin notes.so", &["notes.so", "not a shared library"]);
    assert_refused(&workspace, "--plugin empty.so", &["empty.so", "not a shared library"]);
    workspace.write("cut.so", &std::fs::read(library("policy")).unwrap()[..20_000]);
    assert_refused(&workspace, "--plugin cut.so", &["cut.so"]);
}

#[test]
fn a_foreign_library() {
    let workspace = with_library("#[no_mangle] pub static OTHER: u32 = 1;");
    assert_refused(&workspace, "--plugin tiny.so", &["tiny.so", "not a prose plugin"]);
}

#[test]
fn a_library_for_a_later_abi() {
    let workspace = with_library("#[no_mangle] pub static PROSE_PLUGIN_ABI: u32 = 2;");
    assert_refused(&workspace, "--plugin tiny.so", &["tiny.so", "ABI 2", "Upgrade prose"]);
}

#[test]
fn a_plugin_that_dies_while_loading() {
    for (how, expected) in [("segfault", "crashed"), ("exit", "exit"), ("panic", "not today")] {
        let workspace = with_plugin("misbehaving", &format!("options.load = {how:?}"));
        assert_refused(&workspace, "--plugin @policy", &["misbehaving", expected]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_library_whose_initialiser_aborts() {
    let workspace = with_library(
        "extern \"C\" fn run() { std::process::abort() }\n\
         #[used] #[link_section = \".init_array\"] static INIT: extern \"C\" fn() = run;",
    );
    assert_refused(&workspace, "--plugin tiny.so", &["`tiny.so` crashed", "while loading"]);
}

#[test]
fn a_malformed_or_repeated_slug() {
    for (slugs, expected) in [
        ("['No_Print']", "`No_Print` is malformed"),
        ("['']", "malformed"),
        ("['a--b']", "malformed"),
        ("['a', 'a']", "`a` twice"),
    ] {
        let workspace = with_plugin("misbehaving", &format!("options.slugs = {slugs}"));
        assert_refused(&workspace, "", &["misbehaving", expected]);
    }
}

#[test]
fn two_plugins_with_one_slug_need_a_prefix() {
    let clashing = with_plugin("misbehaving", "options.slugs = ['no-print']");
    assert_refused(&clashing, "--plugin @policy", &["misbehaving", "policy", "`x-no-print`"]);

    let workspace = with_plugin("policy", "prefix = 'x'");
    workspace.write(
        "a.py",
        "print()  # prose: ignore[x-no-print]\nprint()  # prose: ignore[no-print]\n",
    );
    assert_eq!(workspace.run("--output-format json").findings(), ["a.py:2 x-no-print"]);
}

#[test]
fn a_bad_option() {
    assert_refused(&with_plugin("policy", "options.depth = 1"), "", &["policy", "`depth`"]);
    let workspace = Workspace::new(&[("prose.toml", "[rules.banned-api]\nnames = 3\n")]);
    let expected = ["prose.toml:2:", "`names`", "`banned-api`", "`policy`"];
    assert_refused(&workspace, "--plugin @policy", &expected);
}

#[test]
fn a_pin_is_checked_before_any_of_the_library_runs() {
    fn pinned(pin: &str) -> Workspace {
        with_plugin("misbehaving", &format!("options.load = 'print', sha256 = {pin:?}"))
    }

    let digest = Sha256::digest(std::fs::read(library("misbehaving")).unwrap());
    let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
    pinned(&digest).run("check").exits(0).says(&["plugin: loading"]);
    let ran = pinned(&"0".repeat(64)).run("check").exits(4).says(&["misbehaving", &digest]);
    assert!(!ran.stderr.contains("plugin: loading"));
}

#[test]
fn under_isolated_a_checkout_cannot_stand_in_for_an_installed_plugin() {
    fn install(workspace: &Workspace, prefix: &str, code: &[u8]) {
        let site = format!("{prefix}/lib/python3.12/site-packages");
        workspace.write(&format!("{site}/acme/libacme.so"), code);
        workspace.write(&format!("{site}/acme-1.dist-info/RECORD"), "acme/libacme.so,,");
        let entry_points = "[prose.plugins]\nacme = acme";
        workspace.write(&format!("{site}/acme-1.dist-info/entry_points.txt"), entry_points);
    }

    fn run(checkout: &Workspace, user: &Workspace, flags: &str) -> Ran {
        let mut command = checkout.command(&format!("--plugin acme {flags}"));
        Ran::from(command.env("PYTHONUSERBASE", user.path("")).output().unwrap())
    }

    let user = Workspace::new(&[]);
    let checkout = Workspace::new(&[("a.py", "print()\n")]);
    install(&user, ".", &std::fs::read(library("policy")).unwrap());
    install(&checkout, ".venv", b"planted");
    run(&checkout, &user, "").exits(4).says(&["not a shared library"]);
    run(&checkout, &user, "--isolated").exits(2);
    checkout.write("acme", "planted");
    run(&checkout, &user, "--isolated").exits(2);
}
