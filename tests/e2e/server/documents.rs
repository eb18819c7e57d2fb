//! Findings as the user types, and help with directives.

use super::editor::{Editor, at, policy, uri};
use serde_json::{Value, json};

const NONE: [&str; 0] = [];

fn edit(start: Value, end: Value, text: &str) -> Value {
    json!({ "range": { "start": start, "end": end }, "text": text })
}

#[test]
fn positions_follow_the_negotiated_encoding() {
    let workspace = policy("");
    for (offered, character) in
        [(json!(null), 10), (json!(["utf-8", "utf-16"]), 12), (json!(["latin-1", "utf-32"]), 9)]
    {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let params =
            json!({ "capabilities": capabilities, "initializationOptions": { "trusted": true } });
        let mut editor = Editor::with(&workspace, params);
        editor.open(&uri(&workspace, "a.py"), "s = \"🦀\"; print(s)\n");
        assert_eq!(editor.findings(), [format!("0:{character} no-print")]);
        editor.change(json!([edit(at(0, character), at(0, character + 5), "len")]));
        assert_eq!(editor.findings(), NONE);
    }
}

#[test]
fn a_burst_of_changes_ends_in_the_findings_of_the_last_text() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "a\r\nb\rc\n");
    for (column, letter) in "print(1)".chars().enumerate() {
        editor.change(json!([edit(at(3, column), at(3, column), &letter.to_string())]));
    }
    assert_eq!(editor.findings(), ["3:0 no-print"]);
    editor.change(json!([edit(at(0, 99), at(2, 99), ""), edit(at(99, 0), at(99, 0), "; 'x'")]));
    assert_eq!(editor.findings(), ["1:0 no-print", "1:10 double-quotes"]);
}

#[test]
fn a_syntax_error_is_a_finding_and_closing_clears_it() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "print('a')\nx = = 1\n");
    assert_eq!(editor.findings(), ["1:4 syntax-error"]);
    assert_eq!(editor.ask("formatting", json!({})).unwrap(), json!([]));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.findings(), NONE);
}

#[test]
fn directives_are_marked_and_the_hints_can_be_turned_off() {
    let text = "print(1)  # prose: ignore[no-print, no-prnt]\nx = 1  # prose: ignore\n\
                # fmt: off\ny = 'a'\n# fmt: on\nz = 1  # prose: ignore no-print\n";
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, text);
    let marks = ["0:36 unknown-directive", "1:7 unused-directive", "5:7 malformed-directive"];
    assert_eq!(
        editor.findings(),
        [marks[0], "0:0 suppressed", marks[1], "1:0 suppressed", "2:0 suppressed", marks[2]]
    );
    let all = &editor.diagnostics[&editor.uri];
    assert_eq!(
        all[0]["message"],
        "unknown directive: no rule `no-prnt`, the nearest is `no-print`"
    );
    assert_eq!((&all[4]["severity"], &all[4]["range"]["end"]), (&json!(4), &at(4, 9)));
    let settings = json!({ "settings": { "prose": { "showSuppressed": false } } });
    editor.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(editor.findings(), marks);
}

#[test]
fn slugs_complete_inside_a_list_and_nowhere_else() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "");
    for (text, expected) in [
        ("x  # prose: ignore[|", "no-print"),
        ("x  # noqa # Prose : skip[|] - why", "double-quotes no-print"),
        ("x = = # prose: skip[no_print, d|", "double-quotes"),
        ("x  # prose: skip[|, double-quotes]", "no-print"),
        ("# prose: ignore-next[|]", "no-print"),
        ("# prose: off[no-print, |]", "double-quotes"),
        ("x  # noqa; prose: ignore[|]", "no-print"),
        ("x  # prose: skip[a] |", ""),
        ("x  # fmt: skip[|", ""),
        ("x = \"# prose: skip[|\"", ""),
        ("skip[|]", ""),
    ] {
        let place = json!({ "position": at(0, text.find('|').unwrap()) });
        let items = editor.retype(&text.replace('|', "")).ask("completion", place).unwrap();
        let labels =
            items.as_array().into_iter().flatten().map(|item| item["label"].as_str().unwrap());
        assert_eq!(labels.collect::<Vec<_>>().join(" "), expected, "{text}");
    }
}

#[test]
fn hovering_a_slug_shows_its_rule() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "print(\"🦀\")  # prose: ignore[a, No_Print]\n");
    let mut hover =
        |character| editor.ask("hover", json!({ "position": at(0, character) })).unwrap();
    assert_eq!(hover(34)["range"], json!({ "start": at(0, 32), "end": at(0, 40) }));
    assert!(hover(34)["contents"]["value"].as_str().unwrap().contains("Flags calls of `print`"));
    assert_eq!([hover(2), hover(29)], [Value::Null, Value::Null]);
}

#[test]
fn a_findings_severity_follows_its_rules_level() {
    for (setting, severities) in [("", [1, 3]), ("rules.no-print.level = 'warning'", [2, 3])] {
        let workspace = policy(setting);
        let mut editor = Editor::trusting(&workspace, "print('a')\n");
        editor.findings();
        let all = &editor.diagnostics[&editor.uri];
        assert_eq!([&all[0]["severity"], &all[1]["severity"]], severities);
    }
}

#[test]
fn an_unused_skip_is_marked_once_the_typing_pauses() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, "");
    editor.findings();
    editor.retype("x = 1  # prose: skip\ny = 2  # fmt: skip\n");
    editor.wait_until(|editor| editor.diagnostics[&editor.uri][0]["code"] == "unused-directive");
    assert_eq!(editor.findings(), ["0:7 unused-directive", "0:0 suppressed", "1:0 suppressed"]);
}
