//! Code actions: apply a fix, suppress a finding, remove unused directives, fix all.

use super::diagnostics::Diagnostics;
use super::document::Document;
use super::positions::Span;
use super::requests::Subject;
use super::suppress;
use prose_core::audit::Status;
use prose_core::{Applicability, Edit, Finding, Lines, Source};
use prose_engine::Task;
use serde::Deserialize;
use serde_json::{Value, json};
use std::ops::Range;

pub const QUICK_FIX: &str = "quickfix";
pub const FIX_ALL: &str = "source.fixAll.prose";

/// Each action is tried before it is offered, so a large selection gets those of its first findings.
const MOST_FINDINGS: usize = 20;

/// The `triggerKind` of a request that the editor makes whenever the cursor moves.
const AUTOMATIC: u8 = 2;

#[derive(Deserialize)]
pub struct Params {
    range: Span,
    #[serde(default)]
    context: Context,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Context {
    only: Option<Vec<String>>,
    trigger_kind: Option<u8>,
}

impl Context {
    fn wants(&self, kind: &str) -> bool {
        let covers = |asked: &String| {
            asked.is_empty() || format!("{kind}.").starts_with(&format!("{asked}."))
        };
        match self.only.as_ref().filter(|only| !only.is_empty()) {
            Some(only) => only.iter().any(covers),
            // Fixing all is a whole run of `format`, and no light bulb shows it.
            None => kind != FIX_ALL || self.trigger_kind != Some(AUTOMATIC),
        }
    }
}

impl Subject<'_> {
    pub fn actions(mut self, Params { range, context }: Params) -> Value {
        let range = self.document.positions().range(range);
        let lines = Lines::new(self.document.code());
        let rows = lines.range(lines.row(range.start)).start..lines.range(lines.row(range.end)).end;
        let mut actions = Vec::new();
        if context.wants(QUICK_FIX) {
            // The cursor need not stand on a finding, so long as it is on its line.
            let mut findings = self.findings_at(&range);
            if findings.is_empty() {
                findings = self.findings_at(&rows);
            }
            actions.extend(self.for_findings(&findings));
            actions.extend(self.remove_unused(&rows));
        }
        if context.wants(FIX_ALL) {
            actions.extend(self.rewrite(Task::Format, FIX_ALL, "Fix all prose findings"));
        }
        actions.into()
    }

    fn findings_at(&self, range: &Range<usize>) -> Vec<Finding> {
        let findings = self.analysis.audit.report.findings.iter();
        findings.filter(|one| touches(&one.range, range)).take(MOST_FINDINGS).cloned().collect()
    }

    /// The fixes, and then the suppressions.
    fn for_findings(&mut self, findings: &[Finding]) -> Vec<Value> {
        let (document, code) = (self.document, self.document.code());
        let parsed = (!findings.is_empty()).then(|| Source::parse(code));
        let Some(Ok(source)) = parsed else { return Vec::new() };
        let (mut fixes, mut suppressions) = (Vec::new(), Vec::<Value>::new());
        for finding in findings {
            let slug = self.checker.registry()[finding.rule].slug().to_owned();
            let diagnostic = Diagnostics::new(document, self.checker).finding(finding);
            if let Some(fix) = &finding.fix
                && Source::parse(Edit::apply(code, &fix.edits)).is_ok()
            {
                let is_safe = fix.applicability == Applicability::Safe;
                let title = format!("Fix {slug}{}", if is_safe { "" } else { " (unsafe)" });
                let mut action = self.action(QUICK_FIX, &title, &fix.edits);
                (action["diagnostics"], action["isPreferred"]) =
                    (json!([diagnostic]), is_safe.into());
                fixes.push(action);
            }
            let directives = &self.analysis.audit.directives;
            if let Some(edit) = suppress::edit(self.checker, document, &source, directives, finding)
            {
                let mut action =
                    self.action(QUICK_FIX, &format!("Suppress {slug} on this line"), &[edit]);
                action["diagnostics"] = json!([diagnostic]);
                if !suppressions.iter().any(|other| other["edit"] == action["edit"]) {
                    suppressions.push(action);
                }
            }
        }
        [fixes, suppressions].concat()
    }

    fn remove_unused(&mut self, rows: &Range<usize>) -> Option<Value> {
        let unused = self.analysis.audit.directives.iter().find(|one| {
            let is_unused = one.status == Status::Unused || one.slugs.contains(&Status::Unused);
            is_unused && touches(&one.directive.range, rows) && !self.checker.is_partial()
        })?;
        let mut action = self.rewrite(Task::Clean, QUICK_FIX, "Remove unused prose directives")?;
        action["diagnostics"] = Diagnostics::new(self.document, self.checker).faults(unused).into();
        Some(action)
    }

    fn rewrite(&mut self, task: Task, kind: &str, title: &str) -> Option<Value> {
        let new = self.checker.rewrite(task, self.document).ok()??;
        Some(self.action(kind, title, &self.document.edits_toward(&new)))
    }

    fn action(&self, kind: &str, title: &str, edits: &[Edit]) -> Value {
        let (Document { uri, version, .. }, edits) =
            (self.document, self.document.text_edits(edits));
        // Given the version, the editor refuses an edit that the user's typing has overtaken.
        let edit = if self.abilities.versioned_edits {
            let document = json!({ "uri": uri, "version": version });
            json!({ "documentChanges": [{ "textDocument": document, "edits": edits }] })
        } else {
            json!({ "changes": { uri: edits } })
        };
        json!({ "title": title, "kind": kind, "edit": edit })
    }
}

fn touches(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start <= b.end && b.start <= a.end
}
