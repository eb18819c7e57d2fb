//! The `singleton-rule` rule.

use crate::colons::{self, Colons};
use prose_plugin_api::prelude::*;

rule! {
    /// Removes the padding before a `:` that lines up with nothing.
    ///
    /// It covers dicts, class fields, parameters, a docstring's `Args:` section, and a `match` that
    /// has one `case`.
    pub struct SingletonRule;
}

impl Rule for SingletonRule {
    const INFO: Info = Info::format("singleton-rule", Stage::Spacing)
        .valid(&["point = {\n    'x'     : 1,\n    'depth' : 2\n}", "rest = items[start + 1 :]"])
        .fixed(&[
            ("point = {'x'  : 1}", "point = {'x': 1}"),
            ("def run(job : Job, retries : int): ...", "def run(job: Job, retries: int): ..."),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let only_cases = file.nodes::<Match>().filter(|statement| statement.cases().count() == 1);
        let case_rows = only_cases.flat_map(Match::cases).filter_map(colons::case_colon);
        for row in Colons::of(file).padded_alone.iter().cloned().chain(case_rows) {
            if let Some(fix) = row.pad(file, 0) {
                out.report(row, "remove the padding before this lone `:`").safe_fix(fix);
            }
        }
    }
}
