//! Parses Python that holds `$` variables.
//!
//! Each `$` becomes `_`, so every node keeps its offset, and the text tells which are variables.

use super::stand_ins::Draft;
use crate::pattern::variables::variable_at;
use crate::read::error::{Cause, Mistake, Warning};
use crate::read::value::Text;
use prose_plugin_api::prelude::*;
use prose_plugin_api::{Setup, SyntaxError};
use std::ops::Range;

/// What follows a header that has no body.
pub const ANY_BODY: &str = "$$$";
/// A fix that is only a header keeps the body that its pattern's header had.
pub const KEPT_BODY: &str = "$$$_BODY";

/// What a snippet is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is matched with a node.
    Pattern,
    /// It is matched with one argument of a call, and so may be `key=$V` or `**$X`.
    Argument,
    /// It is matched with what stands around a node, and may leave clauses out.
    Surroundings,
    Fix,
}

pub struct Snippet<'a> {
    text: Text<'a>,
    /// The text, with whatever it needs around it and within it to be a module.
    draft: Draft,
    /// Where the text stands in the draft.
    pub own: Range<usize>,
    pub file: File,
    /// The variables in the draft, in order. A `$` in a string or a comment is not one.
    pub variables: Vec<Range<usize>>,
}

impl<'a> Snippet<'a> {
    /// `body` is the run that follows a header with no body.
    pub fn parse(text: Text<'a>, role: Role, body: &str, setup: &Setup) -> Result<Self, Mistake> {
        let (code, mut own) = complete(text.value, role, body);
        let own_start = own.start;
        let mut draft = Draft::new(code);
        let mut file =
            draft.parse(setup).map_err(|error| syntax_mistake(text, own_start, &error))?;
        own.end += draft.inserted.iter().map(Range::len).sum::<usize>();

        // Strings and comments get their `$`s back.
        let texts: Vec<_> = file.tokens().filter(is_text).map(|token| token.range()).collect();
        for range in &texts {
            draft.python.replace_range(range.clone(), &draft.code[range.clone()]);
        }
        if draft.python != file.text() {
            file = setup
                .parse(&draft.python)
                .map_err(|error| syntax_mistake(text, own_start, &error))?;
        }
        let mut variables = words_with_dollars(&draft.code);
        variables.retain(|word| {
            let dollar = word.start + draft.code[word.clone()].find('$').unwrap_or(0);
            !texts.iter().any(|text| text.contains(&dollar))
        });

        let snippet = Self { text, draft, own, file, variables };
        for word in &snippet.variables {
            let spelling = snippet.spelling(word);
            if variable_at(spelling) != Some(spelling) {
                return Err(snippet.mistake(word.start, Cause::NotAVariable(spelling.to_owned())));
            }
        }
        Ok(snippet)
    }

    /// A node or a range of `file`, with its `$`s.
    pub fn spelling(&self, place: impl Ranged) -> &str {
        &self.draft.code[place.range()]
    }

    /// Whether `node` is there only to make a run parse.
    pub fn is_inserted(&self, node: Node) -> bool {
        self.draft.is_inserted(node.start())
    }

    /// A mistake at an offset of `file`.
    pub fn mistake(&self, offset: usize, cause: Cause) -> Mistake {
        self.text.mistake(self.index_in_text(offset), cause)
    }

    /// A warning at an offset of `file`.
    pub fn warning(&self, offset: usize, message: String) -> Warning {
        self.text.warning(self.index_in_text(offset), message)
    }

    fn index_in_text(&self, offset: usize) -> usize {
        self.draft.original_offset(offset).saturating_sub(self.own.start)
    }

    /// The outermost nodes of the text: statements, decorators, `except` clauses or one expression.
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

/// Whether `text` ends in a header with no body.
pub fn is_header(text: &str) -> bool {
    text.trim_end().ends_with(':') && !text.contains('#')
}

fn is_text(token: &Token) -> bool {
    matches!(token.kind(), TokenKind::String | TokenKind::StringMiddle | TokenKind::Comment)
}

fn syntax_mistake(text: Text, own_start: usize, error: &SyntaxError) -> Mistake {
    let remedy = if text.value.contains("<...") {
        "For Semgrep's `<... x ...>`, write a variable and put `x` in its `where.X.has`"
    } else if text.value.contains("$...") {
        "For Semgrep's `$...ARGS`, write `$$$ARGS`"
    } else if text.value.contains("...") {
        "`...` is only Python's own. For any number of items, write `$$$`"
    } else if matches!(text.value.trim(), "class" | "def" | "lambda") {
        "Write the header, such as `class $_:`, `def $_($$$):` or `lambda $$$: $_`"
    } else {
        "Write a Python expression or statement"
    };
    let message = error.message.trim_start_matches("syntax error: ").to_owned();
    text.mistake(error.offset.saturating_sub(own_start), Cause::Syntax { message, remedy })
}

fn words_with_dollars(code: &str) -> Vec<Range<usize>> {
    let is_word = |c: char| c == '$' || c == '_' || c.is_alphanumeric();
    let mut words = Vec::new();
    for (dollar, _) in code.match_indices('$') {
        let start = code[..dollar].trim_end_matches(is_word).len();
        let end = code.len() - code[dollar..].trim_start_matches(is_word).len();
        words.push(start..end);
    }
    words.dedup();
    words
}

/// Makes a module of text that is indented, or that is only part of a statement.
///
/// Returns the module, and where the text stands in it.
fn complete(text: &str, role: Role, body: &str) -> (String, Range<usize>) {
    let mut text = text.trim_end().to_owned();
    if role == Role::Argument {
        return (format!("_({text}\n)"), 2..2 + text.len());
    }
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let first_line = text.lines().find(is_code).unwrap_or_default();
    let first_code = first_line.trim_start();
    let indent = &first_line[..first_line.len() - first_code.len()];
    let has_try = has_line(&text, indent, &["try"]);
    let has_handler = has_line(&text, indent, &["except", "finally"]);

    let mut before = String::from(if indent.is_empty() { "" } else { "if 0:\n" });
    let mut after = String::new();
    if has_handler && !has_try && first_code.starts_with("except") {
        before += &format!("{indent}try: 0\n");
    } else if has_try && !has_handler && role == Role::Surroundings {
        after = format!("\n{indent}finally: 0");
    } else if first_code.starts_with('@') && !has_line(&text, indent, &["def", "async", "class"]) {
        after = format!("\n{indent}def _(): 0");
    }
    if is_header(&text) {
        text.extend([" ", body]);
    }
    (format!("{before}{text}{after}"), before.len()..before.len() + text.len())
}

/// Whether a line with exactly this indentation starts with one of `keywords`.
fn has_line(text: &str, indent: &str, keywords: &[&str]) -> bool {
    let lines = text.lines().filter_map(|line| line.strip_prefix(indent));
    let mut first_words = lines.filter_map(|line| line.split([' ', ':', '(', '*', '$']).next());
    first_words.any(|word| keywords.contains(&word))
}
