//! A run's view of the project: which files there are, and what holds for each.

use super::config_file::{ConfigurationError, shown};
use super::configuration::Configuration;
use super::listing::Listing;
use super::options::Options;
use super::scopes::Scopes;
use super::walk::walk;
use crate::events::Events;
use crate::files::{Root, working_folder};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A warning names no more configurations than this.
const MOST_NAMED: usize = 10;

/// It reads configurations, and builds and loads nothing. It remembers what it has read, so a
/// front end that runs for long makes a new one after a change.
pub struct Workspace {
    scopes: Scopes,
    events: Events,
}

impl Workspace {
    /// The workspace of a run in the working folder.
    pub fn open(options: Options, events: Events) -> Result<Self, ConfigurationError> {
        Self::open_in(&working_folder()?, options, events)
    }

    /// The workspace that a run in `folder` would have. Paths still count from the working folder.
    pub fn open_in(
        folder: &Path,
        options: Options,
        events: Events,
    ) -> Result<Self, ConfigurationError> {
        let start = Root::new(folder, &working_folder()?);
        Ok(Self { scopes: Scopes::new(options, start)?, events })
    }

    pub fn options(&self) -> &Options {
        &self.scopes.options
    }

    /// The configuration that holds in the folder where the run starts.
    pub fn own_configuration(&self) -> Result<Arc<Configuration>, ConfigurationError> {
        self.configuration_of(Path::new(""))
    }

    /// The configuration of a file, which need not exist.
    pub fn configuration_of(&self, path: &Path) -> Result<Arc<Configuration>, ConfigurationError> {
        Ok(Arc::clone(&self.scopes.of_file(path)?.configuration))
    }

    /// Whether different files may have different configurations.
    pub fn may_have_several_configurations(&self) -> bool {
        self.scopes.discovers || self.scopes.top.configuration.has_members()
    }

    /// The root's configuration, and that of every member with a file to check.
    pub fn all_configurations(&self) -> Result<Vec<Arc<Configuration>>, ConfigurationError> {
        let top = &self.scopes.top.configuration;
        let mut all = vec![Arc::clone(top)];
        if top.has_members() {
            for file in walk(&[top.root.folder().to_owned()], &self.scopes)?.files {
                if !all.iter().any(|known| Arc::ptr_eq(known, &file.configuration)) {
                    all.push(file.configuration);
                }
            }
        }
        Ok(all)
    }

    /// The files under `paths`. It tells the user what it has passed over.
    pub fn find_files(&self, paths: &[PathBuf]) -> Result<Listing, ConfigurationError> {
        let listing = walk(paths, &self.scopes)?;
        for path in &listing.foreign {
            self.events.note(format_args!("Passed over {}: it is not Python.", path.display()));
        }
        if !listing.unread.is_empty() {
            self.events.warn(self.describe_unread(&listing));
        }
        if listing.files.is_empty() && listing.errors.is_empty() {
            self.events.warn(
                "found no Python file to work on\n\
                 `exclude`, `.gitignore` and `.ignore` may leave files out",
            );
        }
        Ok(listing)
    }

    fn describe_unread(&self, listing: &Listing) -> String {
        let here = self.scopes.start.folder();
        let named = listing.unread.iter().take(MOST_NAMED);
        let names: Vec<_> = named.map(|path| shown(path, here)).collect();
        let mut message = match names.as_slice() {
            [name] => format!("the configuration {name} was not read"),
            _ => format!("these configurations were not read: {}", names.join(", ")),
        };
        if listing.unread.len() > MOST_NAMED {
            message += &format!(" and {} more", listing.unread.len() - MOST_NAMED);
        }
        if !self.options().isolated {
            let root = self.scopes.top.configuration.name().unwrap_or("a prose.toml above it");
            message += &format!(
                "\nTo use a folder's own configuration, list the folder in `members` in {root}"
            );
        }
        message
    }
}
