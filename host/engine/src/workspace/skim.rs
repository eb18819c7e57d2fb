//! Splits Python text into rough tokens, to read a few facts from it without parsing or running it.
//!
//! Any text will do: the start of a file, Python 2, or a line of a `.pth` file.

/// A piece of Python. Comments and white space are left out.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name, a keyword or a number.
    Word(&'a str),
    /// The value of a string or bytes literal.
    Text(String),
    Sign(char),
    /// A line end outside brackets, or a `;`.
    End,
}

/// The tokens of `text`.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut open_brackets = 0_usize;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word_length = rest.find(|c: char| !is_word_character(c)).unwrap_or(rest.len());
        let (word, after_word) = rest.split_at(word_length);
        if after_word.starts_with(['"', '\'']) && is_string_prefix(word) {
            let (body, after) = split_string(after_word);
            let is_raw = word.contains(['r', 'R']);
            tokens.push(Token::Text(if is_raw { body.to_owned() } else { unescape(body) }));
            rest = after;
            continue;
        }
        if !word.is_empty() {
            tokens.push(Token::Word(word));
            rest = after_word;
            continue;
        }
        rest = &rest[first.len_utf8()..];
        match first {
            '#' => rest = rest.trim_start_matches(|c| c != '\n' && c != '\r'),
            '\\' => rest = rest.trim_start_matches(['\r', '\n']),
            '\n' | '\r' | ';' if open_brackets == 0 => tokens.push(Token::End),
            '(' | '[' | '{' => {
                open_brackets += 1;
                tokens.push(Token::Sign(first));
            }
            ')' | ']' | '}' => {
                open_brackets = open_brackets.saturating_sub(1);
                tokens.push(Token::Sign(first));
            }
            _ if first.is_whitespace() => {}
            _ => tokens.push(Token::Sign(first)),
        }
    }
    tokens
}

/// What stands inside the bracket that `tokens` starts with. It is empty if they start otherwise.
pub(super) fn bracketed<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    if !matches!(tokens.first(), Some(Token::Sign('(' | '[' | '{'))) {
        return &[];
    }
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::Sign('(' | '[' | '{') => depth += 1,
            Token::Sign(')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return &tokens[1..index];
        }
    }
    &tokens[1..]
}

/// The arguments of each call of a function or method called `name`.
pub(super) fn calls<'t, 'a>(tokens: &'t [Token<'a>], name: &str) -> Vec<&'t [Token<'a>]> {
    let mut calls = Vec::new();
    let mut rest = tokens;
    while let [first, after @ ..] = rest {
        rest = after;
        if *first == Token::Word(name) && after.first() == Some(&Token::Sign('(')) {
            let arguments = bracketed(after);
            calls.push(arguments);
            rest = &after[arguments.len()..];
        }
    }
    calls
}

/// The entries of a dictionary whose key and value are plain strings, given what is in its braces.
pub(super) fn string_pairs(entries: &[Token]) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    for entry in entries.split(|token| *token == Token::Sign(',')) {
        if let [Token::Text(key), Token::Sign(':'), Token::Text(value)] = entry {
            pairs.push((key.clone(), value.clone()));
        }
    }
    pairs
}

fn is_word_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

fn is_string_prefix(word: &str) -> bool {
    word.len() <= 2 && word.chars().all(|letter| "bfrtuBFRTU".contains(letter))
}

/// The body of the literal that `text` starts with, and the text after that literal.
fn split_string(text: &str) -> (&str, &str) {
    let is_triple = text.starts_with("\"\"\"") || text.starts_with("'''");
    let (quote, rest) = text.split_at(if is_triple { 3 } else { 1 });
    let bytes = rest.as_bytes();
    let mut index = 0;
    while index < bytes.len() {
        if bytes[index] == quote.as_bytes()[0] && rest[index..].starts_with(quote) {
            return (&rest[..index], &rest[index + quote.len()..]);
        }
        match bytes[index] {
            b'\n' if !is_triple => return rest.split_at(index),
            b'\\' => index += 2,
            _ => index += 1,
        }
    }
    (rest, "")
}

/// Undoes the escapes that tools use when they write a path as a literal.
fn unescape(body: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.as_bytes());
        if let Some(byte) = hexadecimal_escape(escape) {
            bytes.push(byte);
            rest = &escape[3..];
        } else if escape.starts_with(['\\', '"', '\'']) {
            bytes.push(escape.as_bytes()[0]);
            rest = &escape[1..];
        } else {
            bytes.push(b'\\');
            rest = escape;
        }
    }
    bytes.extend(rest.as_bytes());
    String::from_utf8_lossy(&bytes).into_owned()
}

fn hexadecimal_escape(escape: &str) -> Option<u8> {
    let digits = escape.strip_prefix('x')?.get(..2)?;
    u8::from_str_radix(digits, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::Token::{End, Sign, Text, Word};
    use super::*;

    #[test]
    fn comments_and_strings_hide_the_code_in_them() {
        let found = tokens("'''a\nimport b''' # import c\nf(\n1)");
        let docstring = Text("a\nimport b".into());
        assert_eq!(found, [docstring, End, Word("f"), Sign('('), Word("1"), Sign(')')]);
    }

    #[test]
    fn paths_in_literals_are_unescaped() {
        let found = tokens(r#"b"/caf\xc3\xa9" 'C:\\x' r'C:\x41'"#);
        assert_eq!(found, ["/café", r"C:\x", r"C:\x41"].map(|path| Text(path.into())));
    }

    #[test]
    fn text_may_be_cut_anywhere() {
        let text = "x = ('é\\é', \"\"\"\\x4é\"\"\") \\\r\n#é";
        for (end, _) in text.char_indices().skip(1) {
            assert_eq!(tokens(&text[..end])[0], Word("x"));
        }
    }
}
