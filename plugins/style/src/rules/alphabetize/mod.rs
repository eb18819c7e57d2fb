//! The `alphabetize` rule.

mod expressions;
mod reorder;
mod statements;

use prose_plugin_api::prelude::*;

rule! {
    /// Sorts imports, definitions, fields, parameters, keyword arguments, dict keys and the like.
    ///
    /// Classes trade places only with classes, functions with functions, and so on. Methods go in the
    /// order dunders, properties, private, public. Required fields and parameters go before optional
    /// ones. To keep a dict's order, write `# prose: keep` after its `{`.
    ///
    /// Order often matters in Python: a class may end up above its base, and callers pass arguments by
    /// position. So every fix is unsafe, and the rule is silent without `--unsafe-fixes`.
    pub struct Alphabetize;
}

impl Rule for Alphabetize {
    const INFO: Info = Info::format("alphabetize", Stage::Code)
        .valid(&["steps = ['wash', 'dry']", "def move(self, x, y, fast=False): ..."])
        .fixed(&[
            (
                "from sys import path, argv\nfrom os import sep",
                "from os import sep\nfrom sys import argv, path",
            ),
            ("run(job, retries=3, delay=1)", "run(job, delay=1, retries=3)"),
            (
                "class Job:\n    def run(self): ...\n    def __init__(self): ...",
                "class Job:\n    def __init__(self): ...\n    def run(self): ...",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        statements::check(file, out);
        expressions::check(file, out);
    }
}
