//! Tells the prose of a docstring from the parts whose line breaks mean something.

const SECTIONS: [&str; 8] =
    ["Args:", "Attributes:", "Examples:", "Note:", "Raises:", "Returns:", "Warning:", "Yields:"];

/// Follows a docstring line by line, through its doctests and fenced code.
#[derive(Default)]
pub struct Verbatim {
    in_doctest: bool,
    fence: Option<&'static str>,
    after_text: bool,
}

impl Verbatim {
    /// Whether the next line is part of a doctest or of a fenced block.
    pub fn holds(&mut self, line: &str) -> bool {
        let text = line.trim_start();
        let after_text = std::mem::replace(&mut self.after_text, !text.is_empty());
        if let Some(fence) = self.fence {
            self.fence = self.fence.filter(|_| !text.starts_with(fence));
            return true;
        }
        self.in_doctest = text.starts_with(">>>") || (self.in_doctest && !text.is_empty());
        if !self.in_doctest {
            let opens = |fence: &&str| {
                let rest = text.trim_start_matches(&fence[..1]);
                // Tildes under text underline a heading, and a second fence closes a span.
                text.starts_with(fence)
                    && !rest.contains(fence)
                    && !(*fence == "~~~" && after_text && rest.is_empty())
            };
            self.fence = ["```", "~~~"].into_iter().find(opens);
        }
        self.in_doctest || self.fence.is_some()
    }

    /// Whether the last line was inside a fenced block, or opened one.
    pub fn is_fenced(&self) -> bool {
        self.fence.is_some()
    }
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
        return section_heading(text).is_some();
    }
    let word = text.split(' ').next().unwrap_or_default();
    text.starts_with([',', '.', ':', ';', '!', '?', ')', ']', '}', '/'])
        || matches!(word, "-" | "*" | "+")
        || is_list_item(text)
        || is_markup(text)
        || is_underline(word)
        || [">>>", "```", "~~~"].iter().any(|start| text.starts_with(start))
}
