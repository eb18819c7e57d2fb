//! Code actions: apply a fix, suppress a finding, remove unused directives, fix all.

use super::diagnostics::{self, Mark};
use super::fix_all;
use super::subject::Subject;
use crate::documents::layout::Part;
use crate::protocol::capabilities::{FIX_ALL, FIX_NOTEBOOK};
use crate::protocol::client::{Answer, answer, read};
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionTriggerKind};
use prose_core::add_ignore::{DirectiveWriter, Form};
use prose_core::audit::Status;
use prose_core::{Applicability, Edit, Finding, Lines, Registry, RuleId, Source, Suppress};
use prose_engine::Task;
use serde_json::Value;
use std::ops::Range;

/// Each suppression is tried before it is offered, so a large selection gets those of its first
/// findings, and only a small one gets every form.
const MOST_FINDINGS: usize = 20;
const MOST_FINDINGS_WITH_ALL_FORMS: usize = 3;

/// Answers `textDocument/codeAction`.
pub fn actions(mut subject: Subject, params: &Value) -> Answer {
    let span = read(&params["range"])?;
    let only: Option<Vec<CodeActionKind>> = read(&params["context"]["only"])?;
    let only = only.unwrap_or_default();
    let trigger: Option<CodeActionTriggerKind> = read(&params["context"]["triggerKind"])?;

    let mut actions = Vec::new();
    if let Some(part) = subject.part()
        && (only.is_empty() || names(&only, &CodeActionKind::QuickFix))
    {
        actions = quick_fixes(&mut subject, part, &part.code_range(span));
    }
    // Fixing all is a whole run of `format`, and editors ask for actions whenever the cursor moves.
    if only.is_empty() {
        if trigger != Some(CodeActionTriggerKind::Automatic) && subject.abilities.resolves_edits {
            actions.extend(fix_all::deferred_action(&subject, FIX_ALL));
        } else if trigger == Some(CodeActionTriggerKind::Invoked) {
            actions.extend(fix_all::action(&mut subject, FIX_ALL));
        }
    }
    if names(&only, &FIX_ALL) {
        actions.extend(fix_all::action(&mut subject, FIX_ALL));
    }
    if subject.document.is_notebook && names(&only, &FIX_NOTEBOOK) {
        actions.extend(fix_all::action(&mut subject, FIX_NOTEBOOK));
    }
    answer(actions)
}

/// Whether `kinds` has `kind`, or a wider one: `source` takes in `source.fixAll`.
fn names(kinds: &[CodeActionKind], kind: &CodeActionKind) -> bool {
    let dotted = format!("{kind}.");
    kinds.iter().any(|asked| asked.as_str().is_empty() || dotted.starts_with(&format!("{asked}.")))
}

fn quick_fixes(subject: &mut Subject, part: &Part, range: &Range<usize>) -> Vec<CodeAction> {
    let lines = Lines::new(subject.document.code());
    let rows = lines.range(lines.row(range.start)).start..lines.range(lines.row(range.end)).end;
    // The cursor need not stand on a finding, so long as it is on its line.
    let all = &subject.analysis.audit.report.findings;
    let mut findings = findings_at(all, range);
    if findings.is_empty() {
        findings = findings_at(all, &rows);
    }

    let mut actions = Vec::new();
    if !findings.is_empty()
        && let Some(source) = subject.document.source()
    {
        for finding in &findings {
            actions.extend(fix(subject, part, &source, finding));
        }
        actions.extend(suppressions(subject, part, &source, &findings));
    }
    actions.extend(remove_unused(subject, part, &rows));
    actions
}

fn findings_at<'a>(findings: &'a [Finding], range: &Range<usize>) -> Vec<&'a Finding> {
    findings.iter().filter(|finding| touches(&finding.range, range)).take(MOST_FINDINGS).collect()
}

fn touches(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start <= b.end && b.start <= a.end
}

