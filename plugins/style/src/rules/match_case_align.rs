//! The `match-case-align` rule.

use crate::alignment::{Aligner, MAX_SHIFT, Policy, Row, has_human_comment};
use crate::colons;
use crate::spacing::{BREAKS, column, comments_in, width};
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;
use std::ops::Range;

rule! {
    /// Puts short `case` arms on one line, and lines up their colons.
    ///
    /// An arm is short if its body is one simple statement and the whole fits `code-line-length`. If it
    /// does not fit, its body moves to the next line. An arm that is not short ends a group.
    pub struct MatchCaseAlign {
        /// The most padding that one line may get, in spaces.
        max_shift: NonZeroUsize = MAX_SHIFT,
        /// What to do with a group that needs more: "split" it into smaller groups, "drop" its
        /// widest lines from it, or "skip" it.
        max_shift_policy: Policy,
    }
}

impl Rule for MatchCaseAlign {
    const INFO: Info = Info::format("match-case-align", Stage::Layout)
        .valid(&["match code:\n    case 404:\n        log(code)\n        retry()"])
        .fixed(&[(
            "match code:\n    case 404:\n        retry()\n    case _:\n        stop()",
            "match code:\n    case 404 : retry()\n    case _   : stop()",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for statement in file.nodes::<Match>() {
            let mut group = Vec::new();
            for case in statement.cases() {
                match Arm::new(case) {
                    // A comment for a tool keeps the arm as it is, but does not end the group.
                    Some(arm) if comments_in(file, arm.gap()).next().is_some() => {}
                    Some(arm) if arm.fits(file) => group.push(arm),
                    other => {
                        self.join(file, &group, out);
                        group.clear();
                        if let Some(long_arm) = other {
                            long_arm.move_body_down(statement, case, out);
                        }
                    }
                }
            }
            self.join(file, &group, out);
        }
    }
}

impl MatchCaseAlign {
    fn join(&self, file: &File, arms: &[Arm], out: &mut Findings) {
        let rows: Vec<_> = arms.iter().map(|arm| arm.colon.clone()).collect();
        let padding = Aligner::colons(self.max_shift, self.max_shift_policy).padding(file, &rows);
        for (arm, spaces) in arms.iter().zip(padding) {
            let pad = spaces.and_then(|spaces| arm.colon.pad(file, spaces));
            if pad.is_some() || file.slice(arm.gap()) != " " {
                out.report(&arm.colon, "put this arm on one line, in line with its neighbours")
                    .safe_fix(pad.unwrap_or_default().replace(arm.gap(), " "));
            }
        }
    }
}

/// An arm with a head of one line, a body of one simple statement, and no comment for people between them.
struct Arm<'a> {
    colon: Row,
    body: Node<'a>,
}

impl<'a> Arm<'a> {
    fn new(case: MatchCase<'a>) -> Option<Self> {
        let file = case.file();
        let body = case.body().next().filter(|body| body.next_sibling().is_none())?;
        let arm = Self { colon: colons::case_colon(case)?, body };
        let is_compound =
            body.children().any(|child| matches!(child.field(), Field::Body | Field::Cases));
        let is_plain = !is_compound
            && !body.is_multiline()
            && !file.slice(case.start()..arm.colon.end()).contains(BREAKS)
            && !has_human_comment(file, arm.gap());
        is_plain.then_some(arm)
    }

    /// What stands between the colon and the body.
    fn gap(&self) -> Range<usize> {
        self.colon.end()..self.body.start()
    }

    /// Padding is not counted, or lining an arm up could make it too long to be lined up.
    fn fits(&self, file: &File) -> bool {
        let length = column(file, self.colon.start()) + " : ".len() + width(self.body.text());
        length <= file.settings().code_line_length
    }

    fn move_body_down(&self, statement: Match, case: MatchCase, out: &mut Findings) {
        if case.line() == self.body.line() {
            let indent = case.line().indent();
            let step = indent.strip_prefix(statement.line().indent()).unwrap_or("    ");
            let fix = Fix::new()
                .replace(self.colon.start()..self.body.start(), format!(":\n{indent}{step}"));
            out.report(&self.colon, "put the body of this long arm on its own line").safe_fix(fix);
        }
    }
}
