//! Tells the prose of a docstring from the parts whose line breaks mean something.

const SECTIONS: [&str; 8] =
    ["Args:", "Attributes:", "Examples:", "Note:", "Raises:", "Returns:", "Warning:", "Yields:"];

/// Follows a docstring line by line, through its doctests and blocks of code.
#[derive(Default)]
pub struct Verbatim {
    /// In a doctest or the like, which a blank line ends.
    in_session: bool,
    /// The character of the open fence, and how many of it.
    fence: Option<(char, usize)>,
    /// The last line was not blank.
    after_text: bool,
    /// The last text ended in `::`, so what follows is literal, and need not be indented if it is quoted.
    after_colons: bool,
}

impl Verbatim {
    /// Takes the next line, and says whether it is part of a doctest or of a block of code.
    pub fn next_line_is_code(&mut self, line: &str) -> bool {
        let text = line.trim();
        let after_text = self.after_text;
        self.after_text = !text.is_empty();
        if let Some((mark, length)) = self.fence {
            if text.len() >= length && text.chars().all(|c| c == mark) {
                self.fence = None;
            }
            return true;
        }
        if text.is_empty() {
            self.in_session = false;
            return false;
        }
        let is_quoted = self.after_colons
            && !after_text
            && text.starts_with(|c: char| c.is_ascii_punctuation() && !"`~".contains(c));
        self.after_colons = text.ends_with("::");
        if self.in_session || is_quoted || starts_a_session(text) {
            self.in_session = true;
            return true;
        }
        self.fence = opened_fence(text, after_text);
        self.fence.is_some()
    }

    /// Whether the last line was inside a fenced block, or opened one.
    pub fn is_fenced(&self) -> bool {
        self.fence.is_some()
    }
}

/// Whether `text` starts with the prompt of Python or IPython.
fn starts_a_session(text: &str) -> bool {
    let numbered = text.strip_prefix("In [").or(text.strip_prefix("Out["));
    let after_number = numbered.map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    text.starts_with(">>>") || after_number.is_some_and(|rest| rest.starts_with("]:"))
}

/// The character and the length of the fence that `text` opens, also as an item of a list.
fn opened_fence(text: &str, after_text: bool) -> Option<(char, usize)> {
    let item = text.split_once(' ').filter(|_| is_list_item(text));
    let text = item.map_or(text, |(_, rest)| rest.trim_start());
    let mark = text.chars().next().filter(|mark| "`~".contains(*mark))?;
    let rest = text.trim_start_matches(mark);
    let length = text.len() - rest.len();
    // Tildes under text underline a heading, and a second fence closes a span.
    let is_underline = mark == '~' && after_text && rest.is_empty() && item.is_none();
    (length >= 3 && !is_underline && !rest.contains(&text[..3])).then_some((mark, length))
}

/// The heading that unindented `text` starts with, as in `Args:` or `Note: it may fail`.
pub fn section_heading(text: &str) -> Option<&'static str> {
    SECTIONS.into_iter().find(|heading| text.starts_with(heading))
}

/// Whether unindented `text` starts an item of a list: `- a` or `1. a`.
pub fn is_list_item(text: &str) -> bool {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    match after_digits.as_bytes() {
        [b'.', b' ', ..] => after_digits.len() < text.len(),
        [b'-' | b'*' | b'+', b' ', ..] => after_digits.len() == text.len(),
        _ => false,
    }
}

/// Whether unindented `text` underlines a heading or rules a table.
pub fn is_underline(text: &str) -> bool {
    text.len() >= 3 && text.bytes().all(|byte| b"=-~^*#+_|: ".contains(&byte))
}

/// Whether unindented `text` is markup that must start a line.
///
/// That is a field, a directive, a heading, a quotation, a row of a table, a formula or a command.
pub fn is_markup(text: &str) -> bool {
    let word = text.split(' ').next().unwrap_or_default();
    match text.as_bytes() {
        // A role, as in :class:`Name`, is prose.
        [b':', next, ..] => next.is_ascii_alphabetic() && !word.contains('`'),
        [b'@', ..] => text.split(' ').take(2).any(|word| word.ends_with(':')),
        [b'|', ..] => word == "|" || text.ends_with('|'),
        [b'#', ..] => word.bytes().all(|byte| byte == b'#'),
        [b'.' | b'>' | b'$', ..] => matches!(word, ".." | ">" | "$" | "$$"),
        _ => false,
    }
}

/// Whether a line that started with `text` would be read as anything but prose, or would open with
/// punctuation that belongs to the line above.
pub fn must_not_start_a_line(text: &str) -> bool {
    if text.starts_with(char::is_alphabetic) {
        return section_heading(text).is_some() || starts_a_session(text);
    }
    let word = text.split(' ').next().unwrap_or_default();
    text.starts_with([',', '.', ':', ';', '!', '?', ')', ']', '}', '/'])
        || matches!(word, "-" | "*" | "+")
        || is_list_item(text)
        || is_markup(text)
        || is_underline(word)
        || [">>>", "```", "~~~"].iter().any(|start| text.starts_with(start))
}
