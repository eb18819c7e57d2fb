//! What a plugin can ask of the host, by id. Each table is frozen; a new service is a new id.
//!
//! Every `file` argument is a [`RawFile::handle`], and the slices returned live as long as that file.

use super::{Opaque, RawFile, Writer};
use abi_stable::StableAbi;
use abi_stable::std_types::{RSlice, RStr};

/// The id of [`TextService`].
pub const TEXT: u32 = 1;
/// The id of [`ParseService`].
pub const PARSE: u32 = 2;

/// The services that this SDK calls, and so lists in every manifest.
pub const USED: &[u32] = &[TEXT, PARSE];

/// A file's tokens and lines.
#[repr(C)]
#[derive(StableAbi)]
pub struct TextService {
    /// All tokens in source order, comments included.
    pub tokens: unsafe extern "C" fn(file: *const Opaque) -> RSlice<'static, RawToken>,
    /// The offset at which each line starts. After a final line break there is one more, empty line.
    pub line_starts: unsafe extern "C" fn(file: *const Opaque) -> RSlice<'static, u32>,
}

/// One token.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct RawToken {
    /// A [`TokenKind`](crate::TokenKind) number.
    pub kind: u32,
    /// Where the token starts.
    pub start: u32,
    /// Where it ends.
    pub end: u32,
}

/// Parsing of a plugin's own code, such as a pattern or a string annotation.
#[repr(C)]
#[derive(StableAbi)]
pub struct ParseService {
    /// Parses `code` as a module. The file lives until it is given to `release`.
    pub parse: unsafe extern "C" fn(code: RStr<'_>, error: &Writer) -> Parsed,
    /// Frees a parsed file.
    pub release: unsafe extern "C" fn(file: *const Opaque),
}

/// What [`ParseService::parse`] returns.
#[repr(C)]
#[derive(StableAbi)]
pub struct Parsed {
    /// The file, or null once a syntax error has been written to `error`.
    pub file: *const RawFile<'static>,
    /// Where the syntax error is.
    pub error_offset: u32,
}
