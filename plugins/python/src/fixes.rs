//! Replays the steps of a Python `Fix` through the SDK's builders.

use crate::offsets::Offsets;
use crate::tree::node;
use prose_plugin_api::{File, Finding, Fix};
use serde::Deserialize;

/// What a rule offers with a finding.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Offer {
    Safe(Vec<Step>),
    Unsafe(Vec<Step>),
    Withheld(String),
}

/// One call of a builder. A `u32` is a node's number, and offsets count characters.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Replace(usize, usize, String),
    ReplaceNode(u32, String),
    AddArgument(u32, String),
    RemoveArgument(u32),
    InsertBefore(u32, String),
    InsertAfter(u32, String),
    DeleteStatement(u32),
    Spell(u32, String),
    SpellDotted(u32, String),
}

pub fn attach(file: &File, offer: Offer, finding: &mut Finding) {
    match offer {
        Offer::Safe(steps) => finding.safe_fix(build(file, steps)),
        Offer::Unsafe(steps) => finding.unsafe_fix(build(file, steps)),
        Offer::Withheld(reason) => finding.withhold_fix(reason),
    }
}

fn build(file: &File, steps: Vec<Step>) -> Option<Fix> {
    let offsets = Offsets::of(file);
    let mut fix = Fix::new();
    for step in steps {
        fix = match step {
            Step::Replace(start, end, text) => fix.replace(offsets.byte_range((start, end)), text),
            Step::ReplaceNode(at, code) => fix.replace_node(node(file, at), code),
            Step::AddArgument(at, code) => fix.add_argument(node(file, at).cast()?, code),
            Step::RemoveArgument(at) => fix.remove_argument(node(file, at)),
            Step::InsertBefore(at, code) => fix.insert_before(node(file, at), code),
            Step::InsertAfter(at, code) => fix.insert_after(node(file, at), code),
            Step::DeleteStatement(at) => fix.delete_statement(node(file, at)),
            Step::Spell(at, name) => fix.and(node(file, at).spell(&name)?.1),
            Step::SpellDotted(at, name) => fix.and(node(file, at).spell_dotted(&name)?.1),
        };
    }
    Some(fix)
}
