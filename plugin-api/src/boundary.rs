//! The plugin's side of each call: builds the [`Table`], and stops panics before they cross.

use crate::abi::lent::Lent;
use crate::abi::manifest::{Refusal, Reply, Request};
use crate::abi::services::{self, NotesService, note};
use crate::abi::{
    LibHeader, Opaque, RawEdit, RawFile, RawFinding, Services, Sink, Table, TableRef, Writer,
};
use crate::file::File;
use crate::findings::{Finding, Findings};
use crate::plugin::{Check, Setup, SetupError};
use crate::settings::Settings;
use abi_stable::library::{CheckTypeLayout, RootModuleResult};
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr};
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// What `export_plugin!` and `link_plugin!` implement.
pub trait Definition {
    /// The plugin's name.
    const NAME: &'static str;
    /// Lists the plugin's rules.
    fn setup(setup: &mut Setup) -> Result<(), SetupError>;
}

/// A plugin that is linked into the program, ready to be handed to the host library.
#[derive(Clone, Copy)]
pub struct Entry(fn() -> TableRef);

impl Entry {
    #[doc(hidden)]
    pub const fn of<P: Definition>() -> Self {
        Self(table::<P>)
    }

    #[doc(hidden)]
    pub fn table(self) -> TableRef {
        self.0()
    }
}

/// The symbol that `abi_stable` looks for in a library.
pub const fn header<P: Definition>() -> LibHeader {
    extern "C" fn root<P: Definition>() -> RootModuleResult {
        abi_stable::library::__call_root_module_loader(table::<P>)
    }
    // SAFETY: `root` returns a `TableRef`, the module type named here.
    unsafe { LibHeader::from_constructor::<TableRef>(root::<P>, CheckTypeLayout::Yes) }
}

fn table<P: Definition>() -> TableRef {
    Table { configure: configure::<P>, check, release }.leak_into_prefix()
}

impl RawFile<'_> {
    /// Calls `read` with the typed view of this file.
    ///
    /// # Safety
    /// The file is well formed, and `services` are those of the host that made it.
    pub unsafe fn view<T>(
        &self,
        services: Services,
        settings: Settings,
        read: impl FnOnce(&File) -> T,
    ) -> T {
        // SAFETY: the caller's promise; and the `File` does not outlive this call.
        let lent = unsafe { Lent::borrow(self, services) };
        read(&File::new(lent, settings))
    }
}

/// A plugin that is set up.
struct Instance {
    checks: Vec<Check>,
    services: Services,
    settings: Settings,
}

unsafe extern "C" fn configure<P: Definition>(
    request: RStr<'_>,
    host: Services,
    writer: &Writer,
) -> *const Opaque {
    let mut reply =
        Reply { name: P::NAME.to_owned(), services: services::USED.to_vec(), ..Reply::default() };
    let mut instance = std::ptr::null();
    match guard(|| set_up::<P>(&request, host)) {
        Ok(Ok(setup)) => {
            let settings = *setup.settings();
            reply = setup.manifest;
            let ready = Instance { checks: setup.checks, services: host, settings };
            instance = Box::into_raw(Box::new(ready)).cast();
        }
        Ok(Err(error)) => reply.error = Some(error.0),
        Err(message) => reply.error = Some(Refusal { message, ..Refusal::default() }),
    }
    let json = serde_json::to_vec(&reply).unwrap_or_default();
    // SAFETY: the host's writer is valid for the length of this call.
    unsafe { (writer.write)(writer.context, json.as_slice().into()) };
    instance
}

fn set_up<P: Definition>(request: &str, host: Services) -> Result<Setup, SetupError> {
    let request: Request = serde_json::from_str(request).map_err(SetupError::new)?;
    let mut setup = Setup::new(P::NAME, request, host);
    P::setup(&mut setup)?;
    setup.finish()
}

