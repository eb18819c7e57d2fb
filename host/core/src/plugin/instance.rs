//! A configured plugin: the calls into it, and the validation of all that comes back.

use super::Plugin;
use super::services::SERVICES;
use crate::{Cause, Edit, Source};
use abi_stable::std_types::RSlice;
use prose_plugin_api::abi::manifest::{Reply, Request};
use prose_plugin_api::abi::{Opaque, RawFinding, Sink, TableRef, Writer};
use std::ops::Range;

pub(crate) struct Instance {
    table: TableRef,
    state: *const Opaque,
}

// SAFETY: the ABI lets any thread use an instance, and the SDK requires rules to be `Send + Sync`.
unsafe impl Send for Instance {}
// SAFETY: as above.
unsafe impl Sync for Instance {}

/// A finding as a rule gave it: valid, and not yet filtered.
pub(crate) struct Emitted {
    pub range: Range<usize>,
    pub message: String,
    pub safe: bool,
    /// Sorted, and no two overlap.
    pub edits: Vec<Edit>,
}

impl Instance {
    /// Gives a plugin its settings. There is no instance if the reply holds an error.
    pub fn new(plugin: &Plugin, request: &Request) -> Result<(Option<Self>, Reply), String> {
        let (table, request) = (plugin.table, serde_json::to_string(request).unwrap_or_default());
        let (state, reply) = Writer::collect(|reply| {
            // SAFETY: the table is of this ABI, and the arguments outlive the call.
            unsafe { table.configure()(request.as_str().into(), SERVICES, reply) }
        });
        let instance = (!state.is_null()).then(|| Self { table, state });
        let reply: Reply = serde_json::from_slice(&reply).map_err(|error| {
            format!("its manifest cannot be read ({error})\nUpgrade prose, or rebuild the plugin")
        })?;
        match reply.services.iter().find(|&&id| (SERVICES.get)(id).is_null()) {
            Some(id) => {
                Err(format!("it needs host service {id}, which this prose lacks\nUpgrade prose"))
            }
            None => Ok((instance, reply)),
        }
    }

    /// Runs `rules`, and gives each one's outcome in the same order.
    ///
    /// `announce` is told the position in `rules` of each before it starts.
    pub fn check(
        &self,
        source: &Source,
        rules: &[u32],
        announce: &dyn Fn(usize),
    ) -> Vec<Result<Vec<Emitted>, Cause>> {
        let outcomes = rules.iter().map(|_| Ok(Vec::new())).collect();
        let mut collector =
            Collector { text: source.text(), rules, announce, outcomes, current: 0 };
        let sink = Sink { context: (&raw mut collector).cast(), begin, report, fail };
        if !rules.is_empty() {
            announce(0);
            // SAFETY: the instance is live, and the file and the sink outlive the call.
            unsafe { self.table.check()(self.state, &source.raw(), rules.into(), &sink) };
        }
        collector.outcomes
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: `configure` made this state, and nothing uses it any longer.
        unsafe { self.table.release()(self.state) }
    }
}

struct Collector<'a> {
    text: &'a str,
    rules: &'a [u32],
    announce: &'a dyn Fn(usize),
    outcomes: Vec<Result<Vec<Emitted>, Cause>>,
    current: usize,
}

/// # Safety
/// `context` is that of a sink from [`Instance::check`], which has not returned.
unsafe fn collector<'a>(context: *mut Opaque) -> &'a mut Collector<'a> {
    // SAFETY: the caller's promise; and the plugin calls the sink from one thread, one call at a time.
    unsafe { &mut *context.cast() }
}

unsafe extern "C" fn begin(context: *mut Opaque, rule: u32) {
    // SAFETY: the plugin passes the sink's own context.
    let this = unsafe { collector(context) };
    // Rules come in the order asked for, so the search ends at once.
    let mut order = (this.current..this.rules.len()).chain(0..this.current);
    match order.find(|&position| this.rules[position] == rule) {
        Some(position) => {
            this.current = position;
            (this.announce)(position);
        }
        None => {
            let what = format!("findings for rule number {rule}, which was not asked for");
            this.outcomes[this.current] = Err(Cause::BadOutput(what));
        }
    }
}

unsafe extern "C" fn report(context: *mut Opaque, finding: &RawFinding<'_>) {
    // SAFETY: the plugin passes the sink's own context.
    let this = unsafe { collector(context) };
    let outcome = &mut this.outcomes[this.current];
    match (validate(this.text, finding), outcome) {
        (Ok(finding), Ok(findings)) => findings.push(finding),
        (Err(what), outcome @ Ok(_)) => *outcome = Err(Cause::BadOutput(what)),
        (_, Err(_)) => {}
    }
}

unsafe extern "C" fn fail(context: *mut Opaque, message: RSlice<'_, u8>) {
    // SAFETY: the plugin passes the sink's own context.
    let this = unsafe { collector(context) };
    this.outcomes[this.current] = Err(Cause::Panic(String::from_utf8_lossy(&message).into_owned()));
}

fn validate(text: &str, finding: &RawFinding) -> Result<Emitted, String> {
    let range = |what: &str, start: u32, end: u32| {
        let range = start as usize..end as usize;
        let fault = match text.get(range.clone()) {
            Some(_) => return Ok(range),
            None if start > end => "ends before it starts".to_owned(),
            None if range.end > text.len() => {
                format!("is out of bounds: the file has {} bytes", text.len())
            }
            None => "starts or ends inside a character".to_owned(),
        };
        Err(format!("{what} at bytes {start}..{end}, which {fault}"))
    };
    let utf8 = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).or(Err("text that is not UTF-8"));
    let mut edits = Vec::with_capacity(finding.edits.len());
    for edit in finding.edits.as_slice() {
        edits.push(Edit::new(range("an edit", edit.start, edit.end)?, utf8(&edit.content)?));
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    // An edit that changes nothing only marks text that the fix relies on, and may overlap others.
    let changes = || edits.iter().filter(|edit| edit.content != text[edit.range.clone()]);
    if let Some((a, b)) =
        changes().zip(changes().skip(1)).find(|(a, b)| a.range.end > b.range.start)
    {
        return Err(format!("a fix whose edits overlap, at bytes {:?} and {:?}", a.range, b.range));
    }
    Ok(Emitted {
        range: range("a finding", finding.start, finding.end)?,
        message: utf8(&finding.message)?,
        safe: finding.flags & RawFinding::SAFE != 0,
        edits,
    })
}
