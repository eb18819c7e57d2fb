//! `prose cache`: looks after the result cache.

use crate::args::CacheCommand;
use crate::exit::{Exit, Fatal};
use crate::output;
use prose_engine::cache::CacheFolder;
use prose_engine::text::count;

pub fn run(command: &CacheCommand) -> Result<Exit, Fatal> {
    match command {
        CacheCommand::Clean => clean(),
    }
}

fn clean() -> Result<Exit, Fatal> {
    let Some(folder) = CacheFolder::find() else {
        output::summary(
            "There is no cache: you have no home folder, and PROSE_CACHE_DIR is not set.",
        );
        return Ok(Exit::Clean);
    };
    let removed = folder.clean().map_err(|error| Fatal::new(Exit::Failure, error))?;
    output::summary(format!(
        "Removed {} from {}.",
        count(removed, "file"),
        folder.path().display()
    ));
    Ok(Exit::Clean)
}
