//! Which configuration holds in each folder.

use super::config_file::{Chain, ConfigurationError, config_path};
use super::configuration::Configuration;
use super::members::with_roots;
use super::options::Options;
use crate::files::{Root, resolve_links};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What holds in one folder.
pub(super) struct Scope {
    pub configuration: Arc<Configuration>,
    /// Configurations in this folder and above it that the run does not read.
    pub unread: Vec<PathBuf>,
}

pub(super) struct Scopes {
    pub options: Options,
    /// Where the search for the run's configuration starts.
    pub start: Root,
    /// Of the run's configuration, or of its outermost root if it is a member.
    pub top: Arc<Scope>,
    /// The run has no configuration and no plugin, so each file takes its nearest configuration.
    pub discovers: bool,
    known: Mutex<HashMap<PathBuf, Arc<Scope>>>,
}

impl Scopes {
    pub fn new(options: Options, start: Root) -> Result<Self, ConfigurationError> {
        let mut chains = match &options.config {
            _ if options.isolated => Vec::new(),
            Some(path) => vec![Arc::new(Chain::named(path, start.working_folder())?)],
            None => nearest_with_roots(start.folder())?,
        };
        chains.truncate(1);
        let discovers = chains.is_empty() && options.plugins.is_empty() && !options.isolated;
        let configuration = Arc::new(Configuration::new(chains, &start, &options)?);
        let top = Arc::new(Scope { configuration, unread: Vec::new() });
        Ok(Self { options, start, top, discovers, known: Mutex::default() })
    }

    /// The scope of a folder, whose path is absolute and leads through no link.
    pub fn of(&self, folder: &Path) -> Result<Arc<Scope>, ConfigurationError> {
        if self.top.configuration.root.folder().starts_with(folder) {
            return Ok(Arc::clone(&self.top));
        }
        if let Some(scope) = self.known().get(folder) {
            return Ok(Arc::clone(scope));
        }
        let scope = match folder.parent() {
            _ if self.discovers && config_path(folder).is_some() => self.discover(folder)?,
            Some(parent) => self.below(&self.of(parent)?, folder)?,
            None => Arc::clone(&self.top),
        };
        // Another thread may have been quicker, and a folder has only one scope.
        Ok(Arc::clone(self.known().entry(folder.to_owned()).or_insert(scope)))
    }

    /// The scope of a file, which need not exist. Its path counts from the working folder.
    pub fn of_file(&self, path: &Path) -> Result<Arc<Scope>, ConfigurationError> {
        if path.as_os_str().is_empty() {
            return self.of(self.start.folder());
        }
        let absolute = self.top.configuration.root.absolute(path);
        let folder = absolute.parent().unwrap_or(&absolute);
        if let Some(scope) = self.known().get(folder) {
            return Ok(Arc::clone(scope));
        }
        // The way there may lead through a link, and the folder may not exist.
        let scope = self.of(&resolve_links(folder).unwrap_or_else(|_| folder.to_owned()))?;
        self.known().insert(folder.to_owned(), Arc::clone(&scope));
        Ok(scope)
    }

    fn known(&self) -> MutexGuard<'_, HashMap<PathBuf, Arc<Scope>>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn discover(&self, folder: &Path) -> Result<Arc<Scope>, ConfigurationError> {
        let Some(own) = Chain::in_folder(folder, self.start.folder())? else {
            return Ok(Arc::clone(&self.top));
        };
        let chains = with_roots(own, self.start.folder());
        let mut configuration = Configuration::new(chains, &self.start, &self.options)?;
        configuration.is_discovered = true;
        Ok(Arc::new(Scope { configuration: Arc::new(configuration), unread: Vec::new() }))
    }

    /// The scope of `folder`, given that of the folder above it.
    fn below(&self, above: &Arc<Scope>, folder: &Path) -> Result<Arc<Scope>, ConfigurationError> {
        let outer = &above.configuration;
        let Some(path) = config_path(folder) else { return Ok(Arc::clone(above)) };
        let mut unread = above.unread.clone();

        let root = outer.chains.iter().rposition(|chain| chain.lists(folder));
        let Some(root) = root else {
            // The user has chosen against the configuration of the working folder.
            if !self.start.folder().starts_with(folder) && !outer.files().contains(&path) {
                unread.push(path);
            }
            return Ok(Arc::new(Scope { configuration: Arc::clone(outer), unread }));
        };
        if outer.excludes(&outer.root.way_to(folder)) {
            return Ok(Arc::clone(above));
        }
        let mut chains = outer.chains[..=root].to_vec();
        chains.extend(Chain::in_folder(folder, self.start.folder())?.map(Arc::new));
        let configuration = Configuration::new(chains, &self.start, &self.options)?;
        Ok(Arc::new(Scope { configuration: Arc::new(configuration), unread }))
    }
}

fn nearest_with_roots(start: &Path) -> Result<Vec<Arc<Chain>>, ConfigurationError> {
    for folder in start.ancestors() {
        if let Some(nearest) = Chain::in_folder(folder, start)? {
            return Ok(with_roots(nearest, start));
        }
    }
    Ok(Vec::new())
}
