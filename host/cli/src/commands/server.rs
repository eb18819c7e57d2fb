//! `prose server`: starts the language server.

use crate::args::Options;
use crate::exit::{Exit, Fatal};
use crate::output;
use prose_engine::workspace::BaselineChoice;
use prose_server::Ending;

pub fn run(options: &Options) -> Result<Exit, Fatal> {
    let mut options = options.for_engine();
    options.baseline = BaselineChoice::Configured;
    match prose_server::run(options, output::events()) {
        Ok(Ending::ShutDown) => Ok(Exit::Clean),
        // The protocol gives exit code 1 to a session that ends with no `shutdown`.
        Ok(Ending::Unannounced) => Ok(Exit::Pending),
        Err(error) => Err(Fatal::new(Exit::Failure, error)),
    }
}
