//! The `prose` command.

mod args;
mod baseline;
mod commands;
mod exit;
mod files;
mod output;
mod plugins;
mod project;
#[cfg(test)]
mod scratch;
mod server;
mod workers;

use args::Command;
use exit::{Exit, Fatal};
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == workers::ARGUMENT) {
        return workers::serve();
    }
    let exit = match args::parse(std::env::args_os().collect()) {
        Ok(arguments) => {
            output::configure(&arguments.options);
            files::write::guard_signals();
            run(arguments).unwrap_or_else(|fatal| {
                output::error(&fatal);
                fatal.exit
            })
        }
        Err(exit) => exit,
    };
    ExitCode::from(exit as u8)
}

fn run(args::Arguments { command, options }: args::Arguments) -> Result<Exit, Fatal> {
    match command {
        Command::Check(check) => commands::check::check(&options, &check),
        Command::Format(format) => commands::check::format(&options, &format),
        Command::Audit(audit) => commands::audit::run(&options, &audit),
        Command::Rules { slug } => commands::rules::run(&options, slug.as_deref()),
        Command::New { folder } => commands::new::run(&folder),
        Command::Test(test) => commands::test::run(&options, &test),
        Command::Tree { file } => commands::tree::run(&options, &file),
        Command::Server { .. } => server::run(options),
        Command::Completions { shell } => args::print_completions(shell),
    }
}
