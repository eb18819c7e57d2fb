//! Module names, members, and rules that see other files.

use super::editor::{Editor, config, uri};
use crate::workspace::Workspace;
use serde_json::json;

const NONE: [&str; 0] = [];

const MODELS: &str = "[rules.no-model]
pattern = \"class $C($$$): $$$\"
where.C.subclass-of = 'orm.Model'
message = 'a model'
";
const MODEL_BASE: &str = "import orm\nclass Base(orm.Model): pass\n";
const PLAIN_BASE: &str = "class Base: pass\n";

#[test]
fn a_document_is_checked_again_when_a_module_that_it_depends_on_changes() {
    let workspace =
        Workspace::new(&[("prose.toml", "plugins = ['house.toml']"), ("house.toml", MODELS)]);
    let mut editor = Editor::trusting(&workspace, "from base import Base\nclass A(Base): pass\n");
    let dependant = editor.uri.clone();
    assert_eq!(editor.findings(), NONE);

    workspace.write("base.py", MODEL_BASE);
    editor.wait_until(|editor| editor.diagnostics[&dependant] != json!([]));

    let base = uri(&workspace, "base.py");
    editor.open(&base, MODEL_BASE).retype(PLAIN_BASE);
    assert_eq!(editor.focus(&dependant).findings(), NONE);

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": base } }));
    assert_eq!(editor.findings(), ["1:0 no-model"]);
}

#[test]
fn a_members_file_gets_what_a_run_in_its_folder_gives() {
    let root = "members = ['libs/*']\nselect = ['layer-imports', 'no-print']\nexclude = ['old.py']\n\
                rules.layer-imports.forbid = { 'shop.core' = ['shop.web'] }";
    let code = "from shop import web\nimport shop.web\nprint(1)\n";
    let workspace = Workspace::new(&[
        ("prose.toml", &config("policy", root)),
        ("libs/shop/pyproject.toml", "[tool.prose]\nignore = ['no-print']"),
        ("libs/shop/src/shop/__init__.py", ""),
        ("libs/shop/src/shop/web.py", ""),
        ("libs/shop/src/shop/core/a.py", code),
    ]);
    let mut check = workspace.command("check --output-format json a.py");
    let checked = check.current_dir(workspace.path("libs/shop/src/shop/core")).output().unwrap();
    let found = crate::workspace::Ran::from(checked).findings();
    assert_eq!(found, ["a.py:1 layer-imports", "a.py:2 layer-imports"]);

    let options = json!({ "trusted": true });
    let root = uri(&workspace, "libs/shop");
    let mut editor =
        Editor::with(&workspace, json!({ "rootUri": root, "initializationOptions": options }));
    editor.open(&uri(&workspace, "libs/shop/src/shop/core/a.py"), code);
    assert_eq!(editor.findings(), ["0:17 layer-imports", "1:7 layer-imports"]);
    assert_eq!(
        editor.open(&uri(&workspace, "libs/shop/src/shop/core/old.py"), code).findings(),
        NONE
    );
}
