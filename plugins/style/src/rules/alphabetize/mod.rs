//! The `alphabetize` rule.

mod expressions;
mod reorder;
mod statements;

use prose_plugin_api::prelude::*;

rule! {
    /// Sorts imports, definitions, fields, parameters, keyword arguments, dict keys and the like.
    ///
    /// Every reader then finds a name in the same place. Each sort of statement is sorted among the
    /// places that its sort already takes. Methods go dunders, properties, private, public; fields and
    /// parameters go required, then optional. `# prose: keep` after a dict's `{` keeps its order.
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

/// Whether a decorator takes positional arguments, as `parametrize("a, b", …)` does, which may tie
/// them to an order.
fn is_bound_by_position(function: Node) -> bool {
    let binds = |decorator: Node| decorator.is::<Call>() && decorator.child(Field::Args).is_some();
    function.children_in(Field::DecoratorList).any(binds)
}
