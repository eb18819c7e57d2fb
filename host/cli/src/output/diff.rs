//! The patch that `--diff` prints. It is of the file's own bytes, so that `patch -p0` applies it.

use super::escape::is_active;
use super::{Channel, Escaped, Paint};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// After this long the patch is still right, though perhaps not the shortest.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn print(out: &mut Channel, name: &str, old: &[u8], new: &[u8]) -> io::Result<()> {
    let [old, new] =
        [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let deadline = Some(Instant::now() + PATIENCE);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, deadline);
    // A tab tells `patch` where a name with spaces ends.
    let (name, end) = (Escaped(name), if name.contains(' ') { "\t" } else { "" });
    let header = out.paint(Paint::Strong, format!("--- {name}{end}\n+++ {name}{end}"));
    writeln!(out, "{header}")?;
    let on_screen = io::stdout().is_terminal();
    for hunk in similar::group_diff_ops(steps, 3) {
        let header = out.paint(Paint::Frame, UnifiedHunkHeader::new(&hunk));
        writeln!(out, "{header}")?;
        for change in hunk.iter().flat_map(|step| step.iter_changes(&old, &new)) {
            line(out, change.tag(), change.value(), on_screen)?;
        }
    }
    Ok(())
}

fn line(out: &mut Channel, tag: ChangeTag, line: &[u8], on_screen: bool) -> io::Result<()> {
    let paint = match tag {
        ChangeTag::Equal => Paint::Plain,
        ChangeTag::Delete => Paint::Bad,
        ChangeTag::Insert => Paint::Good,
    };
    let body = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    let mark = out.paint(paint, tag);
    write!(out, "{mark}")?;
    for chunk in body.utf8_chunks() {
        // Python's own white space stays as it is on its way to a file.
        let is_space = |c: char| c == '\t' || (!on_screen && matches!(c, '\r' | '\x0c'));
        let text = match chunk.valid().contains(|c| is_active(c) && !is_space(c)) {
            true => Escaped(chunk.valid()).to_string(),
            false => chunk.valid().to_owned(),
        };
        let text = out.paint(paint, text);
        write!(out, "{text}")?;
        if on_screen {
            write!(out, "{}", chunk.invalid().escape_ascii())?;
        } else {
            out.write_all(chunk.invalid())?;
        }
    }
    match &line[body.len()..] {
        [] => out.write_all(b"\n\\ No newline at end of file\n"),
        ending => out.write_all(ending),
    }
}
