//! Code actions and formatting.

use super::editor::{Editor, at, config, policy, uri};
use crate::workspace::Workspace;
use serde_json::json;
use std::io::Write;

#[test]
fn one_fix_or_all_are_applied_and_the_mark_and_line_endings_stay() {
    let workspace = policy("");
    let mut editor =
        Editor::trusting(&workspace, "\u{feff}a = '🦀', 'b'\r\nc = 'c'  # fmt: skip\r\nd = 'd'");
    let one = "\u{feff}a = '🦀', \"b\"\r\nc = 'c'  # fmt: skip\r\nd = 'd'";
    assert_eq!(editor.act(at(0, 12), "Fix double-quotes").unwrap(), one);
    let all = "\u{feff}a = \"🦀\", \"b\"\r\nc = 'c'  # fmt: skip\r\nd = \"d\"";
    assert_eq!(editor.act(at(1, 0), "Fix all").unwrap(), all);
    assert_eq!(editor.formatted(), all);
    assert_eq!(editor.retype(all).act(at(0, 0), "Fix"), None);
}

#[test]
fn only_the_kinds_that_are_asked_for_are_offered() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "a = 'a'\n");
    for (context, expected) in [
        (json!({ "only": ["source.fixAll"] }), json!(["source.fixAll.prose"])),
        (json!({ "only": ["source.fix", "refactor"] }), json!([])),
        (json!({ "triggerKind": 2 }), json!(["quickfix", "quickfix"])),
        (json!({}), json!(["quickfix", "quickfix"])),
    ] {
        let params = json!({ "range": { "start": at(0, 0), "end": at(0, 0) }, "context": context });
        let actions = editor.ask("codeAction", params).unwrap();
        let kinds: Vec<_> = actions.as_array().unwrap().iter().map(|one| &one["kind"]).collect();
        assert_eq!(json!(kinds), expected);
    }
}

#[test]
fn a_suppression_goes_where_it_works_and_joins_a_list() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "");
    // What stands between the angle quotes is added.
    for case in [
        "print(1)«  # prose: ignore[no-print]»",
        "x = 'a'«  # prose: skip[double-quotes]»\r\n",
        "t = print(1) + \\\n\"\"\"up\ndown\"\"\"«  # prose: ignore[no-print]»\nx\n",
        "print(f\"\"\"{\n1  # one\n}\"\"\")«  # prose: ignore[no-print]»\n",
        "print(«  # prose: ignore[no-print]»\n1)\n",
        "print(\"#\")  # type: ignore«  # prose: ignore[no-print]»\n",
        "print(1)  # prose: ignore[other«, no-print» ] - why # noqa\n",
        "print(1)  # prose: ignore[«no-print»]\n",
        "print(1)  # prose: skip[other]«  # prose: ignore[no-print]»\n",
        "print(1)  # prose: ignore[other«  # prose: ignore[no-print]»\n",
    ] {
        let before: String = case.split(['«', '»']).step_by(2).collect();
        let after = editor.retype(&before).act(at(0, 0), "Suppress");
        assert_eq!(after, Some(case.replace(['«', '»'], "")));
        assert_eq!(editor.retype(&after.unwrap()).act(at(0, 0), "Suppress"), None, "{case}");
    }
}

#[test]
fn a_suppression_that_would_not_count_is_not_offered() {
    let reasoned = "print(1)  # prose: ignore[other] - a script\n";
    for (setting, offered) in
        [("named", [true, true]), ("reason", [false, true]), ("never", [false, false])]
    {
        let workspace = policy(&format!("rules.no-print.suppress = '{setting}'"));
        let mut editor = Editor::trusting(&workspace, "");
        let is_offered = |text| editor.retype(text).act(at(0, 0), "Suppress").is_some();
        assert_eq!(["print(1)\n", reasoned].map(is_offered), offered, "{setting}");
    }
}

#[test]
fn no_skip_is_offered_for_a_fix_that_it_cannot_hold() {
    let workspace = Workspace::new(&[]);
    let mut editor = Editor::trusting(&workspace, "def a():\n    pass\ndef b():\n    pass\n");
    assert!(editor.act(at(2, 0), "Fix blank-lines").is_some());
    assert_eq!(editor.act(at(2, 0), "Suppress"), None);
}

#[test]
fn unused_directives_can_be_removed() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "x = 1  # prose: ignore[no-print] # noqa\n");
    assert_eq!(editor.act(at(0, 9), "Remove unused").unwrap(), "x = 1  # noqa\n");
}

#[test]
fn a_fix_that_breaks_the_code_is_never_applied() {
    let workspace = Workspace::new(&[("prose.toml", &config("misbehaving", ""))]);
    let mut editor = Editor::trusting(&workspace, "broken_fix\n");
    assert_eq!(editor.findings(), ["0:0 broken-fix"]);
    assert_eq!(editor.act(at(0, 0), "Fix"), None);
    assert!(editor.ask("formatting", json!({})).unwrap_err().message.contains("rule `broken-fix`"));
}

#[test]
fn a_lint_finding_can_be_suppressed_from_above_or_for_the_file() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "if x:\n    print(1)\n");
    let above = editor.act(at(1, 4), "Suppress no-print with a comment above");
    assert_eq!(above.unwrap(), "if x:\n    # prose: ignore-next[no-print]\n    print(1)\n");
    let file = editor.act(at(1, 4), "Suppress no-print in this file");
    assert_eq!(file.unwrap(), "# prose: off[no-print]\nif x:\n    print(1)\n");
}

#[test]
fn an_editor_that_can_wait_gets_the_edit_of_fix_all_when_it_asks() {
    let workspace = policy("");
    let actions = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let capabilities = json!({ "textDocument": { "codeAction": actions } });
    let options = json!({ "trusted": true });
    let params = json!({ "capabilities": capabilities, "initializationOptions": options });
    let mut editor = Editor::with(&workspace, params);
    editor.open(&uri(&workspace, "a.py"), "x = 1\na = 'a'\n");
    let params = json!({ "range": { "start": at(0, 0), "end": at(0, 0) }, "context": {} });
    let action = editor.ask("codeAction", params).unwrap()[0].take();
    assert!(action["kind"] == "source.fixAll.prose" && action["edit"].is_null());
    let resolved = editor.request("codeAction/resolve", action).unwrap();
    assert_eq!(resolved["edit"]["changes"][&editor.uri][0]["newText"], "a = \"a\"\n");
}

#[test]
fn formatting_leaves_a_byte_that_is_not_utf8_where_it_is() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "a = 'caf?', 'b'\n");
    let changes = json!([{ "text": "a = 'caf?', 'b'\n" }]);
    let params = json!({ "textDocument": { "uri": editor.uri }, "contentChanges": changes });
    let message = json!({ "method": "textDocument/didChange", "params": params }).to_string();
    let body: Vec<u8> =
        message.bytes().map(|byte| if byte == b'?' { 0xe9 } else { byte }).collect();
    let input = editor.server.stdin.as_mut().unwrap();
    write!(input, "Content-Length: {}\r\n\r\n", body.len()).unwrap();
    input.write_all(&body).unwrap();

    // The scripted editor has `?` in the place of that byte, and no edit covers it.
    assert_eq!(editor.formatted(), "a = \"caf?\", \"b\"\n");
    assert_eq!(editor.act(at(0, 5), "Fix double-quotes").unwrap(), "a = \"caf?\", 'b'\n");
    assert!(!editor.ask("formatting", json!({})).unwrap().to_string().contains('?'));
}
