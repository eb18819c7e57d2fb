//! Takes what a plugin emits for one file, and validates all of it.

use crate::report::{Cause, Edit};
use abi_stable::std_types::RSlice;
use prose_plugin_api::abi::services::note;
use prose_plugin_api::abi::{Opaque, RawFinding, Sink, items};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A finding as a rule gave it: valid, and not yet filtered.
pub(crate) struct Emitted {
    pub range: Range<usize>,
    pub message: String,
    pub safe: bool,
    /// Sorted, and no two overlap.
    pub edits: Vec<Edit>,
    /// Why the rule gave no fix, if it said.
    pub withheld: Option<String>,
}

/// What the results of plugins depend on, beside the checked file and the settings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct OutsideInputs {
    /// Files and folders, which need not exist.
    pub paths: Vec<String>,
    /// They may depend on anything, and so must not be cached.
    pub are_unknown: bool,
}

impl OutsideInputs {
    /// Adds what `other` depends on.
    pub fn merge(&mut self, other: Self) {
        self.paths.extend(other.paths);
        self.are_unknown |= other.are_unknown;
    }
}

/// The state behind a [`Sink`].
pub(super) struct Collector<'a> {
    text: &'a str,
    rules: &'a [u32],
    announce: &'a dyn Fn(usize),
    /// The position in `rules` of the rule that is running.
    current: usize,
    /// One for each of `rules`.
    pub outcomes: Vec<Result<Vec<Emitted>, Cause>>,
    pub inputs: OutsideInputs,
}

impl<'a> Collector<'a> {
    pub fn new(text: &'a str, rules: &'a [u32], announce: &'a dyn Fn(usize)) -> Self {
        let outcomes = rules.iter().map(|_| Ok(Vec::new())).collect();
        Self { text, rules, announce, current: 0, outcomes, inputs: OutsideInputs::default() }
    }

    /// A sink that fills this collector, which must stay in place while the sink is in use.
    pub fn sink(&mut self) -> Sink {
        Sink { context: std::ptr::from_mut(self).cast(), begin, report, fail }
    }
}

/// # Safety
/// `context` is that of a sink from [`Collector::sink`], whose collector is still in place.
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
    let Ok(findings) = outcome else { return };
    match validate(this.text, finding) {
        Ok(finding) => findings.push(finding),
        Err(what) => *outcome = Err(Cause::BadOutput(what)),
    }
}

unsafe extern "C" fn fail(context: *mut Opaque, message: RSlice<'_, u8>) {
    // SAFETY: the plugin passes the sink's own context.
    let this = unsafe { collector(context) };
    let message = String::from_utf8_lossy(items(message)).into_owned();
    this.outcomes[this.current] = Err(Cause::Panic(message));
}

pub(super) unsafe extern "C" fn note(sink: &Sink, kind: u32, text: RSlice<'_, u8>) {
    // SAFETY: the plugin passes the sink of the `check` that is under way.
    let this = unsafe { collector(sink.context) };
    let text = String::from_utf8_lossy(items(text)).into_owned();
    match kind {
        note::WITHHELD_FIX => {
            if let Ok(findings) = &mut this.outcomes[this.current]
                && let Some(last) = findings.last_mut()
            {
                last.withheld = Some(text);
            }
        }
        note::DEPENDS_ON => this.inputs.paths.push(text),
        note::FORBID_CACHING => this.inputs.are_unknown = true,
        _ => {}
    }
}

fn validate(text: &str, finding: &RawFinding) -> Result<Emitted, String> {
    let mut edits = Vec::with_capacity(finding.edits.len());
    for edit in items(finding.edits) {
        let range = valid_range(text, "an edit", edit.start, edit.end)?;
        edits.push(Edit::new(range, valid_text(items(edit.content))?));
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    refuse_overlap(text, &edits)?;
    Ok(Emitted {
        range: valid_range(text, "a finding", finding.start, finding.end)?,
        message: valid_text(items(finding.message))?,
        safe: finding.flags & RawFinding::SAFE != 0,
        edits,
        withheld: None,
    })
}

fn valid_range(text: &str, what: &str, start: u32, end: u32) -> Result<Range<usize>, String> {
    let range = start as usize..end as usize;
    if text.get(range.clone()).is_some() {
        return Ok(range);
    }
    let fault = if start > end {
        "ends before it starts".to_owned()
    } else if range.end > text.len() {
        format!("is out of bounds: the file has {} bytes", text.len())
    } else {
        "starts or ends inside a character".to_owned()
    };
    Err(format!("{what} at bytes {start}..{end}, which {fault}"))
}

fn valid_text(bytes: &[u8]) -> Result<String, String> {
    String::from_utf8(bytes.to_vec()).map_err(|_| "text that is not UTF-8".to_owned())
}

fn refuse_overlap(text: &str, sorted_edits: &[Edit]) -> Result<(), String> {
    let mut previous: Option<&Edit> = None;
    for edit in sorted_edits {
        // An edit that changes nothing only marks text that the fix relies on, and may overlap others.
        if edit.content == text[edit.range.clone()] {
            continue;
        }
        if let Some(previous) = previous
            && previous.range.end > edit.range.start
        {
            let places = format!("{:?} and {:?}", previous.range, edit.range);
            return Err(format!("a fix whose edits overlap, at bytes {places}"));
        }
        previous = Some(edit);
    }
    Ok(())
}
