//! The one place where directives and `# noqa` act on what rules emit.

use super::fix;
use super::guard::Guard;
use crate::config::Suppress;
use crate::plugin::Emitted;
use crate::registry::{Registry, RuleId, RuleInfo};
use crate::report::{Applicability, Edit, Finding, Fix, Report};
use crate::source::Source;
use crate::suppression::change::Change;
use crate::suppression::map::SuppressionMap;
use crate::suppression::noqa::NoqaComments;
use prose_plugin_api::Stage;
use std::cell::OnceCell;

pub(super) struct Filter<'a> {
    registry: &'a Registry,
    unsafe_fixes: bool,
    pub source: &'a Source,
    map: &'a SuppressionMap,
    guard: Guard<'a>,
    /// These two are found when a finding first needs them.
    noqa: OnceCell<NoqaComments<'a>>,
    has_carriage_return: OnceCell<bool>,
    /// What each directive did, if anyone wants to know.
    pub trace: Option<Vec<Verdict>>,
}

/// One finding that a comment tried to hold back.
pub(super) struct Verdict {
    pub finding: Finding,
    pub holds: Holds,
    pub is_reported: bool,
}

/// The comments that bear on one finding.
#[derive(Default)]
pub(super) struct Holds {
    /// The directives that hide the finding or hold its fix.
    pub counted: Vec<usize>,
    /// Those that would, but do not count for this rule.
    pub refused: Vec<usize>,
    has_noqa: bool,
    /// Where a `# noqa` stands that does not count for this rule.
    refused_noqa: Option<usize>,
}

impl Holds {
    /// Whether any comment holds something back.
    pub fn any(&self) -> bool {
        self.has_noqa || !self.counted.is_empty()
    }
}

impl<'a> Filter<'a> {
    pub fn new(
        registry: &'a Registry,
        unsafe_fixes: bool,
        source: &'a Source,
        map: &'a SuppressionMap,
    ) -> Self {
        Self {
            registry,
            unsafe_fixes,
            source,
            map,
            guard: Guard::new(source, map.directives()),
            noqa: OnceCell::new(),
            has_carriage_return: OnceCell::new(),
            trace: None,
        }
    }

    /// Adds what is left of a finding to `report`.
    pub fn judge(&mut self, id: RuleId, mut emitted: Emitted, report: &mut Report) {
        if let Some(cells) = self.source.cells() {
            let Some(range) = cells.confine(self.source.text(), emitted.range) else { return };
            emitted.range = range;
        }
        let rule = &self.registry[id];
        let mut finding = self.prepare(id, emitted);
        if !rule.is_lint() && finding.fix.is_none() && finding.withheld.is_none() {
            return;
        }

        let mut holds = self.hiding(&finding);
        let is_hidden = holds.any();
        if !is_hidden && let Some(fix) = &finding.fix {
            self.add_holding(id, fix, &mut holds);
            if let Some(reason) = self.objection(rule, fix, &holds) {
                finding.withhold_fix(reason);
            }
        }

        let is_pending = finding.fix.as_ref().is_some_and(|fix| self.may_apply(fix));
        let is_reported = !is_hidden && (rule.is_lint() || is_pending);
        if is_reported && let Some(note) = self.refusal(rule, &holds) {
            finding.message += &note;
        }
        let is_held = holds.any();
        if let Some(trace) = &mut self.trace
            && (is_held || !holds.refused.is_empty())
        {
            trace.push(Verdict { finding: finding.clone(), holds, is_reported });
        }

        if is_reported {
            report.findings.push(finding);
        } else if is_held {
            // The user has asked for this, so there is nothing to explain.
        } else if finding.fix.is_some() {
            report.unsafe_changes += 1;
        } else {
            report.unreported.push(finding);
        }
    }

    fn may_apply(&self, fix: &Fix) -> bool {
        self.unsafe_fixes || fix.applicability == Applicability::Safe
    }

    /// The finding with its fix as it would be applied, whatever the directives say.
    fn prepare(&self, rule: RuleId, emitted: Emitted) -> Finding {
        let Emitted { range, message, safe, edits, withheld } = emitted;
        let mut finding = Finding { rule, range, message, fix: None, withheld };
        if edits.is_empty() {
            return finding;
        }
        let has_cr = *self.has_carriage_return.get_or_init(|| self.source.text().contains('\r'));
        let Some(mut fix) = fix::prepare(self.source, has_cr, edits, safe) else { return finding };
        self.guard.lift_new_lines(&mut fix);
        if let Some(cells) = self.source.cells()
            && let Err(obstacle) = cells.confine_fix(self.source.text(), &mut fix.edits)
        {
            finding.withhold_fix(obstacle.to_string());
        } else if self.guard.keeps_preamble(&fix) {
            finding.fix = Some(fix);
        } else {
            finding.withhold_fix("it would move or change the shebang or coding line".to_owned());
        }
        finding
    }

