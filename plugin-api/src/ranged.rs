//! Places in the source.

use std::ops::Range;

/// Anything with a place in the source: a node, a token, a line, or `start..end` in bytes.
pub trait Ranged {
    /// The bytes that it covers.
    fn range(&self) -> Range<usize>;

    /// The offset of its first byte.
    #[inline]
    fn start(&self) -> usize {
        self.range().start
    }

    /// The offset after its last byte.
    #[inline]
    fn end(&self) -> usize {
        self.range().end
    }
}

impl Ranged for Range<usize> {
    #[inline]
    fn range(&self) -> Range<usize> {
        self.clone()
    }
}

impl<T: Ranged> Ranged for &T {
    #[inline]
    fn range(&self) -> Range<usize> {
        T::range(self)
    }
}
