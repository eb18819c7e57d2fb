//! The policy plugin, loaded as a library.

use crate::workspace::{Ran, Workspace, repository};

#[test]
fn its_examples_and_cases_pass() {
    let mut command = Workspace::new(&[]).command("test @policy");
    let output = command.current_dir(repository("plugins/policy")).arg("cases").output().unwrap();
    Ran::from(output).exits(0);
}

#[test]
fn layers_are_found_from_paths_in_src_layouts_and_namespace_packages() {
    let config = "[tool.prose.rules.layer-imports]\nforbid = { 'app.models' = ['app.views'] }\n";
    let workspace = Workspace::new(&[
        ("pyproject.toml", config),
        ("src/app/models/user.py", "from .. import views\n"),
        ("src/app/views/home.py", "from .. import models, views\n"),
    ]);
    let ran = workspace.run("check --plugin @policy --select layer-imports --output-format json");
    assert_eq!(ran.exits(2).findings(), ["src/app/models/user.py:1 layer-imports"]);
}

#[test]
fn an_added_import_follows_the_byte_order_mark_and_the_line_endings() {
    let before = "\u{feff}from datetime import datetime as d\r\na = d.utcnow()\r\nb = d.utcnow()";
    let workspace = Workspace::new(&[("a.py", before)]);
    workspace.run("format --plugin @policy").exits(2);
    assert_eq!(workspace.read("a.py"), before);
    workspace.run("format --plugin @policy --unsafe-fixes").exits(0);
    let after = before.replace("utcnow()", "now(timezone.utc)");
    assert_eq!(
        workspace.read("a.py"),
        after.replace("from", "from datetime import timezone\r\nfrom")
    );
}

#[test]
fn a_fix_whose_import_would_change_held_lines_is_withheld_whole() {
    let text = "'''Doc.'''\n# prose: off\nfrom __future__ import annotations\n\
                from datetime import datetime\n# prose: on\ndatetime.utcnow()\n";
    let workspace = Workspace::new(&[("a.py", text)]);
    workspace.run("format --plugin @policy --select aware-datetime --unsafe-fixes").exits(2);
    assert_eq!(workspace.read("a.py"), text);
}
