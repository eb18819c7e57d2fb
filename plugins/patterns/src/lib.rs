//! Rules written as patterns in TOML, as a prose plugin.
//!
//! The host passes one file's `path` and `text` as the plugin's options. Each rule is `read`, then
//! `compile`d once; for each Python file, `search` finds its matches and `fix` rewrites them.

mod compile;
mod fix;
mod read;
mod search;

use compile::Rule;
use prose_plugin_api::{File, Findings, Node, Ranged, Setup, SetupError};
use search::Index;
use serde::Deserialize;
use std::path::Path;
use std::sync::Arc;

/// A match inside this many others gets its fix only once they have had theirs. Each fix holds the
/// text of all below it, so very deep code would otherwise take quadratic time.
const MAX_NESTED_FIXES: usize = 200;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Options {
    path: String,
    text: String,
}

prose_plugin_api::link_plugin!("patterns", setup: setup);

fn setup(setup: &mut Setup) -> Result<(), SetupError> {
    let Options { path, text } = setup.plugin_options()?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let rules = read::rules(text, |table| compile::rule(table, setup))
        .map_err(|mistake| SetupError::new(mistake.describe(&path, text)))?;
    if let Some(stem) = Path::new(&path).file_stem() {
        setup.rename(stem.to_string_lossy());
    }
    let mut index = Index::default();
    rules.iter().for_each(|(_, rule)| index.add(rule));
    let index = Arc::new(index);
    for (number, (description, rule)) in rules.into_iter().enumerate() {
        let index = index.clone();
        setup.add(description, move |file: &File, out| {
            report(&rule, index.candidates(number, file), out);
        });
    }
    Ok(())
}

fn report(rule: &Rule, candidates: Vec<Node>, out: &mut Findings) {
    let mut enclosing_ends = Vec::new();
    for found in candidates.into_iter().filter_map(|node| search::at(rule, node)) {
        while enclosing_ends.pop_if(|end| *end <= found.start()).is_some() {}
        enclosing_ends.push(found.end());
        let template = rule.fix.as_ref().filter(|_| enclosing_ends.len() <= MAX_NESTED_FIXES);
        let fix = template.and_then(|template| template.fix(&found));
        let finding = out.report(&found, rule.message.fill(&found));
        if rule.is_safe && found.is_sure() {
            finding.safe_fix(fix)
        } else {
            finding.unsafe_fix(fix)
        }
    }
}
