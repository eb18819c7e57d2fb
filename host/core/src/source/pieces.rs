//! Guesses where a module can be cut between two top-level statements.
//!
//! A guess goes by the look of a line, so it may fall inside a string or brackets. The piece before
//! it then has a syntax error, and the caller tries a longer one.

/// A line that starts with one of these belongs to the statement before it.
const CLAUSES: [&str; 4] = ["elif", "else", "except", "finally"];

/// A cut after a blank line is seldom wrong. Other lines are passed over for this many bytes.
const SEARCH_FOR_BLANK_LINE: usize = 16 << 10;

/// The start of the first line after `offset` that seems to begin a top-level statement, or else the
/// end of the text.
pub(super) fn next_cut(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let Some(rest) = bytes.get(offset..) else { return text.len() };
    let mut first_candidate = None;
    for line_break in memchr::memchr_iter(b'\n', rest) {
        let line_start = offset + line_break + 1;
        if !may_start_statement(&bytes[line_start..]) {
            continue;
        }
        if ends_in_blank_line(&bytes[..line_start]) {
            return line_start;
        }
        let first = *first_candidate.get_or_insert(line_start);
        if line_start - first > SEARCH_FOR_BLANK_LINE {
            return line_start;
        }
    }
    text.len()
}

fn may_start_statement(line: &[u8]) -> bool {
    match line.first() {
        Some(b'e' | b'f') => !CLAUSES.iter().any(|clause| line.starts_with(clause.as_bytes())),
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'@') => true,
        _ => false,
    }
}

fn ends_in_blank_line(text: &[u8]) -> bool {
    text.ends_with(b"\n\n") || text.ends_with(b"\n\r\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rest_after_cut(text: &str) -> &str {
        &text[next_cut(text, 0)..]
    }

    #[test]
    fn a_cut_is_before_a_statement_and_not_a_clause_or_a_decorated_definition() {
        assert_eq!(rest_after_cut("if a:\n    b\n\nelse:\n\n    c\n\nd\n"), "d\n");
        assert_eq!(rest_after_cut("@a\r\ndef f(): ...\r\n\r\n@b\r\n"), "@b\r\n");
        assert_eq!(rest_after_cut("a\n\n# b\n"), "");
    }

    #[test]
    fn code_without_blank_lines_is_cut_too() {
        let text = "a = 1\n".repeat(SEARCH_FOR_BLANK_LINE);
        assert!(next_cut(&text, 0) < 2 * SEARCH_FOR_BLANK_LINE);
    }
}
