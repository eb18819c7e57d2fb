//! Tells the files that people open to read, and not to change: installed code, and tools' files.

use prose_engine::workspace::TOOL_FOLDERS;
use std::path::Path;

/// Where installers put packages, and editors their stubs.
const PACKAGE_FOLDERS: [&str; 4] =
    ["site-packages", "dist-packages", "__pypackages__", "typeshed-fallback"];

/// Whether `file` belongs to an installed package or to the standard library.
pub(super) fn is_installed(file: &Path) -> bool {
    file.ancestors().skip(1).any(|folder| {
        PACKAGE_FOLDERS.iter().any(|name| folder.ends_with(name)) || is_standard_library(folder)
    })
}

/// Python knows its own library by `os.py` too. A checkout of CPython has no interpreter beside it.
fn is_standard_library(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_in_place = name.starts_with("python")
        || name.starts_with("pypy")
        || (name.eq_ignore_ascii_case("lib") && folder.with_file_name("python.exe").is_file());
    is_in_place && folder.join("os.py").is_file() && folder.join("encodings").is_dir()
}

/// Whether `file` is in a folder such as `.venv` or `.tox`. Only those below `root` count.
pub(super) fn is_in_tool_folder(file: &Path, root: Option<&Path>) -> bool {
    for folder in file.ancestors().skip(1) {
        if root.is_some_and(|root| root.starts_with(folder)) {
            break;
        }
        if TOOL_FOLDERS.iter().any(|name| folder.ends_with(name)) {
            return true;
        }
    }
    false
}
