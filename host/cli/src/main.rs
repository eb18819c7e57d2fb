//! The `prose` command.

mod files;
mod plugins;
#[cfg(test)]
mod scratch;

fn main() {}
