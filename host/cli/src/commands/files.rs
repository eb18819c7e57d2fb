//! `prose files`: the files that a run would take, each with its module name and configuration.

use crate::args::{Files, Options};
use crate::exit::{Exit, Fatal};
use crate::output::table::{self, plain};
use crate::output::{self, Channel, json};
use prose_engine::text::Escaped;
use prose_engine::workspace::{SourceFile, Workspace};
use serde::Serialize;
use std::borrow::Cow;
use std::collections::BTreeSet;

#[derive(Serialize)]
struct Record<'a> {
    filename: Cow<'a, str>,
    module: &'a str,
    config: Option<&'a str>,
}

impl<'a> Record<'a> {
    fn of(file: &'a SourceFile) -> Self {
        Self {
            filename: prose_engine::name_of(&file.path),
            module: &file.place.module,
            config: file.configuration.name(),
        }
    }
}

/// No plugin is built or loaded, so this is safe in any checkout.
pub fn run(options: &Options, arguments: &Files) -> Result<Exit, Fatal> {
    let as_json = options.wants_json("files")?;
    let mut engine_options = options.for_engine();
    engine_options.exclude.clone_from(&arguments.exclude);
    let workspace = Workspace::open(engine_options, output::events())?;
    let listing = workspace.find_files(&arguments.paths)?;

    let mut warnings = BTreeSet::new();
    for file in &listing.files {
        warnings.extend(file.configuration.modules().warnings());
    }
    for warning in warnings {
        output::events().warn(warning);
    }
    for error in &listing.errors {
        output::error(Escaped(&error.to_string()));
    }

    let mut out = Channel::stdout();
    let records = listing.files.iter().map(Record::of);
    if as_json {
        for record in records {
            json::record(&mut out, &record)?;
        }
    } else if !listing.files.is_empty() {
        let rows = records.map(|record| {
            [plain(record.filename), plain(record.module), plain(record.config.unwrap_or("none"))]
        });
        table::print(&mut out, ["File", "Module", "Configuration"], rows)?;
    }
    out.finish(if listing.errors.is_empty() { Exit::Clean } else { Exit::Unreadable })
}
