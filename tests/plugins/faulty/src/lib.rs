//! Rules for testing the harness: one that each check must catch, and sound ones that none may.

mod faults;
mod sound;

use prose_plugin_api::prelude::*;
use prose_plugin_api::{Description, Example, Setup, SetupError};

/// A lint rule with one invalid example.
fn lint(slug: &str, invalid: &str) -> Description {
    let mut rule = Description::new(slug, "A rule for testing the harness.");
    rule.invalid.push(Example::new(invalid, None));
    rule
}

/// A format rule with one invalid example.
fn format(slug: &str, stage: Stage, invalid: &str) -> Description {
    let mut rule = lint(slug, invalid);
    (rule.severity, rule.stage) = (prose_plugin_api::Severity::Format, stage);
    rule
}

/// The uses of the name `id`.
fn named<'a>(file: &'a File, id: &'a str) -> impl Iterator<Item = Name<'a>> {
    file.nodes::<Name>().filter(move |name| name.id() == id)
}

fn setup(setup: &mut Setup) -> Result<(), SetupError> {
    faults::add(setup);
    sound::add(setup);
    Ok(())
}

export_plugin!("faulty", setup: setup);
