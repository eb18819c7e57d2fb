//! Tests of the host library through its public interface, with plugins linked in.

mod abi;
mod builders;
#[cfg(all(unix, target_pointer_width = "64"))]
mod c_header;
mod fixes;
mod held_lines;
mod independent_parser;
mod names;
mod notebooks;
mod scripted;
mod spelling;
mod suppression;
mod views;

/// Code written against a release, which only has to compile.
#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, unsafe_code)]
#[path = "../../../../tests/api"]
mod released_api {
    mod macros_1_0;
    #[rustfmt::skip]
    mod v1_0;
    #[rustfmt::skip]
    mod v1_1;
}
