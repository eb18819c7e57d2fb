//! One module for each command, and the run over files that three of them share.

pub mod audit;
pub mod check;
pub mod new;
pub mod rules;
mod run;
pub mod test;
pub mod tree;

use crate::args::Options;
use crate::exit::Fatal;
use crate::output::Format;

/// Whether a command that prints no findings is to print JSON, rather than text.
fn wants_json(options: &Options, command: &str) -> Result<bool, Fatal> {
    if matches!(options.output_format, Format::Text | Format::Json) {
        return Ok(options.output_format == Format::Json);
    }
    Err(Fatal::usage(format!("`prose {command}` prints `text` or `json` only")))
}
