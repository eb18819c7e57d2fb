//! The `align-equals` rule.

use crate::alignment::{Aligner, MAX_SHIFT, Policy, Row, parameter_groups, statement_groups};
use crate::spacing::BREAKS;
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;

rule! {
    /// Lines up `=` over adjacent assignments and annotated parameter defaults.
    ///
    /// `a += 1` and `a: int = 1` count, and `a = b = 1` does not. A blank line or any other
    /// statement ends a group, and an assignment of several lines is the last of its group.
    pub struct AlignEquals {
        /// The most padding that one line may get, in spaces.
        max_shift: NonZeroUsize = MAX_SHIFT,
        /// What to do with a group that needs more: "split" it into smaller groups, "drop" its
        /// widest lines from it, or "skip" it.
        max_shift_policy: Policy,
    }
}

const MESSAGE: &str = "line up this `=` with its neighbours";

impl Rule for AlignEquals {
    const INFO: Info = Info::format("align-equals", Stage::Spacing)
        .valid(&["x = 1\n\ndepth = 2", "run(\n    job=job,\n    retries=3\n)"])
        .fixed(&[
            ("x = 1\ndepth += 2\nid: int = 3", "x       = 1\ndepth  += 2\nid: int = 3"),
            (
                "def run(\n    job: str = '',\n    retries: int = 3\n): ...",
                "def run(\n    job: str     = '',\n    retries: int = 3\n): ...",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let aligner = Aligner::spaced(self.max_shift, self.max_shift_policy);
        let kinds = [Kind::Assign, Kind::AugAssign, Kind::AnnAssign];
        let mut assignments: Vec<_> = kinds.iter().flat_map(|&kind| file.nodes_of(kind)).collect();
        assignments.sort_by_key(|node| node.node_id());
        statement_groups(file, assignments.into_iter(), assignment_row, |group| match group {
            [row] if file.slice(&row.gap) == " " => {}
            [_] => aligner.align(file, group, "put one space before this `=`", out),
            _ => aligner.align(file, group, MESSAGE, out),
        });
        for function in file.nodes::<FunctionDef>().filter(|one| one.args().is_multiline()) {
            parameter_groups(function, default_row, |group| {
                if group.len() > 1 {
                    aligner.align(file, group, MESSAGE, out);
                }
            });
        }
    }
}

/// The row of an assignment that has one target and a value.
fn assignment_row(statement: Node) -> Option<Row> {
    let mut children = statement.children();
    let target = children.next()?;
    let left = if statement.is::<AnnAssign>() { children.next()? } else { target };
    let right = children.next()?;
    if right.field() != Field::Value {
        return None;
    }
    operator_row(statement, left)
}

/// The row of a parameter that has an annotation and a default.
fn default_row(parameter: Arg) -> Option<Row> {
    parameter.default()?;
    operator_row(*parameter, parameter.annotation()?)
}

/// The row of the operator after `left`, if it stands on the first line of `whole`.
fn operator_row(whole: Node, left: Node) -> Option<Row> {
    let file = whole.file();
    // Only closing parentheses, blanks and the operator's own signs can come before its `=`.
    let rest = file.text()[left.end()..].trim_start_matches([' ', '\t', '\x0c', ')']);
    let start = file.text().len() - rest.len();
    let signs = rest.bytes().take_while(|byte| b"+-*/%@&|^<>".contains(byte)).count();
    let is_on_line =
        rest[signs..].starts_with('=') && !file.slice(whole.start()..start).contains(BREAKS);
    if !is_on_line {
        return None;
    }
    Row::new(file, start..start + signs + 1).map(Row::by_its_end)
}
