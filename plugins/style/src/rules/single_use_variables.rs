//! The `single-use-variables` rule.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{BindingKind, ScopeKind, Variable};
use regex::Regex;
use serde::{Deserialize, Serialize};

rule! {
    /// Flags a function's variables that are assigned once and then read once.
    ///
    /// The value can often be written where it is used. A function that contains a `global` or
    /// `nonlocal` statement is skipped.
    pub struct SingleUseVariables {
        /// A regular expression for the names to leave alone.
        allow_pattern: Pattern = Pattern(Regex::new("^_").expect("the default is valid")),
    }
}

impl Rule for SingleUseVariables {
    const INFO: Info = Info::lint("single-use-variables")
        .valid(&[
            "def area(radius):\n    square = radius**2\n    return square * square",
            "def area(radius):\n    _square = radius**2\n    return pi * _square",
        ])
        .invalid(&["def area(radius):\n    square = radius**2\n    return pi * square"]);

    fn check(&self, file: &File, out: &mut Findings) {
        let declarations = file.nodes_of(Kind::Global).chain(file.nodes_of(Kind::Nonlocal));
        let mut skipped: Vec<_> =
            declarations.flat_map(Node::ancestors).map(Node::node_id).collect();
        skipped.sort_unstable();
        for scope in file.scopes().filter(|scope| scope.kind() == ScopeKind::Function) {
            if skipped.binary_search(&scope.node().node_id()).is_ok() {
                continue;
            }
            for variable in scope.variables() {
                if let Some(target) = sole_assignment(variable)
                    && !self.allow_pattern.0.is_match(variable.name())
                {
                    out.report(
                        target,
                        format!(
                            "`{}` is used once: consider putting its value there",
                            variable.name()
                        ),
                    );
                }
            }
        }
    }
}

/// Where the variable is assigned, if that is all that binds it and one read follows.
fn sole_assignment(variable: Variable<'_>) -> Option<Node<'_>> {
    if variable.references().len() != 1 {
        return None;
    }
    let read = variable.references().next()?;
    let mut bindings = variable.bindings().filter(|one| one.kind() != BindingKind::Deletion);
    let binding = bindings.next()?;
    if bindings.next().is_some() {
        return None;
    }
    let is_assignment = matches!(binding.kind(), BindingKind::Assignment | BindingKind::Walrus);
    (is_assignment && binding.start() < read.start()).then(|| binding.node())
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        Regex::new(&text).map(Self)
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.0.as_str().to_owned()
    }
}
