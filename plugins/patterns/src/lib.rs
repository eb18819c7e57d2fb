//! Rules written as patterns in TOML, as a prose plugin.
//!
//! The host passes one file's `path` and `text` as the plugin's options. Each rule is `read`, then
//! `compile`d once into `pattern`s. For each Python file, `search` finds its matches and `fix`
//! rewrites them. When the host asks why there are none, `explain` says.

mod compile;
mod explain;
mod fix;
mod message;
mod pattern;
mod read;
mod rule;
mod search;

use prose_plugin_api::{Description, File, Setup, SetupError};
use read::error::{Mistake, Warning, locate};
use rule::Rule;
use search::index::Index;
use serde::Deserialize;
use std::path::Path;
use std::sync::Arc;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Options {
    /// Empty for rules that are in no file, whose messages then give no place.
    path: String,
    text: String,
}

prose_plugin_api::link_plugin!("patterns", setup: setup);

fn setup(setup: &mut Setup) -> Result<(), SetupError> {
    let Options { path, text } = setup.plugin_options()?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let mut warnings = Vec::new();
    let rules = load(text, setup, &mut warnings)
        .map_err(|mistake| SetupError::new(locate(&path, text, mistake.offset, mistake.cause)))?;
    for warning in warnings {
        setup.warn(locate(&path, text, warning.offset, warning.message));
    }
    if let Some(stem) = Path::new(&path).file_stem() {
        setup.rename(stem.to_string_lossy());
    }
    setup.allow_caching();

    if setup.is_explaining() {
        for (description, rule) in rules {
            setup.add(description, move |file: &File, out| explain::report(&rule.query, file, out));
        }
        return Ok(());
    }
    let index = Arc::new(Index::new(rules.iter().map(|(_, rule)| &rule.query)));
    for (number, (description, rule)) in rules.into_iter().enumerate() {
        let index = Arc::clone(&index);
        setup.add(description, move |file: &File, out| {
            rule.report(&index.candidates(number, file), out);
        });
    }
    Ok(())
}

fn load(
    text: &str,
    setup: &Setup,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(Description, Rule)>, Mistake> {
    let document = read::rules::parse(text)?;
    let mut rules = Vec::new();
    for table in read::rules::tables(&document, text)? {
        let table = table.table(read::rules::KEYS)?;
        let rule = compile::rule::compile(&table, setup, warnings)?;
        let mut description = read::rules::describe(&table)?;
        description.follows_imports = rule.query.follows_imports;
        rules.push((description, rule));
    }
    Ok(rules)
}
