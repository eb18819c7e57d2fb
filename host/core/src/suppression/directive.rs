//! One directive, and what it covers.

use crate::config::Suppress;
use crate::registry::RuleId;
use serde::{Deserialize, Serialize};
use std::ops::{Range, RangeInclusive};

/// What a directive asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DirectiveKind {
    /// Opens a region.
    Off,
    /// Closes a region.
    On,
    /// Holds back edits. After code, `# yapf: disable` is one.
    Skip,
    /// Hides lint findings.
    Ignore,
    /// Looks like a directive, breaks the grammar, and does nothing.
    Malformed,
    /// Hides the lint findings of the statement or bracketed item below it.
    IgnoreNext,
}

/// The word before a directive's colon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Prefix {
    /// `prose:`
    Prose,
    /// `fmt:`, which other formatters read too.
    Fmt,
    /// `yapf:`, likewise.
    Yapf,
}

/// One name between a directive's brackets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slug {
    /// The name in lower case, with `-` for `_`.
    pub name: String,
    /// Where it is written.
    pub range: Range<usize>,
    /// The rule that it names, if one is known.
    pub rule: Option<RuleId>,
}

/// One directive. A comment may hold several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Directive {
    /// What it asks for.
    pub kind: DirectiveKind,
    /// The word before its colon.
    pub prefix: Prefix,
    /// From its `#`, or the `;` that joins it to another tool's pragma, to the end of its reason.
    pub range: Range<usize>,
    /// The lines that it covers, without the last line break. An `on` covers none, and neither does
    /// an `off` whose region is already open, nor a malformed or misplaced directive. For an
    /// `off[…]` they run to the end of its longest region.
    pub reach: Option<Range<usize>>,
    /// The same lines, counted from 1.
    pub rows: Option<RangeInclusive<usize>>,
    /// What its brackets hold; `None` if it is bare.
    pub slugs: Option<Vec<Slug>>,
    /// Why, if it says.
    pub reason: Option<String>,
    /// It is an `off`, `on` or `ignore-next` after code, or an `on` that closes nothing.
    pub misplaced: bool,
    /// What an `off` opens: one region if it is bare, or else one for each slug.
    pub(crate) regions: Vec<Region>,
    /// The code that an `ignore-next` stands above.
    pub(crate) target: Option<Range<usize>>,
    /// No code stands before it on its physical line.
    pub(crate) own_line: bool,
    /// Its line, with those that a backslash or a string joins to it.
    pub(crate) line: Range<usize>,
}

/// The lines from an `off` to the `on` that ends it, for one rule or for all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Region {
    /// The index of its slug in the `off`, unless that is bare.
    pub slug: Option<usize>,
    pub reach: Range<usize>,
    /// The index of the `on` among the file's directives.
    pub closed_by: Option<usize>,
}

impl Directive {
    /// A directive that has been read, and whose reach is not yet known.
    pub(super) fn new(kind: DirectiveKind, prefix: Prefix, range: Range<usize>) -> Self {
        Self {
            kind,
            prefix,
            range,
            reach: None,
            rows: None,
            slugs: None,
            reason: None,
            misplaced: false,
            regions: Vec::new(),
            target: None,
            own_line: false,
            line: 0..0,
        }
    }

    /// Whether it is an `ignore` or an `ignore-next`.
    pub(crate) fn is_ignore(&self) -> bool {
        matches!(self.kind, DirectiveKind::Ignore | DirectiveKind::IgnoreNext)
    }

    /// What its brackets hold, which is nothing if it is bare.
    pub(crate) fn listed(&self) -> &[Slug] {
        self.slugs.as_deref().unwrap_or_default()
    }

    /// Whether it counts for a rule that it covers, and that has this setting.
    pub(crate) fn counts_under(&self, suppress: Suppress) -> bool {
        suppress.accepts(self.slugs.is_some(), self.reason.is_some())
    }
}
