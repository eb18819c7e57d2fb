//! The requests that the server offers, and the answer to each that is about a document.

use super::actions::{FIX_ALL, QUICK_FIX};
use super::checker::{Analysis, Checker};
use super::client::Answer;
use super::document::Document;
use super::settings::Abilities;
use super::slugs::Cursor;
use lsp_server::ErrorCode;
use prose_engine::Task;
use serde::Deserialize;
use serde_json::{Value, json};

/// The protocol's `TextDocumentSyncKind`. A client may still send whole texts.
const INCREMENTAL: u8 = 2;

/// The result of `initialize`.
pub fn introduction(abilities: Abilities) -> Value {
    let capabilities = json!({
        "positionEncoding": abilities.encoding,
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": { "includeText": false } },
        "codeActionProvider": { "codeActionKinds": [QUICK_FIX, FIX_ALL] },
        "documentFormattingProvider": true,
        "completionProvider": { "triggerCharacters": ["[", ","] },
        "hoverProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    });
    let about = json!({ "name": "prose", "version": env!("CARGO_PKG_VERSION") });
    json!({ "capabilities": capabilities, "serverInfo": about })
}

/// A document that has been checked, with all that an answer about it needs.
pub struct Subject<'a> {
    pub checker: &'a mut Checker,
    pub document: &'a Document,
    pub analysis: &'a Analysis,
    pub abilities: Abilities,
}

pub fn handler(method: &str) -> Option<fn(Subject, &Value) -> Answer> {
    Some(match method {
        "textDocument/codeAction" => |subject, params| Ok(subject.actions(read(params)?)),
        "textDocument/formatting" => format,
        "textDocument/completion" => complete,
        "textDocument/hover" => hover,
        _ => return None,
    })
}

pub fn read<'a, T: Deserialize<'a>>(params: &'a Value) -> Result<T, (ErrorCode, String)> {
    T::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn format(Subject { checker, document, .. }: Subject, _: &Value) -> Answer {
    let new = checker.rewrite(Task::Format, document).map_err(|failures| {
        (ErrorCode::RequestFailed, format!("nothing was formatted: {failures}"))
    })?;
    Ok(document.text_edits(&new.map(|new| document.edits_toward(&new)).unwrap_or_default()))
}

fn complete(Subject { checker, document, analysis, abilities }: Subject, params: &Value) -> Answer {
    let cursor = Cursor::find(document, analysis, read(&params["position"])?);
    Ok(cursor.map(|at| at.complete(checker.registry(), abilities.markdown_completion)).into())
}

fn hover(Subject { checker, document, analysis, abilities }: Subject, params: &Value) -> Answer {
    let cursor = Cursor::find(document, analysis, read(&params["position"])?);
    Ok(cursor.and_then(|at| at.hover(checker.registry(), abilities.markdown_hover)).into())
}
