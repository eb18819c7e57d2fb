//! A compiled rule, and how its matches become findings.

use crate::fix::template::{Nesting, Template};
use crate::fix::withheld::Withheld;
use crate::message::Message;
use crate::pattern::query::Query;
use crate::pattern::variables::Variable;
use crate::search::capture::{Capture, Match};
use crate::search::matcher::Matcher;
use prose_plugin_api::{Findings, Node, Ranged};
use rustc_hash::FxHashSet;
use std::ops::Range;

pub struct Rule {
    pub query: Query,
    pub message: Message,
    /// The variable at whose code a finding is reported.
    pub at: Option<Variable>,
    pub fix: Option<Template>,
    pub is_safe: bool,
}

impl Rule {
    /// Reports the matches that start at any of `candidates`, which are in source order.
    pub fn report(&self, candidates: &[Node], out: &mut Findings) {
        let mut matcher = Matcher::new(&self.query);
        let matches: Vec<_> =
            candidates.iter().filter_map(|&node| matcher.match_at(node)).collect();
        match &self.fix {
            Some(template) => self.report_with_fixes(&matches, template, out),
            None => self.report_without_fixes(&matches, out),
        }
    }

    fn report_without_fixes(&self, matches: &[Match], out: &mut Findings) {
        // Several matches may point at the same code, as with the name of the function around them.
        let mut reported = FxHashSet::default();
        for found in matches {
            let place = self.place(found);
            let message = self.message.fill(found);
            if self.at.is_none() || reported.insert((place.clone(), message.clone())) {
                out.report(place, message);
            }
        }
    }

    fn report_with_fixes(&self, matches: &[Match], template: &Template, out: &mut Findings) {
        let Some(first) = matches.first() else { return };
        let parsed = template.parse(first.first.file());
        let mut enclosing_ends = Vec::new();
        for (nth, found) in matches.iter().enumerate() {
            while enclosing_ends.last().is_some_and(|&end| end <= found.start()) {
                enclosing_ends.pop();
            }
            let next = matches.get(nth + 1).map(|next| next.first);
            let nesting = Nesting {
                depth: enclosing_ends.len(),
                inner: next.filter(|&next| found.contains(next)),
            };
            let fix = match &parsed {
                Some(parsed) => template.fix(parsed, found, nesting),
                None => Err(Withheld::DoesNotFit),
            };
            enclosing_ends.push(found.end());

            let finding = out.report(self.place(found), self.message.fill(found));
            match fix {
                Ok(fix) if self.is_safe && found.is_sure() => finding.safe_fix(fix),
                Ok(fix) => finding.unsafe_fix(fix),
                Err(reason) => finding.withhold_fix(reason.to_string()),
            }
        }
    }

    fn place(&self, found: &Match) -> Range<usize> {
        let capture = self.at.and_then(|variable| found.capture(variable));
        capture.and_then(Capture::range).unwrap_or(found.range())
    }
}
