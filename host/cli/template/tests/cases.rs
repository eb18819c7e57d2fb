//! Makes `cargo test` run `prose test`: the rules' examples, and the files in `cases/`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// `$PROSE`, or else the program that made this crate, or else the one on the `PATH`.
fn prose() -> String {
    if let Ok(program) = env::var("PROSE") {
        return program;
    }
    match fs::read_to_string(".prose-path") {
        Ok(program) if Path::new(&program).is_file() => program,
        _ => "prose".into(),
    }
}

#[test]
fn every_example_and_case_passes() {
    let name = env!("CARGO_PKG_NAME").replace('-', "_");
    let mut library = env::current_exe().unwrap();
    library.set_file_name(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"));
    let mut command = Command::new(prose());
    command.arg("test").arg(library);
    if Path::new("cases").is_dir() {
        command.arg("cases");
    }
    let status = command.status().expect("put prose on the PATH");
    assert!(status.success(), "`prose test` failed: see its output");
}
