//! Formatting and "fix all". Both do what `prose format` does.

use super::subject::Subject;
use crate::documents::buffer::BufferEdits;
use crate::protocol::capabilities::FIX_NOTEBOOK;
use crate::protocol::client::{Answer, Refusal, answer, read};
use gen_lsp_types::{CodeAction, CodeActionKind, WorkspaceEdit};
use lsp_server::ErrorCode;
use prose_engine::Task;
use serde_json::{Value, json};

/// Answers `textDocument/formatting`, which can change one buffer only.
pub fn format(mut subject: Subject, _params: &Value) -> Answer {
    if needs_another_cell(&subject) {
        return Err(failed("a fix adds an import to another cell; use the action \"Fix all\""));
    }
    let changes = changes(&mut subject)?;
    let own = changes.into_iter().find(|change| change.buffer.uri == *subject.uri);
    answer(own.map(|change| change.edits).unwrap_or_default())
}

/// The action with its edit, unless it would change nothing.
pub fn action(subject: &mut Subject, kind: CodeActionKind) -> Option<CodeAction> {
    let edit = edit(subject, &kind).ok()??;
    Some(CodeAction { edit: Some(edit), ..titled(kind) })
}

/// The action without its edit, if there is something to fix. That costs no run of `format`.
pub fn deferred_action(subject: &Subject, kind: CodeActionKind) -> Option<CodeAction> {
    let has_fix = subject.analysis.audit.report.findings.iter().any(|one| one.fix.is_some());
    has_fix.then(|| CodeAction { data: Some(json!({ "uri": subject.uri })), ..titled(kind) })
}

/// Answers `codeAction/resolve` for a [`deferred_action`].
pub fn resolve(mut subject: Subject, params: &Value) -> Answer {
    let mut action: CodeAction = read(params)?;
    if let Some(kind) = &action.kind {
        action.edit = edit(&mut subject, kind)?;
    }
    answer(action)
}

fn titled(kind: CodeActionKind) -> CodeAction {
    let scope = if kind == FIX_NOTEBOOK { " in the notebook" } else { "" };
    let title = format!("Fix all prose findings{scope}");
    CodeAction { title, kind: Some(kind), ..Default::default() }
}

fn edit(subject: &mut Subject, kind: &CodeActionKind) -> Result<Option<WorkspaceEdit>, Refusal> {
    let mut changes = changes(subject)?;
    if *kind != FIX_NOTEBOOK && !needs_another_cell(subject) {
        changes.retain(|change| change.buffer.uri == *subject.uri);
    }
    Ok((!changes.is_empty()).then(|| subject.workspace_edit(changes)))
}

fn changes<'a>(subject: &mut Subject<'a>) -> Result<Vec<BufferEdits<'a>>, Refusal> {
    let document = subject.document;
    let formatted = subject.run(Task::Format, document.input());
    if !formatted.failures.is_empty() {
        return Err(failed(&formatted.failures.join("\n")));
    }
    let Some(fixed) = formatted.audit.report.fixed else { return Ok(Vec::new()) };
    document.edits_toward(&fixed).map_err(|cause| failed(&cause.to_string()))
}

/// Whether a fix that `format` applies in this cell would be incomplete without an edit in another.
fn needs_another_cell(subject: &Subject) -> bool {
    let Some(part) = subject.part() else { return false };
    let own = part.range.start..=part.range.end;
    for finding in &subject.analysis.audit.report.findings {
        if let Some(fix) = &finding.fix
            && own.contains(&finding.range.start)
            && subject.checker.would_apply(fix)
            && fix.edits.iter().any(|edit| edit.range.start < part.range.start)
        {
            return true;
        }
    }
    false
}

fn failed(cause: &str) -> Refusal {
    Refusal::new(ErrorCode::RequestFailed, format!("nothing was formatted: {cause}"))
}
