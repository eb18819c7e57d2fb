//! Three rules written straight against ABI 1, which between them call every host service.
//!
//! Each `unsafe` block follows a pointer that the host has promised to keep valid for the call.

#[allow(dead_code)]
mod abi;

use abi::*;
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr};

const CALL: usize = 45;
const COMMENT: u32 = 9;
const FUNCTION_SCOPE: u32 = 3;
const MAY_BE_BUILTIN: u32 = 2;

/// The keys that say `later` stand for those of a later SDK.
const MANIFEST: &str = r#"{"name": "frozen", "services": [1, 2, 3], "later": {"a": [1]}, "rules": [
    {"slug": "no-print", "later": true, "invalid": [{"code": "print()", "later": 0}]},
    {"slug": "unread"},
    {"slug": "commented-code", "severity": "format", "stage": "layout"}
]}"#;

#[unsafe(no_mangle)]
static PROSE_PLUGIN_ABI: u32 = 1;

#[abi_stable::export_root_module]
fn table() -> TableRef {
    Table { configure, check, release }.leak_into_prefix()
}

unsafe extern "C" fn configure(request: RStr<'_>, host: Services, reply: &Writer) -> *const Opaque {
    let manifest = match request.contains("needs-more") {
        true => MANIFEST.replace("[1, 2, 3]", "[1, 2, 3, 9999]"),
        false => MANIFEST.to_owned(),
    };
    unsafe { (reply.write)(reply.context, manifest.as_bytes().into()) };
    Box::into_raw(Box::new(host)).cast()
}

unsafe extern "C" fn release(instance: *const Opaque) {
    drop(unsafe { Box::from_raw(instance.cast::<Services>().cast_mut()) });
}

unsafe extern "C" fn check(
    host: *const Opaque,
    file: &RawFile<'_>,
    rules: RSlice<'_, u32>,
    sink: &Sink,
) {
    let get = unsafe { *host.cast::<Services>() }.get;
    let (text, parser, names) = unsafe { (&*get(1).cast(), &*get(2).cast(), &*get(3).cast()) };
    let run = Run { file, sink, text, parser, names };
    for &rule in rules.as_slice() {
        unsafe { (sink.begin)(sink.context, rule) };
        [Run::no_print, Run::unread, Run::commented_code][rule as usize](&run);
    }
}

struct Run<'a> {
    file: &'a RawFile<'a>,
    sink: &'a Sink,
    text: &'a TextService,
    parser: &'a ParseService,
    names: &'a NamesService,
}

impl Run<'_> {
    fn spelling(&self, node: u32) -> RStr<'_> {
        let node = &self.file.nodes[node as usize];
        self.file.text.slice(node.start as usize..node.end as usize)
    }

    fn report(&self, start: u32, end: u32, edits: &[RawEdit]) {
        let (message, edits) = (self.file.module.as_rslice(), edits.into());
        unsafe {
            (self.sink.report)(
                self.sink.context,
                &RawFinding { start, end, flags: 1, message, edits },
            )
        }
    }

    fn no_print(&self) {
        extern "C" fn visit(_: *mut Opaque, _: u32) {}
        let (file, each) = (self.file, Visitor { context: std::ptr::null_mut(), visit });
        for &call in
            &file.by_kind[file.kind_starts[CALL] as usize..file.kind_starts[CALL + 1] as usize]
        {
            let (node, name) = (&file.nodes[call as usize], self.spelling(call + 1));
            let reach = unsafe { (self.names.reach)(file.handle, call + 1, name, &each) };
            if name == "print" && (self.names.is_builtin)(name) && reach & MAY_BE_BUILTIN != 0 {
                self.report(node.start, node.end, &[]);
            }
        }
    }

    /// A function's variables that nothing reads.
    fn unread(&self) {
        let (file, names) = (self.file.handle, self.names);
        let tables = unsafe { (names.tables)(file) };
        for variable in tables.variables.as_slice() {
            let first = tables.bindings[variable.start as usize].node;
            let number = unsafe { (names.lookup)(file, variable.scope, self.spelling(first)) };
            if tables.scopes[variable.scope as usize].kind == FUNCTION_SCOPE
                && unsafe { (names.references)(file, number) }.is_empty()
            {
                let node = &self.file.nodes[first as usize];
                self.report(node.start, node.end, &[]);
            }
        }
    }

    /// Deletes each line that holds only a comment which parses.
    fn commented_code(&self) {
        extern "C" fn write(_: *mut Opaque, _: RSlice<'_, u8>) {}
        let (file, error) = (self.file, Writer { context: std::ptr::null_mut(), write });
        let (tokens, lines) =
            unsafe { ((self.text.tokens)(file.handle), (self.text.line_starts)(file.handle)) };
        for comment in tokens.iter().filter(|token| token.kind == COMMENT) {
            let code = file.text[comment.start as usize + 1..comment.end as usize].trim();
            let Some(parsed) = (unsafe { (self.parser.parse)(code.into(), &error).file.as_ref() })
            else {
                continue;
            };
            unsafe { (self.parser.release)(parsed.handle) };
            if let Ok(row) = lines.binary_search(&comment.start) {
                let (start, end) = (lines[row], lines[row + 1]);
                self.report(start, comment.end, &[RawEdit { start, end, content: RSlice::EMPTY }]);
            }
        }
    }
}
