//! What a plugin can ask of the host, by id. Each table is frozen; a new service is a new id.
//!
//! Every `file` argument is a [`RawFile::handle`], and the slices returned live as long as that file.

use super::{Opaque, RawFile, Sink, Writer};
use abi_stable::StableAbi;
use abi_stable::std_types::{RSlice, RStr};

/// The id of [`TextService`].
pub const TEXT: u32 = 1;
/// The id of [`ParseService`].
pub const PARSE: u32 = 2;
/// The id of [`NamesService`].
pub const NAMES: u32 = 3;
/// The id of [`IndexService`].
pub const INDEX: u32 = 4;
/// The id of [`NotesService`].
pub const NOTES: u32 = 5;

/// The services that every plugin needs, and so lists in its manifest. Never add to them: an older
/// host would refuse every plugin that was built again.
pub const USED: &[u32] = &[TEXT, PARSE, NAMES];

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

/// A file's scopes and variables. Each part is computed when it is first asked for.
#[repr(C)]
#[derive(StableAbi)]
pub struct NamesService {
    /// The scopes, variables and bindings.
    pub tables: unsafe extern "C" fn(file: *const Opaque) -> RawNames<'static>,
    /// The variable that `name` stands for in a scope, or [`NONE`](super::NONE).
    pub lookup: unsafe extern "C" fn(file: *const Opaque, scope: u32, name: RStr<'_>) -> u32,
    /// The nodes that read a variable, in source order.
    pub references:
        unsafe extern "C" fn(file: *const Opaque, variable: u32) -> RSlice<'static, u32>,
    /// Gives `each` the index of every binding that may have set `name` by the time `node` runs.
    /// Returns bits of [`reach`].
    pub reach:
        unsafe extern "C" fn(file: *const Opaque, node: u32, name: RStr<'_>, each: &Visitor) -> u32,
    /// Whether any version of Python has a builtin of this name.
    pub is_builtin: extern "C" fn(name: RStr<'_>) -> bool,
}

/// A place for any number of indices.
#[repr(C)]
#[derive(StableAbi)]
pub struct Visitor {
    /// The first argument of `visit`.
    pub context: *mut Opaque,
    /// Takes one index.
    pub visit: unsafe extern "C" fn(context: *mut Opaque, index: u32),
}

/// The bits that [`NamesService::reach`] returns. A plugin ignores those that it does not know.
pub mod reach {
    /// None of the bindings may have run yet.
    pub const UNBOUND: u32 = 1;
    /// The name may be a builtin.
    pub const BUILTIN: u32 = 2;
}

/// What [`NamesService::tables`] returns.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct RawNames<'a> {
    /// For each node, the scope that it runs in.
    pub node_scopes: RSlice<'a, u32>,
    /// Sorted by node, so the module's is first. Of two with one node, the outer is first.
    pub scopes: RSlice<'a, RawScope>,
    /// Sorted by scope, and then by first binding.
    pub variables: RSlice<'a, RawVariable>,
    /// Sorted by variable, and then by node.
    pub bindings: RSlice<'a, RawBinding>,
}

/// One scope.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct RawScope {
    /// A [`ScopeKind`](crate::ScopeKind) number.
    pub kind: u32,
    /// The node that opens it.
    pub node: u32,
    /// The scope around it, or [`NONE`](super::NONE).
    pub parent: u32,
}

/// One name of one scope. It has at least one binding.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct RawVariable {
    /// The scope that owns it.
    pub scope: u32,
    /// Where its bindings start in [`RawNames::bindings`].
    pub start: u32,
    /// Where they end.
    pub end: u32,
}

/// One place that binds a name.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct RawBinding {
    /// A [`BindingKind`](crate::BindingKind) number.
    pub kind: u32,
    /// The `Name` or `Identifier`. Of a dotted one, the first segment is bound.
    pub node: u32,
    /// The variable, or [`NONE`](super::NONE) for a star import.
    pub variable: u32,
}

/// Answers questions about other modules. A plugin lists it only if one of its rules has opted in.
#[repr(C)]
#[derive(StableAbi)]
pub struct IndexService {
    /// Takes one [`Question`](super::question::Question) about `file` as JSON, and writes the answer
    /// as JSON. It writes nothing for a question that it does not know.
    pub ask: unsafe extern "C" fn(file: *const Opaque, question: RSlice<'_, u8>, answer: &Writer),
}

/// Takes what a plugin has to say beside its findings. A plugin works without it, so it is never
/// listed in a manifest.
#[repr(C)]
#[derive(StableAbi)]
pub struct NotesService {
    /// Takes one note of a kind in [`note`], in UTF-8, during the `check` that was given `sink`.
    pub note: unsafe extern "C" fn(sink: &Sink, kind: u32, text: RSlice<'_, u8>),
}

/// The kinds of note. The host ignores those that it does not know.
pub mod note {
    /// Why the finding that was reported last has no fix.
    pub const WITHHELD_FIX: u32 = 1;
    /// The path of a file or folder that the plugin's results depend on.
    pub const DEPENDS_ON: u32 = 2;
    /// The plugin's results must not be cached. The text is empty.
    pub const FORBID_CACHING: u32 = 3;
}
