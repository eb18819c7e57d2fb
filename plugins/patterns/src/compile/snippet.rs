//! Parses Python that holds `$` variables.
//!
//! Each `$` becomes `_`, so every node keeps its offset, and the text tells which are variables.

use crate::read::{Cause, Mistake, Text};
use prose_plugin_api::prelude::*;
use prose_plugin_api::{Setup, SyntaxError};
use std::ops::Range;

/// Stand-ins for `$$$` where a bare name does not parse: after a keyword or default, and in a dict.
const RUN_SPELLINGS: [&str; 2] = ["_=_", "**_"];

/// What a snippet is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is matched with a node.
    Pattern,
    /// It is matched with what stands around a node, and may leave clauses out.
    Surroundings,
    Fix,
}

pub struct Snippet<'a> {
    text: Text<'a>,
    /// The text, with whatever it needs around it to be a module.
    pub code: String,
    /// Where the text stands in `code`.
    pub own: Range<usize>,
    pub file: File,
    /// The variables in `code`, in order. A `$` in a string or a comment is not one.
    pub variables: Vec<Range<usize>>,
}

impl<'a> Snippet<'a> {
    /// `body` is the run that follows a header with no body.
    pub fn parse(text: Text<'a>, role: Role, body: &str, setup: &Setup) -> Result<Self, Mistake> {
        let (code, own) = complete(text.value, role, body);
        let refuse = |error: SyntaxError| {
            let message = error.message.trim_start_matches("syntax error: ").to_owned();
            text.mistake(error.offset.saturating_sub(own.start), Cause::Syntax(message))
        };
        let mut plain = code.replace('$', "_");
        let mut file = parse_with_runs(&code, &mut plain, setup).map_err(refuse)?;
        let is_text = |token: &Token| {
            matches!(token.kind(), TokenKind::String | TokenKind::StringMiddle | TokenKind::Comment)
        };
        let texts: Vec<_> = file.tokens().filter(is_text).map(|token| token.range()).collect();
        texts.iter().for_each(|text| plain.replace_range(text.clone(), &code[text.clone()]));
        if plain != file.text() {
            file = setup.parse(&plain).map_err(refuse)?;
        }
        let mut variables = words_with_dollars(&code);
        variables.retain(|word| {
            let dollar = word.start + code[word.clone()].find('$').unwrap_or(0);
            !texts.iter().any(|text| text.contains(&dollar))
        });
        let snippet = Self { text, code, own, file, variables };
        for word in &snippet.variables {
            let spelling = &snippet.code[word.clone()];
            if variable_at(spelling) != Some(spelling) {
                return Err(snippet.mistake(word.start, Cause::NotAVariable(spelling.to_owned())));
            }
        }
        Ok(snippet)
    }

    /// A mistake at an offset of `code`.
    pub fn mistake(&self, offset: usize, cause: Cause) -> Mistake {
        self.text.mistake(offset.saturating_sub(self.own.start), cause)
    }

    /// The outermost nodes of the text: statements, or one expression, decorator or `except` clause.
    pub fn roots(&self) -> Vec<Node<'_>> {
        let is_own = |node: &Node| self.own.contains(&node.start());
        let first = self.file.root().descendants().find(is_own);
        let roots: Vec<_> =
            std::iter::successors(first, |node| node.next_sibling()).filter(is_own).collect();
        match roots[..] {
            [only] if only.is::<Expr>() => only.children().collect(),
            _ => roots,
        }
    }
}

/// The variable that `text` starts with, if it starts with one.
pub fn variable_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("$$$").or(text.strip_prefix('$'))?;
    let after = rest.trim_start_matches(|c| matches!(c, 'A'..='Z' | '0'..='9' | '_'));
    let is_named = after.len() < rest.len() && !rest.starts_with(|c: char| c.is_ascii_digit());
    match is_named {
        true => Some(&text[..text.len() - after.len()]),
        false => text.starts_with("$$$").then_some("$$$"),
    }
}

fn words_with_dollars(code: &str) -> Vec<Range<usize>> {
    let is_word = |c: char| c == '$' || c == '_' || c.is_alphanumeric();
    let around = |(at, _)| {
        code[..at].trim_end_matches(is_word).len()
            ..code.len() - code[at..].trim_start_matches(is_word).len()
    };
    let mut words: Vec<_> = code.match_indices('$').map(around).collect();
    words.dedup();
    words
}

/// Whether `text` ends in a header with no body.
pub fn is_header(text: &str) -> bool {
    text.trim_end().ends_with(':') && !text.contains('#')
}

/// Makes a module of text that is indented, or that is only part of a statement.
fn complete(text: &str, role: Role, body: &str) -> (String, Range<usize>) {
    let mut text = text.trim_end().to_owned();
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let first = text.lines().find(is_code).unwrap_or_default();
    let indent = &first[..first.len() - first.trim_start().len()];
    let has_line = |keywords: &[&str]| {
        let lines = text.lines().filter_map(|line| line.strip_prefix(indent));
        let mut words = lines.filter_map(|line| line.split([' ', ':', '(', '*', '$']).next());
        words.any(|word| keywords.contains(&word))
    };
    let mut before = String::from(if indent.is_empty() { "" } else { "if 0:\n" });
    let mut after = String::new();
    match (has_line(&["try"]), has_line(&["except", "finally"])) {
        (false, true) if first.trim_start().starts_with("except") => {
            before += &format!("{indent}try: 0\n")
        }
        (true, false) if role == Role::Surroundings => after = format!("\n{indent}finally: 0"),
        _ if first.trim_start().starts_with('@') && !has_line(&["def", "async", "class"]) => {
            after = format!("\n{indent}def _(): 0");
        }
        _ => {}
    }
    if is_header(&text) {
        text.extend([" ", body]);
    }
    (format!("{before}{text}{after}"), before.len()..before.len() + text.len())
}

/// Respells one run after another, as long as that takes the parser further.
fn parse_with_runs(code: &str, plain: &mut String, setup: &Setup) -> Result<File, SyntaxError> {
    loop {
        let error = match setup.parse(plain) {
            Ok(file) => return Ok(file),
            Err(error) => error,
        };
        let runs = code.rmatch_indices("$$$").map(|(at, _)| at).filter(|&at| at <= error.offset);
        let mut attempts = runs.take(2).flat_map(|at| {
            RUN_SPELLINGS.map(|spelling| format!("{}{spelling}{}", &plain[..at], &plain[at + 3..]))
        });
        let goes_further =
            |code: &String| setup.parse(code).err().is_none_or(|next| next.offset > error.offset);
        *plain = attempts.find(goes_further).ok_or(error)?;
    }
}
