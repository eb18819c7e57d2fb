//! Configurations, trust, reloading, and plugins that fail.

use super::editor::{Editor, config, policy, uri};
use crate::workspace::{Workspace, library};
use serde_json::json;

const NONE: [&str; 0] = [];
const CRATE: &str =
    "package = { name = 'lint', edition = '2024' }\nlib.crate-type = ['cdylib']\n[workspace]";
const PRINT: &str = "print(1)\n";
const FOUND: [&str; 1] = ["0:0 no-print"];

#[test]
fn a_native_plugin_waits_for_the_users_word() {
    let workspace = policy("");
    for (answer, expected) in [
        (json!({ "title": "Trust" }), &FOUND[..]),
        (json!({ "title": "Do not trust" }), &[]),
        (json!(null), &[]),
    ] {
        let mut editor = Editor::with(&workspace, json!({}));
        assert_eq!(editor.open(&uri(&workspace, "a.py"), PRINT).findings(), NONE);
        assert_eq!(editor.reply(answer).method, "window/showMessageRequest");
        assert_eq!(editor.findings(), expected);
        editor.open(&uri(&workspace, "b/c.py"), PRINT).findings();
        assert!(editor.questions.is_empty() && editor.shown.is_empty());
    }
}

#[test]
fn an_untrusted_crate_is_not_built_and_no_file_can_trust_it() {
    let workspace = Workspace::new(&[
        ("prose.toml", "plugins = ['lint']"),
        ("lint/Cargo.toml", CRATE),
        ("lint/src/lib.rs", ""),
    ]);
    let mut editor =
        Editor::with(&workspace, json!({ "initializationOptions": { "trusted": false } }));
    assert_eq!(editor.open(&uri(&workspace, "a.py"), "x = = 1").findings(), ["0:4 syntax-error"]);
    workspace.write("prose.toml", "plugins = ['lint']\ntrusted = true");
    editor.findings();
    assert!(editor.shown[0].contains("unknown key `trusted`"), "{:?}", editor.shown);
    assert!(!workspace.path("lint/Cargo.lock").exists() && editor.questions.is_empty());
}

#[test]
fn pattern_rules_run_while_a_native_plugin_is_left_out() {
    let native = library("policy");
    let config =
        format!("plugins = ['{native}', 'house.toml']\nignore = ['policy']\n[rules.no-print]");
    let rule = |name| format!("[rules.no-call]\npattern = '{name}($A)'\nmessage = 'no'");
    let workspace = Workspace::new(&[("prose.toml", &config), ("house.toml", &rule("eval"))]);
    let settings = json!({ "trusted": false, "showSuppressed": false });
    let mut editor = Editor::with(&workspace, json!({ "initializationOptions": settings }));
    let text = "eval(a)\nexec(a)\nprint(1)  # prose: ignore[no-print]\nprint(2)  # prose: ignore\n";
    assert_eq!(editor.open(&uri(&workspace, "a.py"), text).findings(), ["0:0 no-call"]);
    workspace.write("house.toml", rule("exec") + "\n");
    assert_eq!(editor.findings(), ["1:0 no-call"]);
}

#[test]
fn a_trusted_crate_is_built_again_when_its_source_changes() {
    let workspace = Workspace::new(&[
        ("prose.toml", "plugins = ['lint']"),
        ("lint/Cargo.toml", CRATE),
        ("lint/src/lib.rs", "mod rules;"),
    ]);
    let mut editor = Editor::trusting(&workspace, "");
    editor.wait_until(|editor| editor.shown.concat().contains("cargo could not build"));
    workspace.write("lint/src/rules.rs", "");
    editor.wait_until(|editor| editor.shown.concat().contains("not a prose plugin"));
}

#[test]
fn the_other_rules_report_while_a_crate_is_being_built() {
    let waits = r#"fn main() {
        let folder = std::path::Path::new("..");
        while folder.join("hold").exists() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }"#;
    let workspace = Workspace::new(&[
        ("prose.toml", "plugins = ['lint', 'house.toml']"),
        ("house.toml", "[rules.no-eval]\npattern = 'eval($A)'\nmessage = 'no'"),
        ("lint/Cargo.toml", CRATE),
        ("lint/build.rs", waits),
        ("lint/src/lib.rs", ""),
        ("hold", ""),
    ]);
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    let options = json!({ "trusted": true });
    let params = json!({ "capabilities": capabilities, "initializationOptions": options });
    let mut editor = Editor::with(&workspace, params);
    assert_eq!(editor.open(&uri(&workspace, "a.py"), "eval(a)\n").findings(), ["0:0 no-eval"]);
    assert_eq!(editor.reply(json!(null)).method, "window/workDoneProgress/create");
    assert_eq!(editor.progress, ["begin"]);

    std::fs::remove_file(workspace.path("hold")).unwrap();
    editor.wait_until(|editor| editor.shown.concat().contains("not a prose plugin"));
    assert_eq!(editor.progress, ["begin", "end"]);
}

