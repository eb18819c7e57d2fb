//! What the user has asked for, beside the configuration.

use std::path::PathBuf;
use std::time::Duration;

/// The flags of a run, as far as the engine acts on them.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Plugins to add. Their paths count from the working folder.
    pub plugins: Vec<String>,
    pub select: Option<Vec<String>>,
    pub ignore: Vec<String>,
    /// Globs of more files to leave out. They count from the working folder.
    pub exclude: Vec<String>,
    pub unsafe_fixes: bool,
    /// The configuration to use in place of the nearest.
    pub config: Option<PathBuf>,
    /// No configuration is used, and nothing is taken from the checkout's environment.
    pub isolated: bool,
    pub rule_timeout: Option<Duration>,
    pub baseline: BaselineChoice,
    /// A pattern to run in the place of all plugins.
    pub search: Option<Search>,
}

/// A pattern from the command line.
#[derive(Clone, Debug)]
pub struct Search {
    pub pattern: String,
    /// Names that are variables, and not modules.
    pub as_spelled: Vec<String>,
    pub follows_imports: bool,
}

/// Which baseline hides known findings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum BaselineChoice {
    #[default]
    None,
    /// The one that each file's configuration names, if it names one.
    Configured,
    /// This one, whose path counts from the working folder.
    File(PathBuf),
}

impl Options {
    /// The slugs and plugin names of `--select` and `--ignore`.
    pub fn rule_names(&self) -> Vec<String> {
        let mut names = without_blanks(self.select.as_deref().unwrap_or_default());
        names.extend(without_blanks(&self.ignore));
        names
    }
}

pub(super) fn without_blanks(names: &[String]) -> Vec<String> {
    names.iter().filter(|name| !name.trim().is_empty()).cloned().collect()
}
