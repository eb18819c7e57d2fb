//! Environments as venv, uv, pyenv, conda and Debian lay them out.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Environment;
use super::search::Search;
use super::variables::Variables;
use crate::scratch::Scratch;

const SITE: &str = "lib/python3.12/site-packages";

/// A made-up machine, whose user works in the folder `repo`.
struct Machine {
    tree: Scratch,
    variables: Variables,
}

impl Machine {
    fn new() -> Self {
        let tree = Scratch::new("repo/.git/HEAD repo/app/a.py home/.profile");
        let mut machine = Self { tree, variables: Variables::default() };
        machine.variables.home = Some(machine.path("home"));
        machine.variables.working_folder = machine.path("repo");
        machine.install("usr", "3.12");
        machine.set_paths("PATH", &["usr/bin"]);
        machine
    }

    fn path(&self, path: &str) -> PathBuf {
        self.tree.canonicalize().unwrap().join(path)
    }

    fn set_paths(&mut self, name: &'static str, paths: &[&str]) {
        let value = std::env::join_paths(paths.iter().map(|path| self.path(path))).unwrap();
        self.variables.values.insert(name, value);
    }

    fn install(&self, prefix: &str, version: &str) {
        self.tree.write(&format!("{prefix}/bin/python{version}"), "");
        symlink(format!("python{version}"), self.path(prefix).join("bin/python3")).unwrap();
        self.tree.write(&format!("{prefix}/lib/python{version}/os.py"), "");
        self.tree.write(&format!("{prefix}/lib/python{version}/site-packages/README"), "");
    }

    fn venv(&self, prefix: &str) {
        let config = format!("home = {}\nversion = 3.12.1\n", self.path("usr/bin").display());
        self.tree.write(&format!("{prefix}/pyvenv.cfg"), &config);
        self.tree.write(&format!("{prefix}/bin/python3"), "");
        self.tree.write(&format!("{prefix}/{SITE}/README"), "");
    }

    fn environment(&self) -> Environment {
        Environment::find(Search::of_project(Path::new("app"), self.variables.clone()))
    }

    fn isolated(&self) -> Environment {
        Environment::find(Search::isolated(Path::new("app"), self.variables.clone()))
    }

    #[track_caller]
    fn assert_runs(&self, environment: &Environment, prefix: &str) {
        assert_eq!(environment.interpreter(), Some(&*self.path(prefix).join("bin/python3")));
    }
}

#[test]
fn the_search_path_is_the_one_that_python_has() {
    let mut machine = Machine::new();
    let venv = machine.path("repo/.venv");
    let made = Command::new("python3").args(["-m", "venv", "--without-pip"]).arg(&venv).status();
    assert!(made.unwrap().success());
    let site = machine.environment().search_path().last().unwrap().clone();
    for folder in ["first", "editable", "overlay", "overlay/more"] {
        machine.tree.write(&format!("{folder}/m.py"), "");
    }
    machine.tree.write("overlay/more.pth", "more\n");
    let overlay = format!("import site; site.addsitedir({:?})", machine.path("overlay"));
    let lines =
        format!("# comment\n{}\r\nmissing\n{overlay}\n", machine.path("editable").display());
    std::fs::write(site.join("extra.pth"), lines).unwrap();
    machine.set_paths("PYTHONPATH", &["first"]);

    let environment = machine.environment();
    let output = Command::new(environment.interpreter().unwrap())
        .args(["-c", "import sys; print(*sys.path[1:], sep='\\n')"])
        .env("PYTHONPATH", machine.path("first"))
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let with_sources = printed.lines().map(Path::new).filter(|path| !path.ends_with("lib-dynload"));
    let mut expected: Vec<_> = with_sources.flat_map(Path::canonicalize).collect();
    expected.dedup();
    assert_eq!(environment.search_path(), expected);
    assert!(environment.standard_library().unwrap().join("json/__init__.py").is_file());
}

#[test]
fn an_active_environment_beats_the_projects_and_that_beats_path() {
    let mut machine = Machine::new();
    machine.assert_runs(&machine.environment(), "usr");
    machine.tree.write("repo/app/venv/__init__.py", "");
    machine.venv("repo/venv");
    machine.assert_runs(&machine.environment(), "repo/venv");

    machine.install("conda", "3.11");
    machine.set_paths("CONDA_PREFIX", &["conda"]);
    machine.assert_runs(&machine.environment(), "conda");
    machine.variables.values.insert("CONDA_DEFAULT_ENV", "base".into());
    machine.assert_runs(&machine.environment(), "repo/venv");

    machine.venv("active");
    machine.set_paths("VIRTUAL_ENV", &["active"]);
    let environment = machine.environment();
    machine.assert_runs(&environment, "active");
    let local = machine.path("repo/venv").join(SITE);
    assert!(!environment.search_path().contains(&local));
    assert!(environment.plugin_folders().contains(&local));
}

