//! The binary contract between the host and a plugin. Plugin authors never use it directly.
//!
//! No type in this file may ever change, not even in the name of a type or of a field: `abi_stable`
//! refuses a plugin whose layouts or names differ. `include/prose_plugin.h` says the same in C. The
//! contract grows by new kind and field numbers, new [`manifest`] keys and new [`services`].

pub(crate) mod lent;
pub mod manifest;
pub mod services;

use abi_stable::StableAbi;
use abi_stable::library::RootModule;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::std_types::{RSlice, RStr};

pub use abi_stable::library::LibHeader;

// The host and the SDK's macros find these here. Nothing in this folder uses them.
pub use crate::boundary::{Definition, Entry, header};
pub use crate::project::question;
pub use crate::tree::{KindReference, REFERENCE};

/// The number that a library exports under [`VERSION_SYMBOL`].
pub const VERSION: u32 = 1;

/// A plain C `uint32_t`, read before anything else in a library is trusted.
pub const VERSION_SYMBOL: &str = "PROSE_PLUGIN_ABI";

/// A plain C struct with the three functions of [`Table`]. A plugin that is not written with this
/// SDK exports it in place of `abi_stable`'s header.
pub const TABLE_SYMBOL: &str = "PROSE_PLUGIN_TABLE";

/// The parent of the root, and any other missing index.
pub const NONE: u32 = u32::MAX;

/// What a plugin exports.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = TableRef, prefix_fields = TableFields)))]
pub struct Table {
    /// Makes an instance from [`manifest::Request`] as JSON, and answers once through `reply` with
    /// [`manifest::Reply`] as JSON. Returns null if the reply is an error.
    pub configure: unsafe extern "C" fn(
        request: RStr<'_>,
        services: Services,
        reply: &Writer,
    ) -> *const Opaque,
    /// Runs `rules`, which index the manifest's list, over one file. Threads may call it at once.
    pub check: unsafe extern "C" fn(
        instance: *const Opaque,
        file: &RawFile<'_>,
        rules: RSlice<'_, u32>,
        sink: &Sink,
    ),
    /// Frees an instance.
    #[sabi(last_prefix_field)]
    pub release: unsafe extern "C" fn(instance: *const Opaque),
}

impl RootModule for TableRef {
    abi_stable::declare_root_module_statics! {TableRef}
    const BASE_NAME: &'static str = "prose_plugin";
    const NAME: &'static str = "prose_plugin";
    const VERSION_STRINGS: VersionStrings = VersionStrings::new("1.0.0");
}

/// The target of a pointer that only the side that made it may follow.
#[repr(C)]
#[derive(StableAbi)]
pub struct Opaque {
    _private: [u8; 0],
}

/// The way to the host's [`services`].
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Services {
    /// The static table of the service `id`, or null if this host has none.
    pub get: extern "C" fn(id: u32) -> *const Opaque,
}

/// A place for one text, which the receiver copies.
#[repr(C)]
#[derive(StableAbi)]
pub struct Writer {
    /// The first argument of `write`.
    pub context: *mut Opaque,
    /// Takes UTF-8.
    pub write: unsafe extern "C" fn(context: *mut Opaque, text: RSlice<'_, u8>),
}

/// One parsed file, lent for the length of a call. All offsets count bytes of `text`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct RawFile<'a> {
    /// What the services take to know the file.
    pub handle: *const Opaque,
    /// The decoded source, without a byte-order mark.
    pub text: RStr<'a>,
    /// The path from the project's root, with `/` between its parts.
    pub path: RStr<'a>,
    /// The module's dotted name; may be empty.
    pub module: RStr<'a>,
    /// The tree in pre-order, with children in source order.
    pub nodes: RSlice<'a, RawNode>,
    /// The indices of all nodes, sorted by kind and then by index.
    pub by_kind: RSlice<'a, u32>,
    /// Kind `k` is `by_kind[kind_starts[k]..kind_starts[k + 1]]`. Later kinds have no nodes.
    pub kind_starts: RSlice<'a, u32>,
    /// The values that differ from their source text, sorted by node.
    pub values: RSlice<'a, RawValue>,
    /// What `values` point into.
    pub value_bytes: RSlice<'a, u8>,
}

/// One node of the tree.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawNode {
    /// A [`Kind`](crate::Kind) number.
    pub kind: u16,
    /// The number of the [`Field`](crate::Field) of the parent that holds this node.
    pub field: u8,
    /// Detail whose meaning depends on the kind: see [`tag`].
    pub tag: u8,
    /// Where the node starts.
    pub start: u32,
    /// Where the node ends.
    pub end: u32,
    /// The index of the parent, or [`NONE`].
    pub parent: u32,
    /// The index after the node's last descendant.
    pub after: u32,
}

