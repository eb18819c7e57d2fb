//! `prose completions`: a script that completes commands and flags in a shell.

use crate::args::Arguments;
use crate::exit::{Exit, Fatal};
use crate::output::Channel;
use clap::CommandFactory;
use clap_complete::Shell;

pub fn run(shell: Shell) -> Result<Exit, Fatal> {
    let mut out = Channel::stdout();
    clap_complete::generate(shell, &mut Arguments::command(), "prose", &mut out);
    out.finish(Exit::Clean)
}
