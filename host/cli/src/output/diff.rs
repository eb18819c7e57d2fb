//! The patch that `--diff` prints. It is of the file's own bytes, so that `patch -p0` applies it.

use super::channel::{Channel, Paint};
use prose_engine::name_of;
use prose_engine::text::Escaped;
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// After this long the patch is still right, though perhaps not the shortest.
const PATIENCE: Duration = Duration::from_secs(2);
const CONTEXT_LINES: usize = 3;

pub fn print(out: &mut Channel, path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let on_screen = io::stdout().is_terminal();
    let name = header_name(path, on_screen);
    let header = out.paint(Paint::Strong, format!("--- {name}\n+++ {name}"));
    writeln!(out, "{header}")?;

    let old = lines(old);
    let new = lines(new);
    let deadline = Some(Instant::now() + PATIENCE);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, deadline);
    for hunk in similar::group_diff_ops(steps, CONTEXT_LINES) {
        let header = out.paint(Paint::Frame, UnifiedHunkHeader::new(&hunk));
        writeln!(out, "{header}")?;
        for change in hunk.iter().flat_map(|step| step.iter_changes(&old, &new)) {
            print_line(out, change.tag(), change.value(), on_screen)?;
        }
    }
    Ok(())
}

fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

/// A path as `patch` and `git apply` read it.
fn header_name(path: &Path, on_screen: bool) -> String {
    let name = name_of(path);
    if on_screen {
        return Escaped(&name).to_string();
    }
    if path.to_str().is_none() || name.starts_with('"') || name.contains(char::is_control) {
        return quoted(path.as_os_str().as_encoded_bytes());
    }
    // A tab tells `patch` where a name with spaces ends.
    if name.contains(' ') { format!("{name}\t") } else { name.into_owned() }
}

/// As a string of the C language.
fn quoted(name: &[u8]) -> String {
    let mut quoted = String::from('"');
    for &byte in name {
        if byte.is_ascii_graphic() && !matches!(byte, b'"' | b'\\') {
            quoted.push(char::from(byte));
        } else {
            quoted += &format!("\\{byte:03o}");
        }
    }
    quoted + "\""
}

fn print_line(out: &mut Channel, tag: ChangeTag, line: &[u8], on_screen: bool) -> io::Result<()> {
    let paint = match tag {
        ChangeTag::Equal => Paint::Plain,
        ChangeTag::Delete => Paint::Bad,
        ChangeTag::Insert => Paint::Good,
    };
    let body = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    let mark = out.paint(paint, tag);
    write!(out, "{mark}")?;
    for chunk in body.utf8_chunks() {
        if on_screen {
            let text = out.paint(paint, Escaped(chunk.valid()));
            write!(out, "{text}{}", chunk.invalid().escape_ascii())?;
        } else {
            let text = out.paint(paint, chunk.valid());
            write!(out, "{text}")?;
            out.write_all(chunk.invalid())?;
        }
    }
    match &line[body.len()..] {
        [] => out.write_all(b"\n\\ No newline at end of file\n"),
        ending => out.write_all(ending),
    }
}
