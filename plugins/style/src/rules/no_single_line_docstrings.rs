//! The `no-single-line-docstrings` rule.

use crate::docstring::docstrings;
use crate::spacing::BLANKS;
use prose_plugin_api::prelude::*;

rule! {
    /// Spreads a one-line docstring over three lines.
    ///
    /// All docstrings then have one shape, and adding a paragraph changes no other line. Only a
    /// triple-quoted docstring that starts its line is changed.
    pub struct NoSingleLineDocstrings;
}

impl Rule for NoSingleLineDocstrings {
    const INFO: Info = Info::format("no-single-line-docstrings", Stage::Layout)
        .valid(&["def run(): '''Runs the job.'''", "def run():\n    'Runs the job.'"])
        .fixed(&[(
            "def run():\n    '''Runs the job.'''",
            "def run():\n    '''\n    Runs the job.\n    '''",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for docstring in docstrings(file).iter().filter(|one| !one.is_multiline) {
            let text = docstring.body(file).trim_matches(BLANKS);
            if text.is_empty() || docstring.would_escape(text) {
                continue;
            }
            let indent = docstring.indent(file);
            out.report(docstring, "put the docstring's quotes on their own lines").safe_fix(
                Fix::new().replace(&docstring.inside, format!("\n{indent}{text}\n{indent}")),
            );
        }
    }
}