    /// The comments that hide `finding`, or would.
    fn hiding(&self, finding: &Finding) -> Holds {
        let rule = &self.registry[finding.rule];
        let mut holds = Holds::default();
        if rule.is_lint() {
            for cover in self.map.hiding(finding.range.start, finding.rule) {
                self.weigh(cover.directive, rule, &mut holds);
            }
        }
        let Some(codes) = flake8_codes(rule, &finding.message) else { return holds };
        let comments = self.noqa.get_or_init(|| NoqaComments::new(self.source));
        for noqa in comments.hiding(finding.range.start, &codes) {
            if noqa.counts_under(rule.suppress, &codes) {
                holds.has_noqa = true;
            } else {
                holds.refused_noqa.get_or_insert(noqa.offset);
            }
        }
        holds
    }

    /// Adds the directives whose lines `fix` would change.
    fn add_holding(&self, id: RuleId, fix: &Fix, holds: &mut Holds) {
        if self.map.directives().is_empty() {
            return;
        }
        for edit in &fix.edits {
            for directive in self.directives_changed_by(edit, id) {
                self.weigh(directive, &self.registry[id], holds);
            }
        }
        for list in [&mut holds.counted, &mut holds.refused] {
            list.sort_unstable();
            list.dedup();
        }
    }

    /// Of the two ways to read an edit, the one that changes fewer held lines counts.
    fn directives_changed_by(&self, edit: &Edit, rule: RuleId) -> Vec<usize> {
        // One byte more, for an edit that starts inside a held line's CRLF.
        let near = edit.range.start.saturating_sub(1)..edit.range.end;
        let [first, second] = Change::readings(self.source.text(), edit).map(|change| {
            self.map
                .holding(near.clone(), rule)
                .filter(|cover| !change.spares(&cover.reach, cover.unclosed))
                .map(|cover| cover.directive)
                .collect::<Vec<_>>()
        });
        if first.len() <= second.len() { first } else { second }
    }

    fn weigh(&self, directive: usize, rule: &RuleInfo, holds: &mut Holds) {
        if self.map.directives()[directive].counts_under(rule.suppress) {
            holds.counted.push(directive);
        } else {
            holds.refused.push(directive);
        }
    }

    /// Why `fix` may not be applied, if it may not.
    fn objection(&self, rule: &RuleInfo, fix: &Fix, holds: &Holds) -> Option<String> {
        if let Some(&index) = holds.counted.first() {
            let row = self.row(self.map.directives()[index].range.start);
            return Some(format!("the directive on line {row} holds the lines that it changes"));
        }
        if let Some(offset) = self.guard.disturbed_directive(fix) {
            let row = self.row(offset);
            return Some(format!(
                "it would change the directive on line {row}, or separate it from its code"
            ));
        }
        if rule.description.stage != Stage::Code
            && let Some(offset) = self.guard.separated_pragma(fix)
        {
            let row = self.row(offset);
            return Some(format!("it would separate the pragma on line {row} from its code"));
        }
        None
    }

    /// What a finding's message says of a comment that does not count for its rule.
    fn refusal(&self, rule: &RuleInfo, holds: &Holds) -> Option<String> {
        if let Some(&index) = holds.refused.first() {
            let row = self.row(self.map.directives()[index].range.start);
            return Some(format!(
                " (the directive on line {row} does not count: {})",
                rule.demand()
            ));
        }
        let row = self.row(holds.refused_noqa?);
        let demand = match rule.suppress {
            Suppress::Never => rule.demand(),
            Suppress::Reason => "it must give the whole code, with a reason after it".to_owned(),
            Suppress::Any | Suppress::Named => "it must give the whole code".to_owned(),
        };
        Some(format!(" (the `noqa` on line {row} does not count: {demand})"))
    }

    /// In a notebook, it counts within the cell.
    fn row(&self, offset: usize) -> usize {
        let cell = self.source.cells().and_then(|cells| cells.cell_at(offset));
        let top = cell.map_or(0, |cell| cell.start);
        let starts = self.source.line_starts();
        let rows_above = starts.partition_point(|&start| (start as usize) < top);
        starts.partition_point(|&start| start as usize <= offset) - rows_above
    }
}

/// The codes by which a `# noqa` can name a finding. Without them, `# noqa` does nothing to it.
fn flake8_codes<'a>(rule: &'a RuleInfo, message: &'a str) -> Option<Vec<&'a str>> {
    if rule.noqa.is_none() && !rule.description.flake8_codes {
        return None;
    }
    let mut codes: Vec<_> = rule.noqa.iter().flatten().map(String::as_str).collect();
    if rule.description.flake8_codes {
        codes.extend(message.split_whitespace().next());
    }
    Some(codes)
}
