//! A safe face on the memory and the services that the host lends.

use super::services::{
    self, IndexService, NamesService, ParseService, RawNames, RawToken, TextService, Visitor,
};
use super::{Opaque, RawFile, Services, Writer};
use crate::syntax_error::SyntaxError;
use std::cell::OnceCell;

/// A file of the host's. The `'static` lifetimes are false, so each accessor narrows them to `self`.
pub(crate) struct Lent {
    raw: RawFile<'static>,
    services: Services,
    /// The file came from the parse service, and is ours to release.
    owned: bool,
    tokens: OnceCell<&'static [RawToken]>,
    line_starts: OnceCell<&'static [u32]>,
    names: OnceCell<RawNames<'static>>,
}

impl Services {
    /// # Safety
    /// `T` is the table of the service `id`.
    unsafe fn table<T>(self, id: u32) -> &'static T {
        // SAFETY: the host returns null or a static table, whose type the caller has named.
        let table = unsafe { (self.get)(id).cast::<T>().as_ref() };
        table.unwrap_or_else(|| panic!("this host lacks service {id}: upgrade prose"))
    }

    fn text(self) -> &'static TextService {
        // SAFETY: the id and the table belong together.
        unsafe { self.table(services::TEXT) }
    }

    fn parser(self) -> &'static ParseService {
        // SAFETY: the id and the table belong together.
        unsafe { self.table(services::PARSE) }
    }

    fn names(self) -> &'static NamesService {
        // SAFETY: the id and the table belong together.
        unsafe { self.table(services::NAMES) }
    }

    fn index(self) -> &'static IndexService {
        // SAFETY: the id and the table belong together.
        unsafe { self.table(services::INDEX) }
    }

    pub(crate) fn is_builtin(self, name: &str) -> bool {
        (self.names().is_builtin)(name.into())
    }

    pub(crate) fn parse(self, code: &str) -> Result<Lent, SyntaxError> {
        let (parsed, message) = Writer::collect(|error| {
            // SAFETY: both arguments outlive the call.
            unsafe { (self.parser().parse)(code.into(), error) }
        });
        // SAFETY: the pointer is null or valid until `release`, which only `Lent::drop` calls.
        match unsafe { parsed.file.as_ref() } {
            Some(raw) => Ok(Lent::new(*raw, self, true)),
            None => Err(SyntaxError {
                message: String::from_utf8_lossy(&message).into_owned(),
                offset: parsed.error_offset as usize,
            }),
        }
    }
}

impl Lent {
    fn new(raw: RawFile<'static>, services: Services, owned: bool) -> Self {
        Self {
            raw,
            services,
            owned,
            tokens: OnceCell::new(),
            line_starts: OnceCell::new(),
            names: OnceCell::new(),
        }
    }

    /// # Safety
    /// The file is well formed, `services` are those of the host that made it, and the result does
    /// not outlive it.
    pub(crate) unsafe fn borrow(raw: &RawFile<'_>, services: Services) -> Self {
        // SAFETY: only the lifetime changes, and the caller keeps to the true one.
        let raw = unsafe { std::mem::transmute::<RawFile<'_>, RawFile<'static>>(*raw) };
        Self::new(raw, services, false)
    }

    #[inline]
    pub(crate) fn raw(&self) -> &RawFile<'_> {
        &self.raw
    }

    pub(crate) fn services(&self) -> Services {
        self.services
    }

    #[inline]
    pub(crate) fn tokens(&self) -> &[RawToken] {
        self.tokens.get_or_init(|| {
            // SAFETY: the handle is live, and the slice lives as long as the file does.
            unsafe { (self.services.text().tokens)(self.raw.handle) }.as_slice()
        })
    }

    #[inline]
    pub(crate) fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            // SAFETY: the handle is live, and the slice lives as long as the file does.
            unsafe { (self.services.text().line_starts)(self.raw.handle) }.as_slice()
        })
    }

    #[inline]
    pub(crate) fn names(&self) -> &RawNames<'_> {
        // SAFETY: the handle is live, and the tables live as long as the file does.
        self.names.get_or_init(|| unsafe { (self.services.names().tables)(self.raw.handle) })
    }

    pub(crate) fn lookup(&self, scope: u32, name: &str) -> u32 {
        // SAFETY: the handle is live, and the name outlives the call.
        unsafe { (self.services.names().lookup)(self.raw.handle, scope, name.into()) }
    }

    pub(crate) fn references(&self, variable: u32) -> &[u32] {
        // SAFETY: the handle is live, and the slice lives as long as the file does.
        unsafe { (self.services.names().references)(self.raw.handle, variable) }.as_slice()
    }

    /// The index's answer to a question about this file. Both are JSON.
    pub(crate) fn ask_index(&self, question: &[u8]) -> Vec<u8> {
        let ((), answer) = Writer::collect(|writer| {
            // SAFETY: the handle is live, and the question and the writer outlive the call.
            unsafe { (self.services.index().ask)(self.raw.handle, question.into(), writer) }
        });
        answer
    }

    /// The bindings that may have set `name` at `node`, and bits of [`services::reach`].
    pub(crate) fn reach(&self, node: u32, name: &str) -> (Vec<u32>, u32) {
        unsafe extern "C" fn visit(context: *mut Opaque, binding: u32) {
            // SAFETY: `context` is the vector below, which outlives the call.
            unsafe { (*context.cast::<Vec<u32>>()).push(binding) };
        }
        let mut bindings = Vec::<u32>::new();
        let each = Visitor { context: (&raw mut bindings).cast(), visit };
        // SAFETY: the handle is live, and the name and the context outlive the call.
        let flags =
            unsafe { (self.services.names().reach)(self.raw.handle, node, name.into(), &each) };
        (bindings, flags)
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if self.owned {
            // SAFETY: the parse service made this file, and nothing borrows from it any longer.
            unsafe { (self.services.parser().release)(self.raw.handle) }
        }
    }
}
