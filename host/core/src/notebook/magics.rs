//! Finds what IPython adds to Python: cell magics, line magics, `!` commands and `?` help.

use std::ops::Range;

/// Cell magics whose body is Python that runs among the notebook's own names.
const PYTHON_MAGICS: [&str; 7] =
    ["capture", "debug", "ipytest", "memit", "prun", "snakeviz", "time"];

/// Cell magics whose body is Python, and whose imports the other cells do not get.
const SEPARATE_PYTHON_MAGICS: [&str; 4] = ["pypy", "python", "python3", "timeit"];

/// Line magics that are often typed without their `%`, which IPython allows.
const AUTOMAGICS: &str = "alias autoreload cat cd conda config cp env history less ll load \
    load_ext ls mamba man matplotlib micromamba mkdir more mv pinfo pip prun pylab reload_ext \
    reset rm rmdir run set_env store time timeit uv whos";

/// The lines at the top of a cell, through its last `%%` line. Most cells have none.
#[derive(Default)]
pub(super) struct Header {
    pub length: usize,
    pub runs_apart: bool,
}

/// One line magic.
pub(super) struct Magic {
    pub lines: Range<usize>,
    /// Where its Python ends: after the indentation, or after the `=` of `files = !ls`.
    pub command: usize,
}

enum Statement {
    Python { end: usize },
    Magic { command: usize },
}

/// The header of `cell`, or `None` if it says that the cell is not Python.
pub(super) fn header(cell: &str) -> Option<Header> {
    let mut header = Header::default();
    let mut offset = 0;
    while offset < cell.len() {
        let end = line_end(cell, offset);
        let line = cell[offset..end].trim();
        if let Some(magic) = line.strip_prefix("%%") {
            let name = magic.split_whitespace().next()?;
            if SEPARATE_PYTHON_MAGICS.contains(&name) {
                header.runs_apart = true;
            } else if !PYTHON_MAGICS.contains(&name) {
                return None;
            }
            header.length = end;
        } else if !line.is_empty() && !line.starts_with('#') {
            break;
        }
        offset = end;
    }
    Some(header)
}

/// The first line of `code` that is neither blank nor a comment.
pub(super) fn first_code_line(code: &str) -> Option<&str> {
    code.split(['\n', '\r']).find(|line| {
        let line = line.trim_start();
        !line.is_empty() && !line.starts_with('#')
    })
}

/// Whether `code`, which is not valid Python, starts like `pip install x`.
pub(super) fn starts_with_automagic(code: &str) -> bool {
    let mut words = first_code_line(code).unwrap_or_default().split_whitespace();
    let (Some(name), Some(argument)) = (words.next(), words.next()) else { return false };
    let looks_like_python = argument.starts_with(['=', '(']) || argument.ends_with('=');
    !looks_like_python && AUTOMAGICS.split(' ').any(|known| known == name)
}

/// The whole lines of each line magic in `code`, which ends with a line break.
pub(super) fn line_magics(code: &str) -> Vec<Magic> {
    let mut magics = Vec::new();
    let mut start = 0;
    while start < code.len() {
        match scan_statement(code, start) {
            Statement::Python { end } => start = end,
            Statement::Magic { command } => {
                let end = continued_line_end(code, command);
                magics.push(Magic { lines: start..end, command });
                start = end;
            }
        }
    }
    magics
}

/// Reads the logical line at `start`. A `%` within a string or brackets is Python's own.
fn scan_statement(code: &str, start: usize) -> Statement {
    let bytes = code.as_bytes();
    let first = skip_spaces(code, start);
    if matches!(bytes.get(first), Some(b'%' | b'!' | b'?' | b'/' | b',' | b';')) {
        return Statement::Magic { command: first };
    }
    let mut depth = 0_usize;
    let mut offset = first;
    while let Some(&byte) = bytes.get(offset) {
        offset += 1;
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'\'' | b'"' => offset = string_end(code, offset - 1),
            b'#' if depth > 0 => offset = line_end(code, offset),
            b'#' => return Statement::Python { end: line_end(code, offset) },
            b'\\' => offset = line_end(code, offset),
            b'\n' | b'\r' if depth == 0 => {
                return Statement::Python { end: line_end(code, offset - 1) };
            }
            b'?' if depth == 0 && asks_for_help(&code[offset..]) => {
                return Statement::Magic { command: first };
            }
            b'=' if depth == 0 => {
                let value = skip_spaces(code, offset);
                if matches!(bytes.get(value), Some(b'%' | b'!')) {
                    return Statement::Magic { command: value };
                }
            }
            _ => {}
        }
    }
    Statement::Python { end: code.len() }
}

/// Whether a `?` with `rest` after it ends its line, as in `len?` and `len??`.
fn asks_for_help(rest: &str) -> bool {
    let rest = rest.strip_prefix('?').unwrap_or(rest);
    rest.trim_start_matches([' ', '\t']).starts_with(['#', '\n', '\r'])
}

fn skip_spaces(code: &str, offset: usize) -> usize {
    code.len() - code[offset..].trim_start_matches([' ', '\t', '\x0c']).len()
}

/// The end of the string whose opening quote is at `start`, or of its line if it is not closed.
fn string_end(code: &str, start: usize) -> usize {
    let bytes = code.as_bytes();
    let is_triple = bytes[start..].starts_with(&[bytes[start]; 3]);
    let quote_count = if is_triple { 3 } else { 1 };
    let quotes = &bytes[start..start + quote_count];
    let mut offset = start + quote_count;
    while offset < bytes.len() {
        match &bytes[offset..] {
            rest if rest.starts_with(quotes) => return offset + quote_count,
            [b'\\', b'\r', b'\n', ..] => offset += 3,
            [b'\\', ..] => offset += 2,
            [b'\n' | b'\r', ..] if !is_triple => return offset,
            _ => offset += 1,
        }
    }
    bytes.len()
}

/// The offset after the next line break, or the end of `code`.
fn line_end(code: &str, offset: usize) -> usize {
    let rest = &code.as_bytes()[offset..];
    match memchr::memchr2(b'\n', b'\r', rest) {
        Some(found) if rest[found..].starts_with(b"\r\n") => offset + found + 2,
        Some(found) => offset + found + 1,
        None => code.len(),
    }
}

/// As [`line_end`], but a backslash at the end of a line continues it.
fn continued_line_end(code: &str, mut offset: usize) -> usize {
    loop {
        let end = line_end(code, offset);
        let is_continued = code[offset..end].trim_end_matches(['\n', '\r']).ends_with('\\');
        if !is_continued {
            return end;
        }
        offset = end;
    }
}
