//! The `align-colons` rule.

use crate::alignment::{Aligner, MAX_SHIFT, Policy};
use crate::colons::Colons;
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;

rule! {
    /// Lines up `:` in dicts, class fields, parameters and a docstring's `Args:` section.
    ///
    /// Keys and values then read as two columns. A blank line ends a group of entries
    /// or fields, and a parameter with no annotation ends a group of parameters.
    pub struct AlignColons {
        /// The most padding that one line may get, in spaces.
        max_shift: NonZeroUsize = MAX_SHIFT,
        /// What to do with a group that needs more: "split" it into smaller groups, "drop" its
        /// widest lines from it, or "skip" it.
        max_shift_policy: Policy,
    }
}

impl Rule for AlignColons {
    const INFO: Info = Info::format("align-colons", Stage::Spacing)
        .valid(&["point = {'x': 1, 'depth': 2}", "class Job:\n    id: int\n\n    title: str"])
        .fixed(&[
            (
                "point = {\n    'x': 1,\n    'depth': 2\n}",
                "point = {\n    'x'     : 1,\n    'depth' : 2\n}",
            ),
            (
                "class Job:\n    id: int\n    title: str",
                "class Job:\n    id    : int\n    title : str",
            ),
            (
                "def run(\n    job: Job,\n    retries: int\n): ...",
                "def run(\n    job     : Job,\n    retries : int\n): ...",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let aligner = Aligner::colons(self.max_shift, self.max_shift_policy);
        for group in &Colons::of(file).groups {
            aligner.align(file, group, "line up this `:` with its neighbours", out);
        }
    }
}
