//! The `prose` command.

mod args;
mod commands;
mod exit;
mod habits;
mod output;

use args::{Arguments, Command};
use exit::{Exit, Fatal};
use mimalloc::MiMalloc;
use prose_core::ArenaAllocator;
use prose_engine::{files, workers};
use std::process::ExitCode;

#[global_allocator]
#[allow(unsafe_code)]
// SAFETY: It is the global allocator.
static ALLOCATOR: ArenaAllocator<MiMalloc> = unsafe { ArenaAllocator::new(MiMalloc) };

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == workers::ARGUMENT) {
        return workers::serve();
    }
    let arguments = match args::parse(std::env::args_os().collect()) {
        Ok(arguments) => arguments,
        Err(exit) => return ExitCode::from(exit as u8),
    };
    output::configure(&arguments.options);
    files::write::guard_signals();
    let exit = run(arguments).unwrap_or_else(|fatal| {
        output::error(&fatal);
        fatal.exit
    });
    ExitCode::from(exit as u8)
}

fn run(Arguments { command, options }: Arguments) -> Result<Exit, Fatal> {
    match command {
        Command::Check(check) => commands::check::check(&options, &check),
        Command::Format(format) => commands::check::format(&options, &format),
        Command::Audit(audit) => commands::audit::run(&options, &audit),
        Command::Search(search) => commands::search::run(&options, &search),
        Command::Rules { slug } => commands::rules::run(&options, slug.as_deref()),
        Command::Files(files) => commands::files::run(&options, &files),
        Command::New { folder } => commands::new::run(&folder),
        Command::Test(test) => commands::test::run(&options, &test),
        Command::Tree { file } => commands::tree::run(&options, &file),
        Command::Server { .. } => commands::server::run(&options),
        Command::Cache { command } => commands::cache::run(&command),
        Command::Completions { shell } => commands::completions::run(shell),
    }
}
