//! The rules of Prose 0.2, as a prose plugin.
