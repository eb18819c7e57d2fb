//! The error for a bad configuration.

/// A mistake in a configuration or in a flag. Its text starts with the place, if there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(pub(crate) String);
