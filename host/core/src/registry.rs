//! The rules of a run: who offers each slug, and whether it is switched on.

use crate::config::Suppress;
pub(crate) use crate::rule_id::RuleId;
use crate::slug::nearest;
use prose_plugin_api::{Description, Severity};
use serde::{Deserialize, Serialize};

/// One registered rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleInfo {
    /// The name of its plugin.
    pub plugin: String,
    /// What the plugin says of it. The slug has any prefix that the plugin was given.
    pub description: Description,
    /// Whether it runs.
    pub enabled: bool,
    /// Which directives count for it.
    pub suppress: Suppress,
    /// Whether its findings fail a run.
    pub level: Level,
    /// The flake8 codes that its `noqa` setting gives it, if it has that setting.
    pub(crate) noqa: Option<Vec<String>>,
}

/// How serious a rule's findings are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Level {
    /// They fail the run.
    #[default]
    Error,
    /// They are shown, and do not fail the run.
    Warning,
}

impl Suppress {
    /// Whether a comment counts that covers the rule, and that may name it and give a reason.
    pub(crate) fn accepts(self, names_the_rule: bool, has_reason: bool) -> bool {
        match self {
            Self::Any => true,
            Self::Named => names_the_rule,
            Self::Reason => names_the_rule && has_reason,
            Self::Never => false,
        }
    }
}

impl RuleInfo {
    /// A rule that no configuration has touched.
    pub(crate) fn new(plugin: String, description: Description) -> Self {
        Self {
            plugin,
            description,
            enabled: true,
            suppress: Suppress::default(),
            level: Level::default(),
            noqa: None,
        }
    }

    /// What its `suppress` setting asks of a directive.
    #[doc(hidden)]
    pub fn demand(&self) -> String {
        let slug = self.slug();
        match self.suppress {
            Suppress::Any | Suppress::Named => format!("`{slug}` must be named in brackets"),
            Suppress::Reason => {
                format!("`{slug}` must be named in brackets, with a reason after them")
            }
            Suppress::Never => format!("`{slug}` can never be suppressed"),
        }
    }

    /// The name that directives, flags and the configuration use.
    pub fn slug(&self) -> &str {
        &self.description.slug
    }

    /// Whether it is a lint rule, rather than a format rule.
    pub fn is_lint(&self) -> bool {
        self.description.severity == Severity::Lint
    }
}

/// Every rule of every loaded plugin, sorted by slug, so that the order of plugins never matters.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Registry {
    pub(crate) rules: Vec<RuleInfo>,
}

impl Registry {
    /// The rule with exactly this slug.
    pub fn find(&self, slug: &str) -> Option<RuleId> {
        self.rules.binary_search_by(|rule| rule.slug().cmp(slug)).ok().map(RuleId::new)
    }

    /// Every rule, switched on or not.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (RuleId, &RuleInfo)> + Clone {
        self.rules.iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule))
    }

    /// Every slug, in the order of the ids.
    pub fn slugs(&self) -> impl Iterator<Item = &str> + Clone {
        self.rules.iter().map(RuleInfo::slug)
    }

    /// The slug that is most like `name`.
    #[doc(hidden)]
    pub fn nearest(&self, name: &str) -> Option<&str> {
        nearest(name, self.slugs())
    }
}

impl std::ops::Index<RuleId> for Registry {
    type Output = RuleInfo;

    fn index(&self, id: RuleId) -> &RuleInfo {
        &self.rules[id.index()]
    }
}