#[test]
fn python_rules_need_trust_and_are_loaded_again_when_a_module_of_theirs_changes() {
    let rule = "from prose_host import Call, rule\nimport words\n\n\
                @rule(Call)\ndef no_call(call: Call) -> None:\n    \"\"\"Flags calls.\"\"\"\n    \
                if call.text.startswith(words.BAD):\n        call.report('no')\n";
    let workspace = Workspace::new(&[
        ("prose.toml", "plugins = ['lint/house.py']"),
        ("lint/house.py", rule),
        ("lint/words.py", "BAD = 'eval'\n"),
    ]);
    let mut editor = Editor::with(&workspace, json!({}));
    assert_eq!(editor.open(&uri(&workspace, "a.py"), "eval(a)\nprint(a)\n").findings(), NONE);
    editor.reply(json!({ "title": "Trust" }));
    assert_eq!(editor.findings(), ["0:0 no-call"]);
    workspace.write("lint/words.py", "BAD = 'print'\n");
    assert_eq!(editor.findings(), ["1:0 no-call"]);
    workspace.write("lint/house.py", rule.replace("no_call", "banned"));
    assert_eq!(editor.findings(), ["1:0 banned"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_that_was_killed_while_idle_is_replaced_without_a_word() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, PRINT);
    assert_eq!(editor.findings(), FOUND);
    let mut workers = String::new();
    for thread in std::fs::read_dir(format!("/proc/{}/task", editor.server.id())).unwrap() {
        workers += &std::fs::read_to_string(thread.unwrap().path().join("children")).unwrap();
    }
    let worker = workers.trim();
    let kill = format!("kill -9 {worker}");
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let is_dying = || {
        let status = std::fs::read_to_string(format!("/proc/{worker}/status")).unwrap_or_default();
        let has_ended = status.contains("zombie") && status.contains("Threads:\t1\n");
        !status.is_empty() && !has_ended
    };
    while is_dying() {
        std::thread::yield_now();
    }
    assert_eq!(editor.retype("\nprint(1)\n").findings(), ["1:0 no-print"]);
    assert!(editor.shown.is_empty());
}

#[test]
fn installed_code_is_never_formatted_and_a_bare_folder_only_unless_told_not_to() {
    let workspace = Workspace::new(&[
        ("lib/python3.12/os.py", ""),
        ("lib/python3.12/encodings/__init__.py", ""),
        ("env/site-packages/shop/prose.toml", ""),
        ("configured/prose.toml", ""),
    ]);
    let mut editor = Editor::trusting(&workspace, "");
    let is_formatted = |editor: &mut Editor, path| {
        editor.open(&uri(&workspace, path), "x = [1,]\n");
        !editor.ask("formatting", json!({})).unwrap().is_null()
    };
    for path in [
        "lib/python3.12/json/a.py",
        "env/site-packages/shop/a.py",
        "lib/python3/dist-packages/a.py",
        ".venv/bin/a.py",
    ] {
        assert!(!is_formatted(&mut editor, path), "{path}");
    }
    assert!(is_formatted(&mut editor, "bare/a.py"));

    let settings = json!({ "requireConfiguration": true, "trace": { "server": "verbose" } });
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "prose": settings } }));
    assert_eq!(editor.findings(), NONE);
    assert!(!is_formatted(&mut editor, "bare/a.py"));
    assert!(is_formatted(&mut editor, "configured/a.py"));
    assert!(editor.shown.is_empty());
}

#[test]
fn the_settings_give_and_take_trust() {
    let workspace = policy("");
    let capabilities = json!({ "workspace": { "configuration": true } });
    let mut editor = Editor::with(&workspace, json!({ "capabilities": capabilities }));
    editor.open(&uri(&workspace, "a.py"), PRINT);
    assert_eq!(
        editor.reply(json!([{ "trusted": [workspace.path("")] }])).method,
        "workspace/configuration"
    );
    assert_eq!(editor.findings(), FOUND);
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    editor.reply(json!([{ "trusted": ["."] }]));
    assert_eq!(editor.findings(), NONE);
    assert!(editor.shown[0].contains("absolute paths"));
}

#[test]
fn trust_in_the_workspace_does_not_reach_a_project_outside_it() {
    let workspace =
        Workspace::new(&[("ours/a.py", ""), ("theirs/prose.toml", &config("policy", ""))]);
    let params =
        json!({ "rootUri": uri(&workspace, "ours"), "initializationOptions": { "trusted": true } });
    let mut editor = Editor::with(&workspace, params);
    assert_eq!(editor.open(&uri(&workspace, "ours/../theirs/a.py"), PRINT).findings(), NONE);
    assert_eq!(editor.questions.len(), 1);
    let event = json!({ "added": [{ "uri": uri(&workspace, "theirs") }], "removed": [] });
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(editor.findings(), FOUND);
}

