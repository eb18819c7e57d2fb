//! Makes any text fit to be a directive's reason.

use super::grammar::trim_reason;
use super::pragma::starts_pragma;

/// `text` on one line, and with nothing in it that a tool would take for a pragma. Returns nothing
/// if no words are left.
pub fn as_reason(text: &str) -> Option<String> {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");

    // From the end, since removing one `#` can bring another next to the pragma.
    let mut reason = String::new();
    for character in line.chars().rev() {
        let opens_pragma = starts_pragma(&reason) || reason.to_lowercase().starts_with(" noqa");
        match character {
            '#' if opens_pragma => reason = reason.trim_start().to_owned(),
            ';' if opens_pragma => reason.insert(0, ','),
            _ => reason.insert(0, character),
        }
    }
    let reason = trim_reason(&reason);
    (!reason.is_empty()).then(|| reason.to_owned())
}

/// `reason` for one of a file's first two lines, where Python would read `coding: x` in it as the
/// file's encoding.
pub(super) fn without_coding(reason: &str) -> String {
    reason.replace("coding:", "coding :").replace("coding=", "coding =")
}
