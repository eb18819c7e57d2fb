//! Findings, failures and directives as diagnostics.

use super::checker::{Analysis, Checker};
use super::client::inert;
use super::document::Document;
use super::positions::Positions;
use prose_core::audit::{Audited, Status};
use prose_core::suppression::{DirectiveKind, Prefix};
use prose_core::{Finding, Registry};
use prose_engine::text::count;
use serde_json::{Value, json};
use std::ops::Range;

/// The protocol's severities.
#[derive(Clone, Copy)]
enum Severity {
    Error = 1,
    Warning = 2,
    Information = 3,
    Hint = 4,
}

/// The tag for text that could go, which editors show faded.
const UNNECESSARY: u8 = 1;

pub struct Diagnostics<'a> {
    positions: Positions<'a>,
    registry: &'a Registry,
    is_partial: bool,
}

impl<'a> Diagnostics<'a> {
    pub fn new(document: &'a Document, checker: &'a Checker) -> Self {
        let (registry, is_partial) = (checker.registry(), checker.is_partial());
        Self { positions: document.positions(), registry, is_partial }
    }

    pub fn all(&self, analysis: &Analysis, show_suppressed: bool) -> Vec<Value> {
        let Analysis { audit, syntax_error, failures, .. } = analysis;
        let mut all = Vec::new();
        all.extend(
            failures.iter().map(|told| self.one(&(0..0), Severity::Error, "rule-failure", told)),
        );
        all.extend(
            syntax_error.iter().map(|error| {
                self.one(&error.range, Severity::Error, "syntax-error", &error.message)
            }),
        );
        all.extend(audit.report.findings.iter().map(|finding| self.finding(finding)));
        for audited in &audit.directives {
            all.extend(self.faults(audited));
            all.extend(show_suppressed.then(|| self.reach(audited)).flatten());
        }
        all
    }

    pub fn finding(&self, finding: &Finding) -> Value {
        let rule = &self.registry[finding.rule];
        let severity = if rule.is_lint() { Severity::Warning } else { Severity::Information };
        self.one(&finding.range, severity, rule.slug(), &finding.message)
    }

    fn one(&self, range: &Range<usize>, severity: Severity, code: &str, message: &str) -> Value {
        json!({
            "range": self.positions.span(range),
            "severity": severity as u8,
            "code": code,
            "source": "prose",
            "message": inert(if message.is_empty() { code } else { message }),
        })
    }

    /// What needs attention in a directive: each such slug, or else the whole.
    pub fn faults(&self, audited: &Audited) -> Vec<Value> {
        let directive = &audited.directive;
        let slugs = directive.slugs.as_deref().unwrap_or_default();
        let note = audited.note.as_deref().unwrap_or("it holds nothing back");
        let mut faults: Vec<_> = (slugs.iter().zip(&audited.slugs))
            .map(|(slug, &status)| {
                // The directive's note has a part for each slug that needs attention.
                let name = format!("`{}`", slug.name);
                let is_own =
                    |part: &&str| part.find('`').is_some_and(|at| part[at..].starts_with(&name));
                (&slug.range, status, note.split("; ").find(is_own).unwrap_or(note))
            })
            .collect();
        if slugs.is_empty() {
            faults.push((&directive.range, audited.status, note));
        }
        let may_be_for_absent_rule = |status| {
            self.is_partial
                && (status == Status::Unknown || status == Status::Unused && slugs.is_empty())
        };
        faults
            .retain(|&(_, status, _)| status.needs_attention() && !may_be_for_absent_rule(status));
        let each = faults.into_iter().map(|(range, status, note)| {
            let (code, message) =
                (format!("{status}-directive"), format!("{status} directive: {note}"));
            if status == Status::Unused && directive.prefix != Prefix::Prose {
                let message = format!("{message} here, though another formatter may need it");
                return self.one(range, Severity::Hint, &code, &message);
            }
            let mut fault = self.one(range, Severity::Warning, &code, &message);
            if status == Status::Unused {
                fault["tags"] = json!([UNNECESSARY]);
            }
            fault
        });
        each.collect()
    }

    /// The hint over the lines that a directive covers.
    fn reach(&self, audited: &Audited) -> Option<Value> {
        let directive = &audited.directive;
        let rules = match &directive.slugs {
            Some(slugs) => {
                let works =
                    |status| matches!(status, Status::Used | Status::Unused | Status::Unchecked);
                let working =
                    slugs.iter().zip(&audited.slugs).filter(|(_, status)| works(**status));
                let names: Vec<_> = working.map(|(slug, _)| format!("`{}`", slug.name)).collect();
                (!names.is_empty()).then(|| names.join(", "))?
            }
            None => "all rules".to_owned(),
        };
        let what = match directive.kind {
            DirectiveKind::Ignore => "lint findings",
            DirectiveKind::Skip => "edits",
            _ => "edits and lint findings",
        };
        let held = count(audited.held.len(), "finding");
        let message = format!("suppressed: {what} of {rules} ({held} held back)");
        Some(self.one(directive.reach.as_ref()?, Severity::Hint, "suppressed", &message))
    }
}
