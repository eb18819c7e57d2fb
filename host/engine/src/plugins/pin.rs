//! Checks a plugin's file against the `sha256` that the configuration pins.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::stamp::hex_digest;

/// Why a file does not pass for the pinned one.
#[derive(Debug, thiserror::Error)]
pub enum PinError {
    #[error("plugin `{0}`: `sha256` must be 64 hexadecimal digits, as `sha256sum` prints them")]
    Malformed(PathBuf),
    #[error("plugin `{0}`: cannot read it: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error(
        "plugin `{path}`: its sha256 is not the pinned one, so it was not loaded\n  \
         pinned: {pinned}\n  found:  {found}\n  \
         restore the file or, if you trust the new one, update `sha256`"
    )]
    Different { path: PathBuf, pinned: String, found: String },
}

pub(super) fn verify(path: &Path, pinned: &str) -> Result<(), PinError> {
    if pinned.len() != 64 || !pinned.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(PinError::Malformed(path.into()));
    }
    let bytes = fs::read(path).map_err(|error| PinError::Unreadable(path.into(), error))?;
    let found = hex_digest(&bytes);
    if !found.eq_ignore_ascii_case(pinned) {
        return Err(PinError::Different { path: path.into(), pinned: pinned.into(), found });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    #[test]
    fn a_pin_must_match() {
        let empty = "E3B0C44298FC1C149AFBF4C8996FB92427AE41E4649B934CA495991B7852B855";
        let tree = Scratch::new("libx.so");
        let library = tree.join("libx.so");
        assert!(verify(&library, empty).is_ok());
        assert!(matches!(verify(&library, ""), Err(PinError::Malformed(_))));
        tree.write("libx.so", "other");
        assert!(matches!(verify(&library, empty), Err(PinError::Different { .. })));
    }
}
