//! `--add-ignore`: writes a directive for each lint finding, and keeps those that prove to work.

use super::runner::Pipeline;
use super::trail::Trail;
use crate::registry::RuleId;
use crate::report::{Edit, Finding, Report};
use crate::source::{Lines, Position, Source};
use crate::suppression::write::{DirectiveWriter, Form, as_reason};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Each form takes the findings that the one before left, and any that its comments brought about.
const FORMS: [Form; 3] = [Form::Above, Form::EndOfLine, Form::WholeFile];

/// A finding's rule and start, by which it is known again once comments have been added.
type Key = (RuleId, usize);

/// A text with more directives in it.
struct Attempt {
    source: Source,
    edits: Vec<Edit>,
    report: Report,
    /// The findings that directives now hide, at their places in the text before.
    hidden: FxHashSet<Key>,
}

impl Pipeline {
    /// Suppresses the lint findings of `source` where the rule's `suppress` setting allows it: all
    /// of them, or `only` those of these rules at these places.
    ///
    /// The report has the new text, counts the findings that are now suppressed as `fixes_applied`,
    /// and lists those that could not be. If any rule fails, nothing is added.
    #[doc(hidden)]
    pub fn add_ignores(
        &self,
        source: &Source,
        reason: Option<&str>,
        only: Option<&[(RuleId, Position)]>,
    ) -> Report {
        let reason = reason.and_then(as_reason);
        let mut trail = Trail::default();
        let mut latest: Option<Source> = None;
        let mut suppressed = 0;
        let (mut report, _) = self.trace(source, &source.suppression(self.registry.slugs()));
        let leave = only.map(|only| others(source, &report.findings, only)).unwrap_or_default();
        self.keep_wanted(&mut report, &leave, &trail);

        for form in FORMS {
            let current = latest.as_ref().unwrap_or(source);
            let mut targets: Vec<_> = report.findings.iter().collect();
            targets.retain(|finding| self.may_suppress(finding, current, form, reason.is_some()));
            if targets.is_empty() || !report.failures.is_empty() {
                continue;
            }
            let writer = DirectiveWriter::new(current, &self.registry, reason.as_deref());
            let Some(attempt) = self.suppress(current, &writer, form, &mut targets) else {
                continue;
            };
            suppressed += targets.len();
            trail.add(&attempt.edits);
            report = attempt.report;
            self.keep_wanted(&mut report, &leave, &trail);
            latest = Some(attempt.source);
        }
        report.fixed = latest.map(|source| source.text().to_owned());
        report.fixes_applied = suppressed;
        report
    }

    fn keep_wanted(&self, report: &mut Report, leave: &FxHashSet<Key>, trail: &Trail) {
        report.findings.retain(|finding| {
            let key = (finding.rule, trail.offset_before(finding.range.start));
            self.registry[finding.rule].is_lint() && !leave.contains(&key)
        });
    }

    fn may_suppress(
        &self,
        finding: &Finding,
        source: &Source,
        form: Form,
        has_reason: bool,
    ) -> bool {
        // Only a finding on the shebang, which takes no comment, is worth switching a rule off for.
        let before = &source.text()[..finding.range.start];
        let is_on_shebang = source.text().starts_with("#!") && !before.contains(['\n', '\r']);
        self.registry[finding.rule].suppress.accepts(true, has_reason)
            && (form != Form::WholeFile || is_on_shebang)
    }

    /// Writes directives for `targets`, and drops the targets for which that does not work.
    fn suppress(
        &self,
        source: &Source,
        writer: &DirectiveWriter,
        form: Form,
        targets: &mut Vec<&Finding>,
    ) -> Option<Attempt> {
        while !targets.is_empty() {
            let attempt = self.attempt(source, writer.edits(targets, form))?;
            let tried = targets.len();
            targets.retain(|target| attempt.hidden.contains(&(target.rule, target.range.start)));
            if targets.len() == tried {
                return Some(attempt);
            }
        }
        None
    }

    fn attempt(&self, old: &Source, edits: Vec<Edit>) -> Option<Attempt> {
        let source = old.rewritten(Edit::apply(old.text(), &edits)).ok()?;
        let (report, verdicts) = self.trace(&source, &source.suppression(self.registry.slugs()));
        if !report.failures.is_empty() {
            return None;
        }
        let mut trail = Trail::default();
        trail.add(&edits);
        let mut hidden = FxHashSet::default();
        for verdict in verdicts.iter().filter(|verdict| !verdict.is_reported) {
            hidden.insert((verdict.finding.rule, trail.offset_before(verdict.finding.range.start)));
        }
        Some(Attempt { source, edits, report, hidden })
    }
}

/// Those of `findings` that are not `wanted`.
fn others(source: &Source, findings: &[Finding], wanted: &[(RuleId, Position)]) -> FxHashSet<Key> {
    let lines = Lines::new(source.text());
    let wanted: BTreeSet<_> = wanted.iter().copied().collect();
    let mut others = FxHashSet::default();
    for finding in findings {
        if !wanted.contains(&(finding.rule, lines.position(finding.range.start))) {
            others.insert((finding.rule, finding.range.start));
        }
    }
    others
}
