//! The stages of a session, and messages that are wrong.

use super::editor::{Editor, at, config};
use crate::workspace::Workspace;
use lsp_server::Request;
use serde_json::{Value, json};

fn frames(bodies: &[&str]) -> String {
    bodies.iter().map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).collect()
}

const INITIALIZE: &str = r#"{"id":1,"method":"initialize","params":{"capabilities":{}}}"#;
const SHUTDOWN: &str = r#"{"id":"last","method":"shutdown"}"#;
const EXIT: &str = r#"{"method":"exit"}"#;

#[test]
fn the_exit_code_says_whether_the_server_was_shut_down() {
    let run =
        |bodies| Workspace::new(&[]).pipe("server --stdio --clientProcessId=1", frames(bodies));
    run(&[INITIALIZE, SHUTDOWN, EXIT]).exits(0).prints(&[r#""id":"last","result":null"#]);
    run(&[INITIALIZE, EXIT]).exits(1);
    run(&[INITIALIZE]).exits(1);
    Workspace::new(&[]).pipe("server", "hello\n").exits(5).says(&["Content-Length"]);
}

#[test]
fn a_bad_message_is_refused_and_the_session_goes_on() {
    let open = r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":7}}}"#;
    let bodies =
        [INITIALIZE, "{oops", "[]", r#"{"id":2,"method":7}"#, r#"{"id":9}"#, open, SHUTDOWN, EXIT];
    let ran = Workspace::new(&[]).pipe("server", frames(&bodies)).exits(0);
    ran.prints(&["-32700", "-32600", r#""id":2"#, "bad `textDocument/didOpen`", r#""id":"last""#]);
}

#[test]
fn a_request_out_of_turn_or_out_of_shape_gets_its_error_code() {
    let workspace = Workspace::new(&[]);
    let mut editor = Editor::spawn(&workspace, "server");
    let mut code = |method, params| editor.request(method, params).err().map(|error| error.code);
    assert_eq!(code("textDocument/hover", json!({})), Some(-32002));
    assert_eq!(code("initialize", Value::Null), None);
    assert_eq!(code("initialize", json!({})), Some(-32600));
    assert_eq!(code("textDocument/rename", json!({})), Some(-32601));
    assert_eq!(code("textDocument/hover", json!([])), Some(-32602));
    assert_eq!(
        code("textDocument/formatting", json!({ "textDocument": { "uri": "not:open" } })),
        None
    );
    assert_eq!(code("shutdown", Value::Null), None);
    assert_eq!(code("textDocument/hover", json!({})), Some(-32600));
}

#[test]
fn a_request_is_cancelled_even_while_a_rule_hangs() {
    let workspace = Workspace::new(&[("prose.toml", &config("misbehaving", "rule-timeout = 600"))]);
    let mut editor = Editor::trusting(&workspace, "hang\n");
    let params = json!({ "textDocument": { "uri": editor.uri }, "position": at(0, 0) });
    editor.send(Request::new(70.into(), "textDocument/hover".to_owned(), params));
    editor.notify("$/cancelRequest", json!({ "id": 70 }));
    assert_eq!(editor.response().unwrap_err().code, -32800);
}
