//! Resolves links in a path, and gives a path that can be compared with any other.

use std::io;
use std::path::{Path, PathBuf};

/// The absolute path of `path`, with every link resolved.
///
/// Use it in place of `canonicalize`. On Windows that gives `\\?\C:\app`, which neither equals nor
/// starts with `C:\app`, and in which `/` and `..` mean nothing.
pub fn resolve_links(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let real = std::fs::canonicalize(path)?;
    if cfg!(windows)
        && let Some(plain) = real.to_str().and_then(without_verbatim_prefix)
    {
        return Ok(plain.into());
    }
    Ok(real)
}

/// As [`resolve_links`], but a path that cannot be resolved stays as it is.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    resolve_links(path).unwrap_or_else(|_| path.to_owned())
}

/// The standard library puts the prefix back by itself where a path is too long without it.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    let rest = path.strip_prefix(r"\\?\")?;
    if let Some(share) = rest.strip_prefix(r"UNC\") {
        return Some(format!(r"\\{share}"));
    }
    let has_drive = rest.get(1..3) == Some(r":\");
    has_drive.then(|| rest.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_shares_lose_their_prefix_and_other_volumes_keep_it() {
        assert_eq!(without_verbatim_prefix(r"\\?\C:\app").unwrap(), r"C:\app");
        assert_eq!(without_verbatim_prefix(r"\\?\UNC\nas\code").unwrap(), r"\\nas\code");
        assert_eq!(without_verbatim_prefix(r"\\?\Volume{1}\app"), None);
        assert_eq!(without_verbatim_prefix(r"C:\app"), None);
    }
}
