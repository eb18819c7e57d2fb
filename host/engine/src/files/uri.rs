//! Paths as URIs, and back.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Component, Path, PathBuf};

/// All but the unreserved characters of RFC 3986.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn from_path(path: &Path) -> String {
    let parts = path.components().filter_map(|part| match part {
        Component::RootDir | Component::CurDir => None,
        Component::Prefix(drive) => {
            Some(drive.as_os_str().to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/"))
        }
        _ => Some(percent_encode(part.as_os_str().as_encoded_bytes(), ENCODED).to_string()),
    });
    let scheme = if path.is_absolute() { "file:///" } else { "" };
    format!("{scheme}{}", parts.collect::<Vec<_>>().join("/"))
}

/// The path of a `file:` URI. Editors differ in what they leave unencoded, so anything may be.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let host = if host.eq_ignore_ascii_case("localhost") { "" } else { host };
    native(host, percent_decode_str(path).collect()).filter(|path| path.is_absolute())
}

#[cfg(unix)]
fn native(host: &str, path: Vec<u8>) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    host.is_empty().then(|| std::ffi::OsString::from_vec(path).into())
}

#[cfg(not(unix))]
fn native(host: &str, path: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(path).ok()?.replace('/', r"\");
    Some(match host {
        "" => path.strip_prefix('\\')?.into(),
        host => format!(r"\\{host}{path}").into(),
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn any_path_comes_back_from_its_uri() {
        let uri = "file:///a%20b/%C3%A9%23%3F%25%FF.py";
        assert_eq!(from_path(&to_path(uri).unwrap()), uri);
        assert_eq!(from_path("./c:/../[x].py".as_ref()), "c%3A/../%5Bx%5D.py");
    }

    #[test]
    fn only_a_local_file_has_a_path() {
        for uri in ["file:/a/[é].py", "FILE://localhost/a/%5b%c3%a9%5d.py"] {
            assert_eq!(to_path(uri), Some("/a/[é].py".into()));
        }
        for uri in ["untitled:Untitled-1", "file://server/a.py", "file:a.py", "file://", ""] {
            assert_eq!(to_path(uri), None, "{uri}");
        }
    }
}
