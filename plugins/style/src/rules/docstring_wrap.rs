//! The `docstring-wrap` rule.

use crate::docstring::{Docstring, docstrings};
use crate::markup::{
    Verbatim, is_list_item, is_markup, is_underline, must_not_start_a_line, section_heading,
};
use crate::spacing::{BLANKS, width};
use prose_plugin_api::StructuredPolicy;
use prose_plugin_api::prelude::*;
use textwrap::core::Word;
use textwrap::{Options, WordSeparator, WordSplitter};

rule! {
    /// Wraps the prose of docstrings to `docstring-line-length`.
    ///
    /// A line of a section such as `Args:` is broken only if it is too long, by the width that
    /// `docstring-structured-policy` names. Doctests, code, lists, tables, headings, fields and
    /// indented text stay as they are, and no word is ever split. A docstring is wrapped once its
    /// quotes stand on their own lines.
    pub struct DocstringWrap;
}

/// Underlined headings over one entry to a line, as NumPy writes them.
const LISTINGS: [&str; 11] = [
    "Attributes",
    "Methods",
    "Other Parameters",
    "Parameters",
    "Raises",
    "Receives",
    "References",
    "Returns",
    "See Also",
    "Warns",
    "Yields",
];

impl Rule for DocstringWrap {
    const INFO: Info = Info::format("docstring-wrap", Stage::Spacing)
        .example_config("docstring-line-length = 30")
        .valid(&[
            "'''\n>>> sorted(['pear', 'apple', 'fig'])\n['apple', 'fig', 'pear']\n'''",
            "'''\nUsage\n-----\n\n:param job: what to run\n:param retries: how often\n'''",
        ])
        .fixed(&[(
            "'''\nRuns the job, and tries again if it\nfails.\n'''",
            "'''\nRuns the job, and tries again\nif it fails.\n'''",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for docstring in docstrings(file).iter().filter(|one| one.is_multiline) {
            if docstring.first_line(file).is_empty() && docstring.last_line(file).trim().is_empty()
            {
                wrap_docstring(file, docstring, out);
            }
        }
    }
}

/// What a line of a docstring is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Blank,
    /// Part of a paragraph.
    Prose,
    /// A line of a section, which is broken but never joined.
    Entry,
    Kept,
}

fn wrap_docstring(file: &File, docstring: &Docstring, out: &mut Findings) {
    let settings = file.settings();
    let entry_width = match settings.docstring_structured_policy {
        StructuredPolicy::DocstringLineLength => settings.docstring_line_length,
        _ => settings.code_line_length,
    };
    let mut lines: Vec<_> = docstring.lines(file).skip(1).map(|(line, _)| line).collect();
    lines.pop();
    let lines: Vec<_> = lines.iter().copied().zip(roles(file, docstring, &lines)).collect();
    let go_together = |(a, role): &(Line, Role), (b, next): &(Line, Role)| match role {
        Role::Entry => false,
        Role::Prose => role == next && a.indent() == b.indent(),
        Role::Blank | Role::Kept => role == next,
    };
    for run in lines.chunk_by(go_together) {
        let ((first, role), (last, _)) = (run[0], run[run.len() - 1]);
        let range = first.start()..last.end();
        match role {
            Role::Prose => {
                let words: Vec<_> =
                    run.iter().map(|(line, _)| line.text().trim_matches(BLANKS)).collect();
                let wrapped =
                    wrap(&words.join(" "), first.indent(), settings.docstring_line_length);
                if !wrapped.lines().eq(run.iter().map(|(line, _)| line.text())) {
                    out.report(&range, "wrap this paragraph")
                        .safe_fix(Fix::new().replace(range, wrapped));
                }
            }
            Role::Entry if width(first.text()) > entry_width => {
                let wrapped = wrap(first.text().trim_matches(BLANKS), first.indent(), entry_width);
                // Reported at its end, so that `align-colons` pads the line before it is broken.
                out.report(range.end..range.end, "wrap this line")
                    .safe_fix(Fix::new().replace(range, wrapped));
            }
            Role::Blank if run.len() < lines.len() && last == lines[lines.len() - 1].0 => {
                out.report(&range, "remove the blank lines that end the docstring")
                    .safe_fix(Fix::new().delete(range.start..last.full_range().end));
            }
            Role::Blank => {
                for (line, _) in run.iter().filter(|(line, _)| !line.text().is_empty()) {
                    out.report(line, "empty this blank line").safe_fix(Fix::new().delete(line));
                }
            }
            Role::Entry | Role::Kept => {}
        }
    }
}

fn roles(file: &File, docstring: &Docstring, lines: &[Line]) -> Vec<Role> {
    let mut margin = width(docstring.indent(file));
    let mut verbatim = Verbatim::default();
    let (mut section, mut in_listing, mut in_markup) = (None, false, false);
    let mut roles = Vec::with_capacity(lines.len());
    for (nth, line) in lines.iter().enumerate() {
        let (text, depth) = (line.text().trim_matches(BLANKS), width(line.indent()));
        let is_code = verbatim.holds(text);
        if text.is_empty() {
            (section, in_markup) = (None, false);
            roles.push(if verbatim.is_fenced() { Role::Kept } else { Role::Blank });
            continue;
        }
        // Once the text stands left of the quotes, what stands under them is indented.
        margin = if is_code { margin } else { margin.min(depth) };
        let below = lines.get(nth + 1).map_or("", |next| next.text().trim_matches(BLANKS));
        let is_heading = !is_code && is_underline(below);
        if is_heading {
            in_listing = LISTINGS.iter().any(|name| name.eq_ignore_ascii_case(text));
        }
        // Markup may run on over the lines below it.
        let has_columns = depth <= margin && text.contains("   ");
        in_markup |= is_markup(text) || has_columns;
        if depth <= margin {
            section = section_heading(text).filter(|_| !is_code);
        }
        // An escape may stand for a line break, or hold a space that must not become one.
        let has_escape = !docstring.is_raw && text.contains('\\');
        let is_continued = nth > 0 && docstring.would_escape(lines[nth - 1].text());
        let is_kept =
            is_code || is_heading || in_listing || in_markup || has_escape || is_continued;
        roles.push(match section {
            _ if is_kept || is_underline(text) || is_list_item(text) => Role::Kept,
            Some(heading) if heading != "Examples:" && depth == margin + 4 => Role::Entry,
            None if depth <= margin => Role::Prose,
            _ => Role::Kept,
        });
    }
    roles
}

/// Breaks `text` at spaces into lines of even length.
fn wrap(text: &str, indent: &str, limit: usize) -> String {
    let room = limit.saturating_sub(width(indent));
    if width(text) <= room {
        return format!("{indent}{text}");
    }
    let options = Options::new(room)
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation)
        .word_separator(WordSeparator::Custom(words));
    let lines = textwrap::wrap(text, options);
    lines.iter().map(|line| format!("{indent}{line}")).collect::<Vec<_>>().join("\n")
}

/// The pieces that may start a line, each with the spaces after it.
fn words(text: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let after_spaces = text.match_indices(' ').map(|(space, _)| space + 1);
    let may_start =
        |&at: &usize| !text[at..].starts_with(' ') && !must_not_start_a_line(&text[at..]);
    let mut start = 0;
    let ends = after_spaces.filter(may_start).chain([text.len()]);
    Box::new(ends.map(move |end| Word::from(&text[std::mem::replace(&mut start, end)..end])))
}
