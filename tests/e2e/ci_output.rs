//! `--output-format github` and `sarif`. The schema is checked by `tests/clients/test_sarif.py`.

use crate::workspace::{Ran, Workspace};
use serde_json::{Value, json};

const GITHUB: &str = "--plugin @policy --select no-print,double-quotes --output-format github";
const SARIF: &str = "--plugin @policy --select no-print,double-quotes --output-format sarif";

/// Each workflow command, without its message.
fn commands(ran: &Ran) -> Vec<&str> {
    ran.stdout
        .lines()
        .map(|line| line.strip_prefix("::").unwrap().split("::").next().unwrap())
        .collect()
}

fn sarif_run(ran: &Ran) -> Value {
    serde_json::from_str::<Value>(&ran.stdout).unwrap()["runs"][0].take()
}

#[test]
fn an_annotation_has_columns_only_if_it_is_on_one_line() {
    let ran = Workspace::new(&[("a.py", "é = 'x'\nprint(\n)\n")]).run(GITHUB).exits(2);
    assert_eq!(
        commands(&ran),
        [
            "warning title=prose (double-quotes),file=a.py,line=1,endLine=1,col=5,endColumn=8",
            "error title=prose (no-print),file=a.py,line=2,endLine=3",
        ]
    );
    ran.prints(&["::a.py:1:5: double-quotes: "]);
}

#[cfg(unix)]
#[test]
fn paths_and_messages_cannot_forge_a_workflow_command() {
    let workspace = Workspace::new(&[("a,b::%0A\n.py", "escapes\n")]);
    let ran = workspace.run("--plugin @misbehaving --output-format github").exits(2);
    assert_eq!(
        ran.stdout,
        "::error title=prose (escapes),file=a%2Cb%3A%3A%250A%0A.py,line=1,endLine=1,col=1,endColumn=8\
         ::a,b::%250A%0A.py:1:1: escapes: \\u{1b}[2J\\u{9b}%0D%0A::error::forged\n"
    );
}

#[test]
fn an_error_cannot_forge_a_workflow_command() {
    let workspace = Workspace::new(&[("prose.toml", "\"\\n::error::a ##[error]b\" = 1")]);
    workspace.run(GITHUB).exits(4).says(&["\n  \\::error::a ##\\[error]b"]);
}

#[test]
fn paths_count_from_the_github_workspace() {
    fn run(workspace: &Workspace, arguments: &str) -> Ran {
        let mut command = workspace.command(arguments);
        command.current_dir(workspace.path("app")).env("GITHUB_WORKSPACE", workspace.path(""));
        Ran::from(command.output().unwrap()).exits(2)
    }

    let workspace = Workspace::new(&[("app/a.py", "print(1)\n")]);
    run(&workspace, GITHUB).prints(&["::error title=prose (no-print),file=app/a.py,"]);
    run(&workspace, SARIF).prints(&[r#""uri":"app/a.py""#]);
}

#[test]
fn a_file_that_does_not_parse_is_reported_to_the_service() {
    let workspace = Workspace::new(&[("a.py", "x = 1\ny = = 2\n")]);
    assert_eq!(
        commands(&workspace.run(GITHUB).exits(3)),
        ["error title=prose,file=a.py,line=2,col=5"]
    );
    let run = sarif_run(&workspace.run(SARIF).exits(3));
    assert_eq!(run["results"], json!([]));
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
    let told = &run["invocations"][0]["toolExecutionNotifications"][0];
    assert_eq!(told["locations"][0]["physicalLocation"]["region"]["startLine"], 2);
}

#[test]
fn a_sarif_result_has_its_rule_its_uri_and_its_fix() {
    let workspace = Workspace::new(&[("my app/é#1.py", "s = \"🦀\" + 'x'\n")]);
    let run = sarif_run(&workspace.run(SARIF).exits(1));
    let result = &run["results"][0];
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&result["ruleId"], &rule["id"]], ["double-quotes"; 2]);
    assert!(rule["help"]["markdown"].as_str().unwrap().contains("```python\n"));
    let artifact = json!({ "uri": "my%20app/%C3%A9%231.py", "uriBaseId": "%SRCROOT%" });
    let region = json!({ "startLine": 1, "startColumn": 11, "endLine": 1, "endColumn": 14 });
    assert_eq!(
        result["locations"],
        json!([{ "physicalLocation": { "artifactLocation": artifact, "region": region } }])
    );
    assert_eq!(result["fixes"][0]["artifactChanges"][0]["artifactLocation"], artifact);
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
}

#[cfg(unix)]
#[test]
fn a_file_outside_the_checkout_has_an_absolute_uri() {
    let workspace = Workspace::new(&[("a.py", "print(1)\n"), ("app/b.py", "")]);
    let mut command = workspace.command(&format!("check ../a.py {SARIF}"));
    let ran = Ran::from(command.current_dir(workspace.path("app")).output().unwrap());
    let uri = format!("file://{}", workspace.path("a.py").canonicalize().unwrap().display());
    let place = &sarif_run(&ran.exits(2))["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"], json!({ "uri": uri }));
}
