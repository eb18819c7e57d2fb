//! The `multi-line-docstrings` rule.

use crate::docstring::{Docstring, docstrings};
use prose_plugin_api::prelude::*;

rule! {
    /// Puts the opening and closing quotes of a docstring of several lines on their own lines.
    ///
    /// The first line of text then lines up with the rest.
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
            let text_before_closing = !last.trim().is_empty() && !docstring.would_escape(last);
            let text_after_opening = first_line_can_move(file, docstring);
            if !text_after_opening && !text_before_closing {
                continue;
            }
            let line_break = format!("\n{}", docstring.indent(file));
            let mut fix = Fix::new();
            if text_after_opening {
                fix = fix.insert(docstring.inside.start, &line_break);
            }
            if text_before_closing {
                fix = fix.insert(docstring.inside.end, &line_break);
            }
            out.report(docstring, "put the docstring's quotes on their own lines").safe_fix(fix);
        }
    }
}

/// Whether text follows the opening quotes, and can move down a line.
fn first_line_can_move(file: &File, docstring: &Docstring) -> bool {
    let first = docstring.first_line(file).trim();
    // A doctest's output must keep its column relative to the prompt.
    let is_doctest = first.starts_with(">>>") && !docstring.indent(file).is_empty();
    !first.is_empty() && first != "\\" && !is_doctest
}
