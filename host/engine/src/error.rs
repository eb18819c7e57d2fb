//! Why a run cannot start.

use crate::baseline::BaselineError;
use crate::plugins::PluginError;
use crate::since::GitError;
use crate::workers::LoadFailure;
use crate::workspace::ConfigurationError;

/// A mistake in the set-up. No file has been touched.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Git(#[from] GitError),
    #[error(transparent)]
    Configuration(#[from] ConfigurationError),
    #[error(transparent)]
    Plugin(#[from] PluginError),
    #[error(transparent)]
    Load(#[from] LoadFailure),
    #[error(transparent)]
    Baseline(#[from] BaselineError),
}
