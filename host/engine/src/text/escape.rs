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
        let text = self.0;
        if is_plain(text) {
            return f.write_str(text);
        }
        let mut written = 0;
        for (offset, character) in text.char_indices() {
            if character != '\t' && is_active(character) {
                write!(f, "{}{}", &text[written..offset], character.escape_default())?;
                written = offset + character.len_utf8();
            }
        }
        f.write_str(&text[written..])
    }
}

/// Whether `text` is all printable ASCII, as most is.
pub fn is_plain(text: &str) -> bool {
    // Unlike `all`, this has no early exit, so the compiler checks many bytes at once.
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
