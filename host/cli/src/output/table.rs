//! Text in aligned columns.

use super::channel::{Channel, Paint};
use prose_engine::text::Escaped;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A longer cell does not widen its column.
const WIDEST: usize = 72;

/// A cell's text, and its colour.
pub type Cell = (String, Paint);

pub fn plain(text: impl ToString) -> Cell {
    (text.to_string(), Paint::Plain)
}

pub fn print<const N: usize>(
    out: &mut Channel,
    heads: [&str; N],
    rows: impl IntoIterator<Item = [Cell; N]>,
) -> io::Result<()> {
    let heads = heads.map(|head| (head.to_owned(), Paint::Strong));
    let mut rows: Vec<_> = [heads].into_iter().chain(rows).collect();
    let mut widths = [0; N];
    for row in &mut rows {
        for ((text, _), width) in row.iter_mut().zip(&mut widths) {
            *text = Escaped(text).to_string();
            if text.width() <= WIDEST {
                *width = text.width().max(*width);
            }
        }
    }
    for row in &rows {
        // Padding is written only before text, so that no line ends in spaces.
        let mut gap = 0;
        for ((text, paint), width) in row.iter().zip(widths) {
            if !text.is_empty() {
                let cell = out.paint(*paint, text);
                write!(out, "{:gap$}{cell}", "")?;
                gap = 0;
            }
            gap += width.saturating_sub(text.width()) + 2;
        }
        writeln!(out)?;
    }
    Ok(())
}