#[test]
fn each_document_gets_the_configuration_that_a_run_in_its_folder_would() {
    let workspace = Workspace::new(&[
        ("my é/prose.toml", &config("policy", "select = ['no-print']\nexclude = ['[[]gen]']")),
        (
            "b/pyproject.toml",
            &format!("[tool.prose]\n{}", config("policy", "select = ['double-quotes']")),
        ),
    ]);
    let folders = ["my%20%C3%A9/", "b"].map(|name| json!({ "uri": uri(&workspace, name) }));
    let params =
        json!({ "workspaceFolders": folders, "initializationOptions": { "trusted": true } });
    let mut editor = Editor::with(&workspace, params);
    for (document, expected) in [
        (uri(&workspace, "my%20%c3%a9/new/a.py"), &FOUND[..]),
        (uri(&workspace, "my é/[gen]/a.py"), &[]),
        (uri(&workspace, "b/env/lib/site-packages/a.py"), &[]),
        (uri(&workspace, "b/a.py"), &["0:6 double-quotes"]),
        (uri(&workspace, "outside.py"), &[]),
        ("untitled:Untitled-1".to_owned(), &FOUND),
    ] {
        assert_eq!(editor.open(&document, "print('a')\n").findings(), expected, "{document}");
    }
}

#[test]
fn with_no_root_the_working_folder_is_the_workspace() {
    let workspace = policy("exclude = ['old']");
    let params =
        json!({ "rootUri": null, "initializationOptions": { "prose": { "trusted": true } } });
    let mut editor = Editor::with(&workspace, params);
    assert_eq!(editor.open("untitled:1", PRINT).findings(), FOUND);
    editor.open(&uri(&workspace, "old/a.py"), "a = 'a'\n");
    assert_eq!(editor.ask("formatting", json!({})).unwrap(), json!(null));
}

#[test]
fn a_changed_configuration_takes_effect_with_no_word_from_the_editor() {
    let workspace = policy("");
    let mut editor = Editor::trusting(&workspace, PRINT);
    assert_eq!(editor.findings(), FOUND);
    workspace.write("prose.toml", "selct = []");
    while editor.diagnostics[&editor.uri] != json!([]) {
        editor.receive();
    }
    assert!(editor.shown.last().unwrap().contains("prose.toml:1:1: unknown key `selct`"));
    assert_eq!(editor.retype("print(\n").findings().len(), 1);
    std::fs::remove_file(workspace.path("prose.toml")).unwrap();
    workspace.write("pyproject.toml", format!("[tool.prose]\n{}", config("policy", "")));
    assert_eq!(editor.retype(PRINT).findings(), FOUND);
}

#[test]
fn a_library_takes_effect_when_it_appears_and_when_it_is_rebuilt() {
    let workspace = Workspace::new(&[("prose.toml", "plugins = ['out/lint.so']")]);
    let mut editor = Editor::trusting(&workspace, "print(escapes)\n");
    assert_eq!(editor.findings(), NONE);
    for (plugin, expected) in [("policy", FOUND), ("misbehaving", ["0:6 escapes"])] {
        workspace.write("out/new", std::fs::read(library(plugin)).unwrap());
        std::fs::rename(workspace.path("out/new"), workspace.path("out/lint.so")).unwrap();
        assert_eq!(editor.findings(), expected);
    }
    let message = &editor.diagnostics[&editor.uri][0]["message"];
    assert_eq!(message, "\\u{1b}[2J\\u{9b}\\r\n::error::forged");
}

#[test]
fn the_baseline_hides_what_it_records() {
    let workspace = policy("baseline = 'known.json'");
    workspace.write("a.py", PRINT);
    workspace.run("check --write-baseline").exits(0);
    assert_eq!(Editor::trusting(&workspace, "print(2)\nprint(1)\n").findings(), FOUND);
}

#[test]
fn a_rule_that_fails_is_named_and_the_others_still_report() {
    let workspace = Workspace::new(&[("prose.toml", &config("misbehaving", "rule-timeout = 1"))]);
    let mut editor = Editor::trusting(&workspace, "");
    for rule in ["segfault", "exit", "panic", "hang"] {
        let found = editor.retype(&format!("{rule}\nnoisy\n")).findings();
        assert_eq!(found, ["0:0 rule-failure", "1:0 noisy"]);
        assert!(
            editor.diagnostics[&editor.uri][0]["message"]
                .to_string()
                .contains(&format!("rule `{rule}`"))
        );
    }
    assert_eq!(editor.retype("x\n").findings(), ["0:0 rule-failure"]);
    editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.findings(), NONE);
}
