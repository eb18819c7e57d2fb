//! The `multi-line-docstrings` rule.

use crate::docstring::{Docstring, docstrings};
use prose_plugin_api::prelude::*;

rule! {
    /// Puts the opening and closing quotes of a docstring of several lines on their own lines.
    ///
    /// Its text then starts in the column where it goes on.
    pub struct MultiLineDocstrings;
}

impl Rule for MultiLineDocstrings {
    const INFO: Info = Info::format("multi-line-docstrings", Stage::Layout)
        .valid(&["def run():\n    '''\n    Runs the job.\n    '''"])
        .fixed(&[(
            "def run():\n    '''Runs the job.\n\n    It may fail.'''",
            "def run():\n    '''\n    Runs the job.\n\n    It may fail.\n    '''",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for docstring in docstrings(file).iter().filter(|one| one.is_multiline) {
            let last = docstring.last_line(file);
            let closes = !last.trim().is_empty() && !docstring.would_escape(last);
            let ends =
                [(opens(file, docstring), docstring.inside.start), (closes, docstring.inside.end)];
            if ends.iter().any(|&(moves, _)| moves) {
                let line_break = format!("\n{}", docstring.indent(file));
                let offsets =
                    ends.into_iter().filter_map(|(moves, offset)| moves.then_some(offset));
                out.report(docstring, "put the docstring's quotes on their own lines").safe_fix(
                    offsets.fold(Fix::new(), |fix, offset| fix.insert(offset, &line_break)),
                );
            }
        }
    }
}

/// Whether text follows the opening quotes, and can move down a line.
fn opens(file: &File, docstring: &Docstring) -> bool {
    let first = docstring.first_line(file).trim();
    // A doctest's output must keep its column relative to the prompt.
    let is_doctest = first.starts_with(">>>") && !docstring.indent(file).is_empty();
    !first.is_empty() && first != "\\" && !is_doctest
}
