//! Answers what a Python rule asks while it runs, so that each answer has one implementation.
//!
//! A question is named for the SDK's method. In one, a `u32` is a node's number, and offsets count
//! characters.

mod names;
mod project;
mod syntax;

use crate::tree;
use names::NameQuestion;
use prose_plugin_api::File;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::rc::Rc;
use syntax::SyntaxQuestion;

/// The questions that need more than one file, or have an attachment in their answer.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Question {
    Tokens,
    Parse(String),
    /// A node, then the code of another file (if it is not the checked one) and a node of that.
    SameCode(u32, Option<String>, u32),
    SameHead(u32, Option<String>, u32),
    Project(project::ProjectQuestion),
    #[serde(untagged)]
    Syntax(SyntaxQuestion),
    #[serde(untagged)]
    Names(NameQuestion),
}

pub struct Reply {
    pub value: Value,
    pub attachment: Vec<u8>,
}

/// Answers the questions of one rule about one file.
pub struct Oracle<'a> {
    checked: &'a File,
    /// The other code that the rule has parsed. Python names such a file by its code.
    parsed: HashMap<String, Rc<File>>,
}

impl<'a> Oracle<'a> {
    pub fn new(checked: &'a File) -> Self {
        Self { checked, parsed: HashMap::new() }
    }

    /// Answers a question about `code`, or else about the checked file. An error is the rule's.
    pub fn answer(&mut self, code: Option<String>, question: Value) -> Result<Reply, String> {
        let Ok(understood) = Question::deserialize(&question) else {
            return Err(format!("an argument has the wrong type in {question}"));
        };
        let parsed = self.parse(code)?;
        let file = parsed.as_deref().unwrap_or(self.checked);
        let mut attachment = Vec::new();
        let value = match understood {
            Question::Tokens => {
                attachment = tree::tokens(file);
                json!(file.tokens().count())
            }
            Question::Parse(code) => match self.parse(Some(code)) {
                Ok(other) => {
                    attachment = tree::nodes(other.as_deref().unwrap_or(self.checked));
                    Value::Null
                }
                Err(message) => json!(message),
            },
            Question::SameCode(ours, code, theirs) => {
                let other = self.parse(code)?;
                let theirs = tree::node(other.as_deref().unwrap_or(self.checked), theirs);
                json!(tree::node(file, ours).same_code(theirs))
            }
            Question::SameHead(ours, code, theirs) => {
                let other = self.parse(code)?;
                let theirs = tree::node(other.as_deref().unwrap_or(self.checked), theirs);
                json!(tree::node(file, ours).same_head(theirs))
            }
            Question::Project(question) => project::answer(file, question),
            Question::Syntax(question) => syntax::answer(file, question),
            Question::Names(question) => names::answer(file, question),
        };
        Ok(Reply { value, attachment })
    }

    fn parse(&mut self, code: Option<String>) -> Result<Option<Rc<File>>, String> {
        let Some(code) = code else { return Ok(None) };
        if let Some(file) = self.parsed.get(&code) {
            return Ok(Some(Rc::clone(file)));
        }
        let file = Rc::new(self.checked.parse(&code).map_err(|error| error.message)?);
        self.parsed.insert(code, Rc::clone(&file));
        Ok(Some(file))
    }
}