unsafe extern "C" fn check(
    instance: *const Opaque,
    raw: &RawFile<'_>,
    rules: RSlice<'_, u32>,
    sink: &Sink,
) {
    // SAFETY: the host passes back what `configure` returned, and has not released it.
    let instance = unsafe { &*instance.cast::<Instance>() };
    // SAFETY: the file and the services come from the same host, and the file outlives this call.
    let lent = unsafe { Lent::borrow(raw, instance.services) };
    let file = File::new(lent, instance.settings);
    for &rule in rules.as_slice() {
        // SAFETY: the host's sink is valid for the length of this call.
        unsafe { (sink.begin)(sink.context, rule) };
        let mut out = Findings::new();
        if let Err(message) = guard(|| instance.checks[rule as usize](&file, &mut out)) {
            out.failure = Some(message);
        }
        deliver(instance.services, sink, &out);
    }
}

/// Hands the host all that one rule has said of a file.
fn deliver(host: Services, sink: &Sink, out: &Findings) {
    for path in &out.depends_on {
        send_note(host, sink, note::DEPENDS_ON, path);
    }
    if out.forbids_caching {
        send_note(host, sink, note::FORBID_CACHING, "");
    }
    if let Some(message) = &out.failure {
        // SAFETY: the sink is live, and copies the message before it returns.
        unsafe { (sink.fail)(sink.context, message.as_bytes().into()) };
        return;
    }
    for finding in &out.reported {
        report(sink, finding);
        if let Some(reason) = &finding.withheld {
            send_note(host, sink, note::WITHHELD_FIX, reason);
        }
    }
}

/// An older host takes no notes, and loses nothing by it.
fn send_note(host: Services, sink: &Sink, kind: u32, text: &str) {
    // SAFETY: the host returns null or the static table of the service with this id.
    let notes = unsafe { (host.get)(services::NOTES).cast::<NotesService>().as_ref() };
    if let Some(notes) = notes {
        // SAFETY: the sink is live, and the host copies the text before it returns.
        unsafe { (notes.note)(sink, kind, text.as_bytes().into()) };
    }
}

fn report(sink: &Sink, finding: &Finding) {
    let edits: Vec<_> = finding
        .fix
        .edits()
        .map(|(range, content)| RawEdit {
            start: offset(range.start),
            end: offset(range.end),
            content: content.as_bytes().into(),
        })
        .collect();
    let raw = RawFinding {
        start: offset(finding.range.start),
        end: offset(finding.range.end),
        flags: if finding.safe { RawFinding::SAFE } else { 0 },
        message: finding.message.as_bytes().into(),
        edits: edits.as_slice().into(),
    };
    // SAFETY: the sink is live, and copies what it needs before it returns.
    unsafe { (sink.report)(sink.context, &raw) }
}

/// An offset that does not fit is out of bounds, and the host says so.
fn offset(offset: usize) -> u32 {
    u32::try_from(offset).unwrap_or(u32::MAX)
}

unsafe extern "C" fn release(instance: *const Opaque) {
    // SAFETY: `configure` made this box, and the host releases it once, after its last `check`.
    let instance = unsafe { Box::from_raw(instance.cast::<Instance>().cast_mut()) };
    // Nobody is left to tell of a panic in a rule's `Drop`.
    let _ = guard(|| drop(instance));
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs an author's code, and turns a panic into its message.
fn guard<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    // Only a hook learns where a panic happened. It also keeps the message from being printed twice.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let traced = std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0");
            if traced || !GUARDED.get() || cfg!(panic = "abort") {
                previous(info);
            }
            PANIC_PLACE.set(info.location().map(|place| format!(" at {place}")));
        }));
    });
    let outer = GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    result.map_err(|payload| {
        let place = PANIC_PLACE.take().unwrap_or_default();
        format!("panicked{place}: {}", panic_message(&*payload))
    })
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    if let Some(message) = payload.downcast_ref::<&str>() {
        return message;
    }
    payload.downcast_ref::<String>().map_or("no message", String::as_str)
}
