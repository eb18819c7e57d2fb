//! The host's services: the tables that plugins ask for by id.

use super::sink;
use crate::names;
use crate::source::Source;
use abi_stable::std_types::{RSlice, RStr};
use prose_plugin_api::abi::services::{
    self, IndexService, NamesService, NotesService, ParseService, Parsed, RawNames, RawToken,
    TextService,
};
use prose_plugin_api::abi::{NONE, Opaque, RawFile, Services, Writer, items};
use prose_plugin_api::{File, Settings};
use std::borrow::Cow;
use std::mem::MaybeUninit;

pub(super) const SERVICES: Services = Services { get };

extern "C" fn get(id: u32) -> *const Opaque {
    static TEXT: TextService = TextService { tokens, line_starts };
    static PARSE: ParseService = ParseService { parse, release };
    static NAMES: NamesService = NamesService { tables, lookup, references, reach, is_builtin };
    static INDEX: IndexService = IndexService { ask };
    static NOTES: NotesService = NotesService { note: sink::note };
    match id {
        services::TEXT => (&raw const TEXT).cast(),
        services::PARSE => (&raw const PARSE).cast(),
        services::NAMES => (&raw const NAMES).cast(),
        services::INDEX => (&raw const INDEX).cast(),
        services::NOTES => (&raw const NOTES).cast(),
        _ => std::ptr::null(),
    }
}

impl Source {
    /// Calls `read` with the typed view that rules get.
    pub fn view<T>(&self, read: impl FnOnce(&File) -> T) -> T {
        // SAFETY: the lowering made this file, and these are its host's services.
        unsafe { self.raw().view(SERVICES, Settings::default(), read) }
    }
}

/// # Safety
/// `handle` is that of a live file. The result is not used after the file is gone.
unsafe fn source(handle: *const Opaque) -> &'static Source {
    // SAFETY: `Source::raw` makes every handle, from a `Source`.
    unsafe { &*handle.cast() }
}

/// A text from a plugin. One in C has no compiler to see that it is UTF-8.
fn text(text: RStr<'_>) -> Cow<'_, str> {
    String::from_utf8_lossy(items(text.as_rslice()))
}

unsafe extern "C" fn tokens(file: *const Opaque) -> RSlice<'static, RawToken> {
    // SAFETY: the ABI asks for a live handle, and ties the result to it.
    unsafe { source(file) }.tokens().into()
}

unsafe extern "C" fn line_starts(file: *const Opaque) -> RSlice<'static, u32> {
    // SAFETY: as in `tokens`.
    unsafe { source(file) }.line_starts().into()
}

/// A file that a plugin owns. Its handle points at `source`, and so at the whole.
#[repr(C)]
struct Snippet {
    source: Source,
    raw: MaybeUninit<RawFile<'static>>,
}

unsafe extern "C" fn parse(code: RStr<'_>, error: &Writer) -> Parsed {
    match Source::parse(&*text(code)) {
        Ok(source) => {
            let snippet = Box::into_raw(Box::new(Snippet { source, raw: MaybeUninit::uninit() }));
            // SAFETY: the box stays where it is until `release`, which ends the borrow too.
            let file = unsafe {
                (*snippet).raw.write(RawFile { handle: snippet.cast(), ..(*snippet).source.raw() })
            };
            Parsed { file, error_offset: 0 }
        }
        Err(cause) => {
            // SAFETY: the plugin's writer is valid for the length of this call.
            unsafe { (error.write)(error.context, cause.message.as_bytes().into()) };
            Parsed { file: std::ptr::null(), error_offset: cause.range.start as u32 }
        }
    }
}

unsafe extern "C" fn release(file: *const Opaque) {
    // SAFETY: the ABI asks for a handle from `parse`, once.
    drop(unsafe { Box::from_raw(file.cast::<Snippet>().cast_mut()) });
}

unsafe extern "C" fn tables(file: *const Opaque) -> RawNames<'static> {
    // SAFETY: as in `tokens`.
    unsafe { source(file) }.names().raw()
}

unsafe extern "C" fn lookup(file: *const Opaque, scope: u32, name: RStr<'_>) -> u32 {
    // SAFETY: as in `tokens`.
    unsafe { source(file) }.names().lookup(scope, &text(name)).unwrap_or(NONE)
}

unsafe extern "C" fn references(file: *const Opaque, variable: u32) -> RSlice<'static, u32> {
    // SAFETY: as in `tokens`.
    let source = unsafe { source(file) };
    source.view(|file| source.names().references(file, variable)).into()
}

unsafe extern "C" fn reach(
    file: *const Opaque,
    node: u32,
    name: RStr<'_>,
    each: &services::Visitor,
) -> u32 {
    // SAFETY: as in `tokens`.
    let source = unsafe { source(file) };
    source.view(|file| {
        source.names().reach(file, node, &text(name), &mut |binding| {
            // SAFETY: the plugin's function and its context are valid for the length of this call.
            unsafe { (each.visit)(each.context, binding) }
        })
    })
}

extern "C" fn is_builtin(name: RStr<'_>) -> bool {
    names::is_builtin(&text(name))
}

unsafe extern "C" fn ask(file: *const Opaque, question: RSlice<'_, u8>, answer: &Writer) {
    // SAFETY: as in `tokens`.
    let Some(json) = unsafe { source(file) }.ask_index(items(question)) else { return };
    // SAFETY: the plugin's writer is valid for the length of this call.
    unsafe { (answer.write)(answer.context, json.as_slice().into()) };
}
