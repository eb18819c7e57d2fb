//! Which chains of imports to look for.

use super::answers::ImportTiming;
use crate::names::is_within;
use serde::{Deserialize, Serialize};

/// Where a chain of imports must end, and which imports it may take. See
/// [`Project::shortest_chain`](crate::Project::shortest_chain).
///
/// ```
/// # use prose_plugin_api::Route;
/// let route = Route::to_package("app.views").import_time_only().avoiding("app.models");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
#[must_use]
pub struct Route {
    goal: String,
    goal_is_package: bool,
    skips_deferred: bool,
    skips_type_checking: bool,
    within: Vec<String>,
    avoids: Vec<String>,
}

impl Route {
    /// Chains that end at exactly this module.
    pub fn to_module(module: impl Into<String>) -> Self {
        Self { goal: module.into(), ..Self::default() }
    }

    /// Chains that end at this package, or at any module in it.
    pub fn to_package(package: impl Into<String>) -> Self {
        Self { goal_is_package: true, ..Self::to_module(package) }
    }

    /// Takes only the imports that run at [import time](ImportTiming::ImportTime).
    pub fn import_time_only(self) -> Self {
        Self { skips_deferred: true, skips_type_checking: true, ..self }
    }

    /// Leaves out the imports that are only for [type checkers](ImportTiming::TypeChecking).
    pub fn without_type_checking(self) -> Self {
        Self { skips_type_checking: true, ..self }
    }

    /// Keeps every module of the chain in this package. Call it again to allow more packages.
    pub fn within(mut self, package: impl Into<String>) -> Self {
        self.within.push(package.into());
        self
    }

    /// Keeps the chain from passing through this package, or starting in it.
    ///
    /// The chain may end there only if its goal is that package or lies within it.
    pub fn avoiding(mut self, package: impl Into<String>) -> Self {
        self.avoids.push(package.into());
        self
    }

    #[doc(hidden)]
    pub fn goal(&self) -> &str {
        &self.goal
    }

    #[doc(hidden)]
    pub fn ends_at(&self, module: &str) -> bool {
        let is_goal =
            module == self.goal || (self.goal_is_package && is_within(module, &self.goal));
        if !is_goal || !self.is_in_bounds(module) {
            return false;
        }
        self.avoids
            .iter()
            .all(|avoided| !is_within(module, avoided) || is_within(&self.goal, avoided))
    }

    #[doc(hidden)]
    pub fn passes_through(&self, module: &str) -> bool {
        self.is_in_bounds(module) && !self.avoids.iter().any(|avoided| is_within(module, avoided))
    }

    #[doc(hidden)]
    pub fn takes(&self, timing: ImportTiming) -> bool {
        match timing {
            ImportTiming::ImportTime => true,
            ImportTiming::Deferred => !self.skips_deferred,
            ImportTiming::TypeChecking => !self.skips_type_checking,
        }
    }

    fn is_in_bounds(&self, module: &str) -> bool {
        self.within.is_empty() || self.within.iter().any(|package| is_within(module, package))
    }
}
