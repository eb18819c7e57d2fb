//! All that decides whether a rule matches: its patterns, its conditions and its `where`.

use super::tree::Pattern;
use super::variables::{Variable, VariableSet};
use regex::Regex;

pub struct Query {
    pub alternatives: Vec<Pattern>,
    /// Tested as soon as their variable is bound, which cuts the search short.
    pub constraints: Vec<Constraint>,
    /// Tested in order once a pattern has matched. Those that can bind variables come first.
    pub checks: Vec<Check>,
    /// The variables that more than one key of the rule looks at.
    pub shared: VariableSet,
    /// Names are followed into other modules.
    pub follows_imports: bool,
}

pub enum Check {
    Condition(Condition),
    /// One that needs other variables to be bound, or that is slow.
    Constraint(Constraint),
}

/// Patterns of which one must, or none may, match near the code.
pub struct Condition {
    pub key: Key,
    pub relation: Relation,
    pub is_negated: bool,
    pub alternatives: Vec<Pattern>,
}

/// Where a condition's patterns are tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    /// At the match.
    Itself,
    /// Around it.
    Inside,
    /// Around it, up to the nearest function, lambda or class.
    Scope {
        /// Code outside all of those passes too.
        accepts_module: bool,
    },
    /// Within it.
    Has,
    /// At code that runs before it.
    After,
    /// At code that runs after it.
    Before,
}

/// One test that `where` puts to a variable.
pub struct Constraint {
    pub key: Key,
    pub variable: Variable,
    pub is_negated: bool,
    pub test: Test,
}

pub enum Test {
    /// Searched for in the source text.
    Regex(Regex),
    /// Searched for in the value of a string.
    String(Regex),
    Patterns(Vec<Pattern>),
    Has(Vec<Pattern>),
    /// The class inherits from one of these.
    SubclassOf(Vec<String>),
    /// The class has none of `members`, unless from one of `bases` or their ancestors.
    Lacks {
        members: Vec<String>,
        bases: Vec<String>,
    },
}

/// A key as the rule spells it, for hints.
#[derive(Clone, PartialEq)]
pub struct Key {
    /// `where.X.regex`
    pub name: String,
    /// Its value, or the first of them.
    pub value: String,
}

impl Check {
    pub fn key(&self) -> &Key {
        match self {
            Self::Condition(condition) => &condition.key,
            Self::Constraint(constraint) => &constraint.key,
        }
    }
}
