//! What can be wrong with a file of rules, and where.

use std::fmt::Display;
use thiserror::Error;

/// A mistake, at a byte offset of the TOML file.
#[derive(Debug)]
pub struct Mistake {
    pub offset: usize,
    pub cause: Cause,
}

/// A likely mistake, at a byte offset of the TOML file. The rule still loads.
pub struct Warning {
    pub offset: usize,
    pub message: String,
}

/// A message as `path:line:column: message`, or by itself if there is no path.
pub fn locate(path: &str, text: &str, offset: usize, message: impl Display) -> String {
    if path.is_empty() {
        return message.to_string();
    }
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    format!("{path}:{line}:{column}: {message}")
}

#[derive(Debug, Error)]
pub enum Cause {
    #[error("invalid TOML: {0}")]
    Toml(String),
    #[error("there are no rules\nStart one with `[rules.SLUG]`, a `pattern` and a `message`")]
    NoRules,
    #[error("unknown key `{key}`; the nearest is `{nearest}`\nThe keys here are: {known}")]
    UnknownKey { key: String, nearest: &'static str, known: String },
    #[error("`{0}` needs a `{1}`")]
    MissingKey(String, &'static str),
    #[error("`{0}` must be {1}")]
    WrongType(String, &'static str),
    #[error(
        "the slug `{0}` is malformed\n\
         Use lower-case letters and digits, in words joined by `-`, as in `no-print`"
    )]
    Slug(String),
    #[error("bad glob: {0}")]
    Glob(globset::Error),
    #[error(
        "bad regular expression: {0}\nFor a pattern, write `{{ pattern = \"…\" }}` in its place"
    )]
    Regex(String),
    #[error("this does not parse: {message}\n{remedy}")]
    Syntax { message: String, remedy: &'static str },
    #[error("the pattern is empty\nWrite a Python expression or statement")]
    Empty,
    #[error("the pattern has more than {0} nodes\nPut variables in the place of some")]
    TooLarge(usize),
    #[error("the rule has more than {0} variables\nWrite `$_` for those that it does not use")]
    TooManyVariables(usize),
    #[error(
        "`{0}` is not a variable\nA variable is a whole name in capitals: `$X`, `$_`, `$$$` or \
         `$$$ARGS`. To match part of a name, use `where`"
    )]
    NotAVariable(String),
    #[error(
        "`{0}` cannot stand here\nA run stands in a list, such as arguments, elements, \
         statements, clauses or a chain of `and`, `or` or comparisons. For one node, write `$X`"
    )]
    MisplacedRun(String),
    #[error(
        "a pattern cannot start with a run\nStart with the first statement to report. For any \
    decorators, write `@$$$` above a `def` or `class`"
    )]
    LeadingRun,
    #[error("`{0}` is `{1}` elsewhere in the rule\nSpell it one way, or rename one")]
    TwoSpellings(String, String),
    #[error(
        "`{0}` is unbound: the pattern binds {1}\nName it in the pattern. In a message, `$$` is \
         a plain `$`"
    )]
    Unbound(String, String),
    #[error("`{0}` is unbound in some matches\nName it in every alternative of the pattern")]
    SometimesUnbound(String),
    #[error("`where` names `{0}`, which no pattern of the rule holds")]
    UnusedWhere(String),
}

impl Cause {
    pub fn at(self, offset: usize) -> Mistake {
        Mistake { offset, cause: self }
    }
}
