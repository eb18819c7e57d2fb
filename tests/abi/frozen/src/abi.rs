//! The declarations of ABI 1, as they were released.

use abi_stable::StableAbi;
use abi_stable::library::RootModule;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::std_types::{RSlice, RStr};

#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = TableRef, prefix_fields = TableFields)))]
pub struct Table {
    pub configure: unsafe extern "C" fn(
        request: RStr<'_>,
        services: Services,
        reply: &Writer,
    ) -> *const Opaque,
    pub check: unsafe extern "C" fn(
        instance: *const Opaque,
        file: &RawFile<'_>,
        rules: RSlice<'_, u32>,
        sink: &Sink,
    ),
    #[sabi(last_prefix_field)]
    pub release: unsafe extern "C" fn(instance: *const Opaque),
}

impl RootModule for TableRef {
    abi_stable::declare_root_module_statics! {TableRef}
    const BASE_NAME: &'static str = "prose_plugin";
    const NAME: &'static str = "prose_plugin";
    const VERSION_STRINGS: VersionStrings = VersionStrings::new("1.0.0");
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Opaque {
    _private: [u8; 0],
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Services {
    pub get: extern "C" fn(id: u32) -> *const Opaque,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Writer {
    pub context: *mut Opaque,
    pub write: unsafe extern "C" fn(context: *mut Opaque, text: RSlice<'_, u8>),
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawFile<'a> {
    pub handle: *const Opaque,
    pub text: RStr<'a>,
    pub path: RStr<'a>,
    pub module: RStr<'a>,
    pub nodes: RSlice<'a, RawNode>,
    pub by_kind: RSlice<'a, u32>,
    pub kind_starts: RSlice<'a, u32>,
    pub values: RSlice<'a, RawValue>,
    pub value_bytes: RSlice<'a, u8>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawNode {
    pub kind: u16,
    pub field: u8,
    pub tag: u8,
    pub start: u32,
    pub end: u32,
    pub parent: u32,
    pub after: u32,
    #[cfg(feature = "altered")]
    pub depth: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawValue {
    pub node: u32,
    pub start: u32,
    pub end: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Sink {
    pub context: *mut Opaque,
    pub begin: unsafe extern "C" fn(context: *mut Opaque, rule: u32),
    pub report: unsafe extern "C" fn(context: *mut Opaque, finding: &RawFinding<'_>),
    pub fail: unsafe extern "C" fn(context: *mut Opaque, message: RSlice<'_, u8>),
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawFinding<'a> {
    pub start: u32,
    pub end: u32,
    pub flags: u32,
    pub message: RSlice<'a, u8>,
    pub edits: RSlice<'a, RawEdit<'a>>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawEdit<'a> {
    pub start: u32,
    pub end: u32,
    pub content: RSlice<'a, u8>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct TextService {
    pub tokens: unsafe extern "C" fn(file: *const Opaque) -> RSlice<'static, RawToken>,
    pub line_starts: unsafe extern "C" fn(file: *const Opaque) -> RSlice<'static, u32>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawToken {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct ParseService {
    pub parse: unsafe extern "C" fn(code: RStr<'_>, error: &Writer) -> Parsed,
    pub release: unsafe extern "C" fn(file: *const Opaque),
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Parsed {
    pub file: *const RawFile<'static>,
    pub error_offset: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct NamesService {
    pub tables: unsafe extern "C" fn(file: *const Opaque) -> RawNames<'static>,
    pub lookup: unsafe extern "C" fn(file: *const Opaque, scope: u32, name: RStr<'_>) -> u32,
    pub references:
        unsafe extern "C" fn(file: *const Opaque, variable: u32) -> RSlice<'static, u32>,
    pub reach:
        unsafe extern "C" fn(file: *const Opaque, node: u32, name: RStr<'_>, each: &Visitor) -> u32,
    pub is_builtin: extern "C" fn(name: RStr<'_>) -> bool,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Visitor {
    pub context: *mut Opaque,
    pub visit: unsafe extern "C" fn(context: *mut Opaque, index: u32),
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawNames<'a> {
    pub node_scopes: RSlice<'a, u32>,
    pub scopes: RSlice<'a, RawScope>,
    pub variables: RSlice<'a, RawVariable>,
    pub bindings: RSlice<'a, RawBinding>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawScope {
    pub kind: u32,
    pub node: u32,
    pub parent: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawVariable {
    pub scope: u32,
    pub start: u32,
    pub end: u32,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawBinding {
    pub kind: u32,
    pub node: u32,
    pub variable: u32,
}
