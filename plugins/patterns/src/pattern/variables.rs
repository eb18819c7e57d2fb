//! The variables of one rule, by number.

use crate::read::error::Cause;
use std::ops::{BitAnd, BitOr, BitOrAssign};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub usize);

#[derive(Clone, Copy, Default, PartialEq)]
pub struct VariableSet(u64);

impl VariableSet {
    pub fn of(variable: Option<Variable>) -> Self {
        Self(variable.map_or(0, |variable| 1 << variable.0))
    }

    pub fn contains(self, variable: Variable) -> bool {
        self.0 & (1 << variable.0) != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl BitOr for VariableSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for VariableSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for VariableSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// How each variable is spelled, with its `$` or `$$$`.
#[derive(Default)]
pub struct Variables(Vec<String>);

impl Variables {
    /// The variable with this name, whatever stands before it.
    pub fn find(&self, name: &str) -> Option<Variable> {
        let bare = name.trim_start_matches('$');
        self.0.iter().position(|known| known.trim_start_matches('$') == bare).map(Variable)
    }

    pub fn spelling(&self, variable: Variable) -> &str {
        &self.0[variable.0]
    }

    /// Numbers a variable of a pattern. `$_` and `$$$` bind nothing, and get no number.
    pub fn declare(&mut self, spelling: &str) -> Result<Option<Variable>, Cause> {
        if matches!(spelling.trim_start_matches('$'), "" | "_") {
            return Ok(None);
        }
        if let Some(variable) = self.spelled(spelling)? {
            return Ok(Some(variable));
        }
        if self.0.len() == u64::BITS as usize {
            return Err(Cause::TooManyVariables(self.0.len()));
        }
        self.0.push(spelling.to_owned());
        Ok(Some(Variable(self.0.len() - 1)))
    }

    /// Looks up a variable of a fix or a message, which must be among those that are `bound`.
    pub fn require(&self, spelling: &str, bound: VariableSet) -> Result<Variable, Cause> {
        let name = spelling.to_owned();
        match self.spelled(spelling)? {
            Some(variable) if bound.contains(variable) => Ok(variable),
            Some(_) => Err(Cause::SometimesUnbound(name)),
            None => {
                let known = (0..).zip(&self.0).filter(|&(n, _)| bound.contains(Variable(n)));
                let known: Vec<_> = known.map(|(_, name)| name.as_str()).collect();
                let known = if known.is_empty() { "nothing".to_owned() } else { known.join(", ") };
                Err(Cause::Unbound(name, known))
            }
        }
    }

    fn spelled(&self, spelling: &str) -> Result<Option<Variable>, Cause> {
        match self.find(spelling) {
            Some(Variable(number)) if self.0[number] != spelling => {
                Err(Cause::TwoSpellings(spelling.to_owned(), self.0[number].clone()))
            }
            found => Ok(found),
        }
    }
}

/// The variable that `text` starts with, if it starts with one.
pub fn variable_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("$$$").or(text.strip_prefix('$'))?;
    let after = rest.trim_start_matches(|c| matches!(c, 'A'..='Z' | '0'..='9' | '_'));
    let is_named = after.len() < rest.len() && !rest.starts_with(|c: char| c.is_ascii_digit());
    if is_named {
        Some(&text[..text.len() - after.len()])
    } else {
        text.starts_with("$$$").then_some("$$$")
    }
}
