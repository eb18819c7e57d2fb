//! Compiles the patterns of one rule, and keeps track of the variables that they share.

use super::lower::lower;
use super::snippet::{ANY_BODY, Role, Snippet};
use super::warnings::Advisor;
use crate::pattern::tree::Pattern;
use crate::pattern::variables::{VariableSet, Variables};
use crate::read::error::Mistake;
use crate::read::value::{Text, Value};
use prose_plugin_api::{Kind, Setup};

pub struct Compiler<'a> {
    pub setup: &'a Setup,
    pub as_spelled: Vec<&'a str>,
    pub advisor: Advisor<'a>,
    pub variables: Variables,
    /// The variables that any key names.
    pub named: VariableSet,
    /// Those that several keys look at.
    pub shared: VariableSet,
    /// Those that every match binds.
    pub bound: VariableSet,
}

impl Compiler<'_> {
    /// Compiles the alternatives of one key. `body` follows a header that has none.
    pub fn alternatives(
        &mut self,
        value: Value,
        role: Role,
        body: &str,
    ) -> Result<Vec<Pattern>, Mistake> {
        let mut patterns = Vec::new();
        for text in texts(value)? {
            patterns.push(self.pattern(text, role, body)?);
        }
        Ok(patterns)
    }

    /// Compiles the alternatives of a `where`, in which `a=b` is also a keyword argument.
    pub fn alternatives_for_capture(&mut self, value: Value) -> Result<Vec<Pattern>, Mistake> {
        let mut patterns = Vec::new();
        for text in texts(value)? {
            let as_code = self.pattern(text, Role::Pattern, ANY_BODY);
            let may_be_argument = text.value.contains(['=', '*']);
            let as_argument =
                may_be_argument.then(|| self.pattern(text, Role::Argument, "").ok()).flatten();
            match as_argument.filter(|it| matches!(it.kind, Kind::Keyword | Kind::Starred)) {
                Some(argument) => {
                    patterns.push(argument);
                    patterns.extend(as_code);
                }
                None => patterns.push(as_code?),
            }
        }
        Ok(patterns)
    }

    pub fn pattern(&mut self, text: Text, role: Role, body: &str) -> Result<Pattern, Mistake> {
        let snippet = Snippet::parse(text, role, body, self.setup)?;
        let number = &mut |spelling: &str| self.variables.declare(spelling);
        let pattern = lower(&snippet, role, &self.as_spelled, number)?;
        if role != Role::Argument {
            self.advisor.check_snippet(&snippet, &pattern, role);
        }
        Ok(pattern)
    }

    /// Records the variables that one key names.
    pub fn note_names(&mut self, alternatives: &[Pattern]) {
        let named = named_by(alternatives);
        self.shared |= self.named & named;
        self.named |= named;
    }

    /// Records that one of `alternatives` matches in every match of the rule.
    pub fn note_bindings(&mut self, alternatives: &[Pattern]) {
        let in_all = alternatives.iter().map(Pattern::variables).reduce(|a, b| a & b);
        self.bound |= in_all.unwrap_or_default();
    }
}

/// The variables that any of `alternatives` holds.
pub fn named_by(alternatives: &[Pattern]) -> VariableSet {
    alternatives.iter().map(Pattern::variables).fold(VariableSet::default(), |a, b| a | b)
}

/// The texts of a key that takes patterns.
pub fn texts(value: Value<'_>) -> Result<Vec<Text<'_>>, Mistake> {
    let texts = value.texts()?;
    if texts.is_empty() { Err(value.expected("at least one pattern")) } else { Ok(texts) }
}
