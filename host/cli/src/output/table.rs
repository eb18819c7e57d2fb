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
    let escape = |(text, paint): Cell| (Escaped(&text).to_string(), paint);
    let rows: Vec<_> = [heads].into_iter().chain(rows).map(|row| row.map(escape)).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].0.width())
            .filter(|&width| width <= WIDEST)
            .max()
            .unwrap_or(0)
    });
    for row in &rows {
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
