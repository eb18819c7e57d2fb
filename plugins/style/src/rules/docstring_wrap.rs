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
    /// In a section such as `Args:`, long lines are broken and short ones are never joined;
    /// `docstring-structured-policy` says which length applies there. Doctests, code, lists, tables,
    /// headings, fields and indented text stay as they are, and no word is ever split. Only a
    /// docstring whose quotes are on their own lines is wrapped.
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
    /// Anything else, which is left as it is.
    Kept,
}

fn wrap_docstring(file: &File, docstring: &Docstring, out: &mut Findings) {
    let mut lines: Vec<_> = docstring.lines(file).skip(1).map(|(line, _)| line).collect();
    lines.pop(); // The line of the closing quotes.
    let roles = roles(file, docstring, &lines);

    let mut start = 0;
    while start < lines.len() {
        let end = start + run_length(&lines[start..], &roles[start..]);
        let run = &lines[start..end];
        match roles[start] {
            Role::Prose => wrap_paragraph(file, run, out),
            Role::Entry => wrap_entry(file, run[0], out),
            Role::Blank if start > 0 && end == lines.len() => remove_last_lines(run, out),
            Role::Blank => empty_blank_lines(run, out),
            Role::Kept => {}
        }
        start = end;
    }
}

/// How many lines, from the first, are dealt with together, as those of a paragraph are.
fn run_length(lines: &[Line], roles: &[Role]) -> usize {
    let alike = roles.iter().zip(lines).take_while(|&(&role, _)| role == roles[0]);
    match roles[0] {
        Role::Entry => 1,
        Role::Prose => alike.take_while(|(_, line)| line.indent() == lines[0].indent()).count(),
        Role::Blank | Role::Kept => alike.count(),
    }
}

fn wrap_paragraph(file: &File, lines: &[Line], out: &mut Findings) {
    let texts: Vec<_> = lines.iter().map(|line| line.text().trim_matches(BLANKS)).collect();
    let wrapped = wrap(&texts.join(" "), lines[0].indent(), file.settings().docstring_line_length);
    if wrapped.lines().eq(lines.iter().map(|line| line.text())) {
        return;
    }
    let range = lines[0].start()..lines[lines.len() - 1].end();
    out.report(&range, "wrap this paragraph").safe_fix(Fix::new().replace(range, wrapped));
}

fn wrap_entry(file: &File, line: Line, out: &mut Findings) {
    let settings = file.settings();
    let limit = match settings.docstring_structured_policy {
        StructuredPolicy::DocstringLineLength => settings.docstring_line_length,
        _ => settings.code_line_length,
    };
    if width(line.text()) <= limit {
        return;
    }
    let wrapped = wrap(line.text().trim_matches(BLANKS), line.indent(), limit);
    // Reported at its end, so that `align-colons` pads the line before it is broken.
    out.report(line.end()..line.end(), "wrap this line")
        .safe_fix(Fix::new().replace(line, wrapped));
}

fn remove_last_lines(lines: &[Line], out: &mut Findings) {
    let start = lines[0].start();
    let last = lines[lines.len() - 1];
    out.report(start..last.end(), "remove the blank lines that end the docstring")
        .safe_fix(Fix::new().delete(start..last.full_range().end));
}

fn empty_blank_lines(lines: &[Line], out: &mut Findings) {
    for line in lines {
        if !line.text().is_empty() {
            out.report(line, "empty this blank line").safe_fix(Fix::new().delete(line));
        }
    }
}

/// The role of each of `lines`.
fn roles(file: &File, docstring: &Docstring, lines: &[Line]) -> Vec<Role> {
    let mut margin = width(docstring.indent(file));
    let mut verbatim = Verbatim::default();
    let mut section = None;
    let mut in_listing = false;
    let mut in_markup = false;
    let mut roles = Vec::with_capacity(lines.len());
    for (nth, line) in lines.iter().enumerate() {
        let text = line.text().trim_matches(BLANKS);
        let depth = width(line.indent());
        let is_code = verbatim.next_line_is_code(text);
        if text.is_empty() {
            section = None;
            in_markup = false;
            roles.push(if verbatim.is_fenced() { Role::Kept } else { Role::Blank });
            continue;
        }
        // Once the text stands left of the quotes, what stands under them is indented.
        if !is_code {
            margin = margin.min(depth);
        }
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
    let mut words = Vec::new();
    let mut start = 0;
    for (space, _) in text.match_indices(' ') {
        let rest = &text[space + 1..];
        if !rest.starts_with(' ') && !must_not_start_a_line(rest) {
            words.push(Word::from(&text[start..=space]));
            start = space + 1;
        }
    }
    words.push(Word::from(&text[start..]));
    Box::new(words.into_iter())
}