fn fix(subject: &Subject, part: &Part, source: &Source, finding: &Finding) -> Option<CodeAction> {
    let fix = finding.fix.as_ref()?;
    Source::parse(Edit::apply(source.text(), &fix.edits)).ok()?;
    let registry = subject.checker.registry();
    let slug = registry[finding.rule].slug();
    let is_safe = fix.applicability == Applicability::Safe;
    let title = if is_safe { format!("Fix {slug}") } else { format!("Fix {slug} (unsafe)") };
    let action = for_finding(subject, part, finding, title, &fix.edits)?;
    Some(CodeAction { is_preferred: Some(is_safe), ..action })
}

fn suppressions(
    subject: &mut Subject,
    part: &Part,
    source: &Source,
    findings: &[&Finding],
) -> Vec<CodeAction> {
    let registry = subject.checker.registry();
    let writer = DirectiveWriter::new(source, &registry, None);
    let mut tried: Vec<Vec<Edit>> = Vec::new();
    let mut actions = Vec::new();
    for &finding in findings {
        for &form in forms(finding, &registry, findings.len()) {
            let edits = writer.edits(&[finding], form);
            if edits.is_empty() || tried.contains(&edits) {
                continue;
            }
            if suppresses(subject, Edit::apply(source.text(), &edits), finding.rule) {
                let title = format!("Suppress {} {}", registry[finding.rule].slug(), scope(form));
                actions.extend(for_finding(subject, part, finding, title, &edits));
            }
            tried.push(edits);
        }
    }
    actions
}

fn forms(finding: &Finding, registry: &Registry, selected: usize) -> &'static [Form] {
    let rule = &registry[finding.rule];
    if rule.suppress == Suppress::Never {
        &[]
    } else if rule.is_lint() && selected <= MOST_FINDINGS_WITH_ALL_FORMS {
        &[Form::EndOfLine, Form::Above, Form::WholeFile]
    } else {
        &[Form::EndOfLine]
    }
}

fn scope(form: Form) -> &'static str {
    match form {
        Form::EndOfLine => "on this line",
        Form::Above => "with a comment above",
        Form::WholeFile => "in this file",
    }
}

/// Whether `rule` finds less in `module` than now. Only the filter knows which directives count.
fn suppresses(subject: &mut Subject, module: String, rule: RuleId) -> bool {
    let Some(input) = subject.document.input_with(module) else { return false };
    let before = subject.analysis;
    let after = subject.run(Task::Check, input);
    let [found_before, found_after] = [before, &after].map(|analysis| {
        analysis.audit.report.findings.iter().filter(|finding| finding.rule == rule).count()
    });
    after.syntax_error.is_none()
        && after.failures.len() <= before.failures.len()
        && found_after < found_before
}

fn for_finding(
    subject: &Subject,
    part: &Part,
    finding: &Finding,
    title: String,
    edits: &[Edit],
) -> Option<CodeAction> {
    let diagnostic = Mark::of_finding(finding, &subject.checker.registry()).in_part(part);
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostic]),
        edit: Some(subject.workspace_edit(subject.document.edits(edits).ok()?)),
        ..Default::default()
    })
}

fn remove_unused(subject: &Subject, part: &Part, rows: &Range<usize>) -> Option<CodeAction> {
    if subject.checker.is_partial() || !subject.analysis.failures.is_empty() {
        return None;
    }
    let audit = &subject.analysis.audit;
    let unused = audit.directives.iter().find(|audited| {
        let is_unused = audited.status == Status::Unused || audited.slugs.contains(&Status::Unused);
        is_unused && touches(&audited.directive.range, rows)
    })?;
    let cleaned = audit.without_unused(&subject.document.source()?)?;
    let changes = subject.document.edits_toward(cleaned.text()).ok()?;
    let faults = diagnostics::faults(unused, false);
    Some(CodeAction {
        title: "Remove unused prose directives".to_owned(),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(faults.iter().map(|fault| fault.in_part(part)).collect()),
        edit: Some(subject.workspace_edit(changes)),
        ..Default::default()
    })
}
