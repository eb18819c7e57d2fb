//! Findings, failures and directives as diagnostics.

use crate::documents::layout::{Layout, Part};
use crate::projects::checker::{Analysis, Checker};
use crate::protocol::client::inert;
use gen_lsp_types::{Diagnostic, DiagnosticSeverity as Severity, DiagnosticTag, Uri};
use prose_core::audit::{Audited, Status};
use prose_core::suppression::DirectiveKind;
use prose_core::{Finding, Level, Registry};
use prose_engine::text::count;
use std::collections::HashMap;
use std::ops::Range;

/// A diagnostic before it has its place in a buffer.
pub struct Mark {
    range: Range<usize>,
    severity: Severity,
    code: String,
    message: String,
    /// The marked text could go, and editors show it faded.
    is_unnecessary: bool,
}

impl Mark {
    fn new(range: Range<usize>, severity: Severity, code: &str, message: &str) -> Self {
        let message = inert(if message.is_empty() { code } else { message });
        Self { range, severity, code: code.to_owned(), message, is_unnecessary: false }
    }

    pub fn of_finding(finding: &Finding, registry: &Registry) -> Self {
        let rule = &registry[finding.rule];
        let severity = if !rule.is_lint() {
            Severity::Information
        } else if rule.level == Level::Warning {
            Severity::Warning
        } else {
            Severity::Error
        };
        Self::new(finding.range.clone(), severity, rule.slug(), &finding.message)
    }

    pub fn in_part(&self, part: &Part) -> Diagnostic {
        Diagnostic {
            range: part.span(&self.range),
            severity: Some(self.severity),
            code: Some(self.code.clone().into()),
            source: Some("prose".to_owned()),
            message: self.message.clone().into(),
            tags: self.is_unnecessary.then(|| vec![DiagnosticTag::Unnecessary]),
            ..Default::default()
        }
    }
}

/// The diagnostics of each buffer that has any.
pub fn by_buffer(
    analysis: &Analysis,
    checker: &Checker,
    layout: &Layout,
    show_suppressed: bool,
) -> HashMap<Uri, Vec<Diagnostic>> {
    let mut marks = Vec::new();
    for failure in &analysis.failures {
        marks.push(Mark::new(0..0, Severity::Error, "rule-failure", failure));
    }
    if let Some(error) = &analysis.syntax_error {
        marks.push(Mark::new(error.range.clone(), Severity::Error, "syntax-error", &error.message));
    }
    let registry = checker.registry();
    for finding in &analysis.audit.report.findings {
        marks.push(Mark::of_finding(finding, &registry));
    }
    for audited in &analysis.audit.directives {
        marks.extend(faults(audited, checker.is_partial()));
        if show_suppressed {
            marks.extend(reach(audited));
        }
    }

    let mut diagnostics: HashMap<Uri, Vec<Diagnostic>> = HashMap::new();
    for mark in marks {
        for part in layout.parts_in(&mark.range) {
            diagnostics.entry(part.uri.clone()).or_default().push(mark.in_part(part));
        }
    }
    diagnostics
}

/// What needs attention in a directive: each such slug, or else the whole.
///
/// While plugins are left out (`is_partial`), a directive may be meant for one of their rules.
pub fn faults(audited: &Audited, is_partial: bool) -> Vec<Mark> {
    let note = audited.note.as_deref().unwrap_or("it holds nothing back");
    let slugs = audited.directive.slugs.as_deref().unwrap_or_default();
    let mut faults = Vec::new();
    if slugs.is_empty() && !(is_partial && audited.status == Status::Unused) {
        faults.extend(fault(&audited.directive.range, audited.status, note));
    }
    for (slug, &status) in slugs.iter().zip(&audited.slugs) {
        if !(is_partial && status == Status::Unknown) {
            faults.extend(fault(&slug.range, status, note_on(&slug.name, note)));
        }
    }
    faults
}

fn fault(range: &Range<usize>, status: Status, note: &str) -> Option<Mark> {
    if !status.needs_attention() {
        return None;
    }
    let code = format!("{status}-directive");
    let message = format!("{status} directive: {note}");
    let mut mark = Mark::new(range.clone(), Severity::Warning, &code, &message);
    mark.is_unnecessary = status == Status::Unused;
    Some(mark)
}

/// A directive's note has a part for each slug that needs attention, which names that slug first.
fn note_on<'a>(slug: &str, note: &'a str) -> &'a str {
    note.split("; ").find(|part| part.split('`').nth(1) == Some(slug)).unwrap_or(note)
}

/// The hint over the lines that a directive covers.
fn reach(audited: &Audited) -> Option<Mark> {
    let directive = &audited.directive;
    let range = directive.reach.clone()?;
    let mut rules = Vec::new();
    match &directive.slugs {
        None => rules.push("all rules".to_owned()),
        Some(slugs) => {
            for (slug, status) in slugs.iter().zip(&audited.slugs) {
                if matches!(status, Status::Used | Status::Unused | Status::Unchecked) {
                    rules.push(format!("`{}`", slug.name));
                }
            }
        }
    }
    if rules.is_empty() {
        return None;
    }
    let what = match directive.kind {
        DirectiveKind::Ignore | DirectiveKind::IgnoreNext => "lint findings",
        DirectiveKind::Skip => "edits",
        _ => "edits and lint findings",
    };
    let held = count(audited.held.len(), "finding");
    let message = format!("suppressed: {what} of {} ({held} held back)", rules.join(", "));
    Some(Mark::new(range, Severity::Hint, "suppressed", &message))
}