#[test]
fn the_environment_of_prose_counts_unless_it_was_made_for_prose_alone() {
    let mut machine = Machine::new();
    machine.venv("tools");
    machine.variables.own_program = Some(machine.path("tools/bin/prose"));
    machine.assert_runs(&machine.environment(), "tools");
    machine.tree.write("tools/pipx_metadata.json", "{}");
    machine.assert_runs(&machine.environment(), "usr");
    assert!(machine.environment().plugin_folders().contains(&machine.path("tools").join(SITE)));
}

#[test]
fn an_overlay_of_uv_and_an_editable_install_are_read() {
    let machine = Machine::new();
    machine.venv("repo/.venv");
    machine.tree.write("with/café/m.py", "");
    let line = format!(
        r#"import site; site.addsitedir(__import__("os").fsdecode(b"{}/caf\xc3\xa9"))"#,
        machine.path("with").display()
    );
    machine.tree.write(&format!("repo/.venv/{SITE}/_uv_ephemeral_overlay.pth"), &line);
    // Each adds the other, which must not go on for ever.
    let back = format!("import site; site.addsitedir({:?})", machine.path("repo/.venv").join(SITE));
    machine.tree.write("with/café/back.pth", &back);
    machine.tree.write("with/café/kit.pth", "import __editable___kit_finder; x.install()");
    let mapping = "MAPPING: dict[str, str] = {'acme.kit': '/code/kit'}\n";
    machine.tree.write("with/café/__editable___kit_finder.py", mapping);

    let environment = machine.environment();
    assert_eq!(environment.search_path().last(), Some(&machine.path("with/café")));
    assert_eq!(environment.locations("acme.kit.a").last().unwrap(), Path::new("/code/kit/a"));
}

#[test]
fn a_pyenv_shim_stands_for_the_selected_version() {
    let mut machine = Machine::new();
    machine.tree.write("pyenv/shims/python3", "#!/bin/sh\nexit 9\n");
    for (name, version) in [("3.9.2", "3.9"), ("3.9.18", "3.9"), ("3.13.0", "3.13")] {
        machine.install(&format!("pyenv/versions/{name}"), version);
    }
    machine.set_paths("PATH", &["pyenv/shims", "usr/bin"]);
    machine.assert_runs(&machine.environment(), "usr");
    machine.tree.write("pyenv/version", "3.13.0\n");
    machine.assert_runs(&machine.environment(), "pyenv/versions/3.13.0");
    machine.tree.write("repo/.python-version", "# ours\n../../usr\n3.9\n");
    machine.assert_runs(&machine.environment(), "pyenv/versions/3.9.18");
    machine.assert_runs(&machine.isolated(), "pyenv/versions/3.13.0");
    machine.variables.values.insert("PYENV_VERSION", "system".into());
    machine.assert_runs(&machine.environment(), "usr");
}

#[test]
fn a_system_python_has_only_the_packages_of_its_own_version() {
    let machine = Machine::new();
    let expected = [
        "usr/lib/python3.12",
        "home/.local/lib/python3.12/site-packages",
        "usr/local/lib/python3.12/dist-packages",
        "usr/lib/python3.12/site-packages",
        "usr/lib/python3/dist-packages",
    ];
    for folder in expected.iter().chain(&["usr/lib/python3.13", "usr/lib/python2.7/dist-packages"])
    {
        machine.tree.write(&format!("{folder}/os.py"), "");
    }
    assert_eq!(machine.environment().search_path(), expected.map(|folder| machine.path(folder)));
}

#[test]
fn an_isolated_run_takes_nothing_from_the_checkout() {
    let mut machine = Machine::new();
    machine.venv("repo/.venv");
    let checkout = machine.path("repo");
    machine.tree.write(&format!("usr/{SITE}/app.pth"), checkout.to_str().unwrap());
    symlink("repo", machine.path("link")).unwrap();
    machine.set_paths("PYTHONPATH", &["link/app"]);
    machine.set_paths("PATH", &["repo/.venv/bin", "usr/bin"]);
    assert!(!machine.isolated().plugin_folders().iter().any(|f| f.starts_with(&checkout)));

    machine.set_paths("VIRTUAL_ENV", &["repo/.venv"]);
    let environment = machine.isolated();
    machine.assert_runs(&environment, "usr");
    assert!(!environment.search_path().iter().any(|folder| folder.starts_with(&checkout)));
    assert!(environment.plugin_folders().contains(&checkout.join(".venv").join(SITE)));
}
