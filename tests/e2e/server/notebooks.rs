//! Notebook documents.

use super::editor::{Editor, at, config, policy, uri};
use crate::workspace::Workspace;
use serde_json::{Value, json};

const NONE: [&str; 0] = [];

fn cell(name: &str) -> Value {
    json!({ "kind": 2, "document": name })
}

fn text(name: &str, text: &str) -> Value {
    json!({ "uri": name, "languageId": "python", "version": 1, "text": text })
}

/// Opens a notebook whose cells are `cell:0`, `cell:1` and so on.
fn open(workspace: &Workspace, notebook: &str, codes: &[&str]) -> Editor {
    let mut editor = Editor::trusting(workspace, "");
    let mut cells = Vec::new();
    let mut texts = Vec::new();
    for (index, code) in codes.iter().enumerate() {
        cells.push(cell(&format!("cell:{index}")));
        texts.push(text(&format!("cell:{index}"), code));
    }
    let notebook = json!({ "uri": notebook, "notebookType": "jupyter-notebook", "version": 1, "cells": cells });
    let params = json!({ "notebookDocument": notebook, "cellTextDocuments": texts });
    editor.notify("notebookDocument/didOpen", params);
    editor
}

fn change(editor: &mut Editor, notebook: &str, cells: Value) {
    let notebook = json!({ "uri": notebook, "version": 2 });
    let params = json!({ "notebookDocument": notebook, "change": { "cells": cells } });
    editor.notify("notebookDocument/didChange", params);
}

/// For each cell that the action changes, its name and the text of its first edit.
fn action(editor: &mut Editor, kind: &str, title: &str) -> Vec<String> {
    let context = json!({ "only": [kind] });
    let params = json!({ "range": { "start": at(0, 0), "end": at(9, 0) }, "context": context });
    let actions = editor.ask("codeAction", params).unwrap();
    let mut all = actions.as_array().unwrap().iter();
    let action = all.find(|one| one["title"].as_str().unwrap().starts_with(title)).unwrap();
    let mut changed = Vec::new();
    for (cell, edits) in action["edit"]["changes"].as_object().unwrap() {
        changed.push(format!("{cell} {}", edits[0]["newText"].as_str().unwrap()));
    }
    changed.sort();
    changed
}

#[test]
fn names_reach_across_cells_as_they_are_typed_moved_and_removed() {
    let workspace =
        Workspace::new(&[("prose.toml", &config("policy", "select = ['request-timeout']"))]);
    let notebook = uri(&workspace, "n.ipynb");
    let codes = ["!ls\nfrom requests import get", "%%time\n'🦀'; get(u)", "%%bash\nget(u)"];
    let mut editor = open(&workspace, &notebook, &codes);
    assert_eq!(editor.focus("cell:1").findings(), ["1:6 request-timeout"]);
    assert_eq!(editor.focus("cell:2").findings(), NONE);

    let typed =
        json!({ "document": { "uri": "cell:2", "version": 2 }, "changes": [{ "text": "x\n)" }] });
    change(&mut editor, &notebook, json!({ "textContent": [typed] }));
    assert_eq!(editor.findings(), ["1:0 syntax-error"]);

    let array =
        json!({ "start": 1, "deleteCount": 2, "cells": [cell("cell:new"), cell("cell:1")] });
    let structure = json!({ "array": array, "didOpen": [text("cell:new", "get(v)")] });
    change(&mut editor, &notebook, json!({ "structure": structure }));
    assert_eq!(editor.findings(), NONE);
    assert_eq!(editor.focus("cell:new").findings(), ["0:0 request-timeout"]);
    assert_eq!(editor.focus("cell:1").findings(), ["1:6 request-timeout"]);

    let params = json!({ "notebookDocument": { "uri": notebook }, "cellTextDocuments": [] });
    editor.notify("notebookDocument/didClose", params);
    assert_eq!(editor.findings(), NONE);
}

#[test]
fn a_cell_or_the_whole_notebook_is_fixed_even_if_it_is_untitled() {
    let workspace = policy("");
    let mut editor = open(&workspace, "untitled:1", &["!echo 'a'\na = 'a'", "print('b')"]);
    editor.focus("cell:1");
    let formatting = editor.ask("formatting", json!({})).unwrap();
    let whole_cell = json!({ "start": at(0, 0), "end": at(0, 10) });
    assert_eq!(formatting, json!([{ "range": whole_cell, "newText": "print(\"b\")" }]));
    assert_eq!(action(&mut editor, "source.fixAll", "Fix all"), ["cell:1 print(\"b\")"]);
    assert_eq!(
        action(&mut editor, "notebook.source.fixAll", "Fix all"),
        ["cell:0 a = \"a\"", "cell:1 print(\"b\")"]
    );
    assert_eq!(
        action(&mut editor, "quickfix", "Suppress no-print on"),
        ["cell:1   # prose: ignore[no-print]"]
    );
    assert_eq!(
        action(&mut editor, "quickfix", "Suppress no-print in this file"),
        ["cell:0 # prose: off[no-print]\n"]
    );
}

#[test]
fn a_fix_is_never_sent_without_the_import_that_it_adds_to_another_cell() {
    let rule = "[rules.use-sqrt]\npattern = 'root($X)'\nmessage = 'no'\nfix = 'math.sqrt($X)'";
    let workspace = Workspace::new(&[
        ("prose.toml", "plugins = ['house.toml']\nunsafe-fixes = true"),
        ("house.toml", rule),
    ]);
    let mut editor = open(&workspace, &uri(&workspace, "n.ipynb"), &["x = 1", "root(x)"]);
    editor.focus("cell:1");
    let both = ["cell:0 import math\n", "cell:1 math.sqrt(x)"];
    assert_eq!(action(&mut editor, "quickfix", "Fix use-sqrt"), both);
    assert_eq!(action(&mut editor, "source.fixAll", "Fix all"), both);
    assert!(editor.ask("formatting", json!({})).unwrap_err().message.contains("another cell"));
}