/// The meanings of [`RawNode::tag`].
///
/// Besides these, a node with an [`Operator`](crate::Operator) or a [`Context`](crate::Context)
/// holds its number there.
pub mod tag {
    /// Set on any node that has an entry in [`RawFile::values`](super::RawFile::values).
    pub const HAS_VALUE: u8 = 0x80;

    /// `Constant`, `MatchSingleton`: `None`.
    pub const NONE: u8 = 1;
    /// `Constant`, `MatchSingleton`: `True`.
    pub const TRUE: u8 = 2;
    /// `Constant`, `MatchSingleton`: `False`.
    pub const FALSE: u8 = 3;
    /// `Constant`: `...`.
    pub const ELLIPSIS: u8 = 4;
    /// `Constant`: an integer.
    pub const INT: u8 = 5;
    /// `Constant`: a float.
    pub const FLOAT: u8 = 6;
    /// `Constant`: an imaginary number.
    pub const COMPLEX: u8 = 7;
    /// `Constant`: a string. With no stored value, it is the text between the quotes.
    pub const STR: u8 = 8;
    /// `Constant`: bytes, likewise.
    pub const BYTES: u8 = 9;
    /// `Constant`: text inside an f-string or t-string. With no stored value, it is the node's text.
    pub const TEXT: u8 = 10;

    /// `FormattedValue`, `Interpolation`: these bits are 0 to 3 for none, `!s`, `!r` and `!a`.
    pub const CONVERSION: u8 = 3;
    /// `FormattedValue`, `Interpolation`: the `=` of `{x=}`.
    pub const DEBUG: u8 = 4;

    /// `comprehension`: `async`. `AnnAssign`: `simple`. `Import`, `ImportFrom`: `lazy`.
    pub const FLAG: u8 = 1;
}

/// The decoded value of a string, or the normal form of an identifier.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct RawValue {
    /// The node's index.
    pub node: u32,
    /// Where the value starts in [`RawFile::value_bytes`].
    pub start: u32,
    /// Where it ends.
    pub end: u32,
}

/// Where a plugin sends what its rules find. The host copies and validates all of it.
#[repr(C)]
#[derive(StableAbi)]
pub struct Sink {
    /// The first argument of each function.
    pub context: *mut Opaque,
    /// Announces a rule before it runs. What follows belongs to that rule.
    pub begin: unsafe extern "C" fn(context: *mut Opaque, rule: u32),
    /// Takes one finding.
    pub report: unsafe extern "C" fn(context: *mut Opaque, finding: &RawFinding<'_>),
    /// Says, in UTF-8, why the rule could not finish.
    pub fail: unsafe extern "C" fn(context: *mut Opaque, message: RSlice<'_, u8>),
}

/// One finding, with its fix if `edits` is not empty.
#[repr(C)]
#[derive(StableAbi)]
pub struct RawFinding<'a> {
    /// Where the finding starts.
    pub start: u32,
    /// Where it ends.
    pub end: u32,
    /// [`RawFinding::SAFE`], or nothing. The host ignores bits that it does not know.
    pub flags: u32,
    /// UTF-8.
    pub message: RSlice<'a, u8>,
    /// The fix, applied whole or not at all.
    pub edits: RSlice<'a, RawEdit<'a>>,
}

impl RawFinding<'_> {
    /// The fix does not change what the program does.
    pub const SAFE: u32 = 1;
}

/// One replacement of text.
#[repr(C)]
#[derive(StableAbi)]
pub struct RawEdit<'a> {
    /// Where the old text starts.
    pub start: u32,
    /// Where it ends.
    pub end: u32,
    /// The new text, in UTF-8.
    pub content: RSlice<'a, u8>,
}

/// The items of a slice from the other side. C may give an empty one a null pointer.
#[inline]
pub fn items<T>(slice: RSlice<'_, T>) -> &[T] {
    if slice.is_empty() { &[] } else { slice.as_slice() }
}

impl Writer {
    /// Calls `fill` with a writer, and returns what it wrote last.
    pub fn collect<T>(fill: impl FnOnce(&Writer) -> T) -> (T, Vec<u8>) {
        unsafe extern "C" fn write(context: *mut Opaque, text: RSlice<'_, u8>) {
            // SAFETY: `context` is the vector below, which outlives the writer.
            unsafe { *context.cast::<Vec<u8>>() = items(text).to_vec() };
        }
        let mut bytes = Vec::new();
        let context = (&raw mut bytes).cast();
        (fill(&Writer { context, write }), bytes)
    }
}
