//! The largest and the deepest code that is parsed.

/// In bytes.
pub(super) const MAX_SIZE: usize = 32 << 20;
/// In levels of the tree.
pub(super) const MAX_DEPTH: usize = 10_000;
