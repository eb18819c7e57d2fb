//! The `no-step-narration` rule.

use crate::spacing::starts_line;
use prose_plugin_api::prelude::*;

rule! {
    /// Flags comments that number the steps of the code.
    ///
    /// A step such as `# 1. Load the rows` often reads better as a function, `load_rows()`. A comment
    /// at the end of a line of code is not flagged.
    pub struct NoStepNarration;
}

impl Rule for NoStepNarration {
    const INFO: Info = Info::lint("no-step-narration")
        .valid(&["# 1.5 seconds is enough.\nwait()", "load()  # 1. the slow part"])
        .invalid(&["# 1. Load the rows.\nload()", "# Step 2: save them.\nsave()"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for comment in file.comments() {
            if is_step(comment.text()[1..].trim()) && starts_line(file, comment.start()) {
                out.report(comment, "make this step a function with a name");
            }
        }
    }
}

/// Whether `text` starts as `1. a`, `Step 1. a` or `Step 1: a`.
fn is_step(text: &str) -> bool {
    let after_word = text.strip_prefix("Step ").or_else(|| text.strip_prefix("step "));
    let number = after_word.map_or(text, str::trim_start);
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let marks: &[char] = if after_word.is_some() { &['.', ':'] } else { &['.'] };
    rest.len() < number.len()
        && rest.strip_prefix(marks).is_some_and(|rest| rest.starts_with(char::is_whitespace))
}
