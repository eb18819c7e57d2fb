//! Keeps text from sources, paths and plugins from acting on the terminal.

use std::fmt;

/// Whether a character could move the cursor, start a line, or reorder the text around it.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text with each such character, tabs aside, spelled as an escape.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        if !is_plain(rest) {
            while let Some((at, active)) =
                rest.char_indices().find(|&(_, c)| c != '\t' && is_active(c))
            {
                write!(f, "{}{}", &rest[..at], active.escape_default())?;
                rest = &rest[at + active.len_utf8()..];
            }
        }
        f.write_str(rest)
    }
}

/// Whether `text` is all printable ASCII, as most is.
pub fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_spelled_out_and_other_text_is_kept() {
        let shown = Escaped("é\t\x1b[2J\r\n\u{9b}\u{202e}").to_string();
        assert_eq!(shown, "é\t\\u{1b}[2J\\r\\n\\u{9b}\\u{202e}");
    }
}
