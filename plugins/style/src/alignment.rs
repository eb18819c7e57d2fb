//! Lines up one token over a group of rows, within the limits that the settings give.

use crate::spacing::{blanks_before, column, comments_in, line_breaks, starts_line};
use prose_plugin_api::prelude::*;
use serde::{Deserialize, Serialize};
use std::num::NonZeroUsize;
use std::ops::Range;

pub const MAX_SHIFT: NonZeroUsize = NonZeroUsize::new(8).unwrap();

/// What becomes of a group whose rows differ in width by more than `max-shift`.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Policy {
    /// It is cut into parts that keep to the limit.
    #[default]
    Split,
    /// The rows that are too wide are left as they are.
    Drop,
    /// All its rows are left as they are.
    Skip,
}

/// A token to line up, and the blanks before it.
#[derive(Clone)]
pub struct Row {
    pub gap: Range<usize>,
    token_end: usize,
    /// How far into the token the aligned character stands: one for `+=`.
    lead: usize,
}

impl Row {
    /// The row of `token`, unless it starts its line.
    pub fn new(file: &File, token: impl Ranged) -> Option<Self> {
        let gap = blanks_before(file, token.start())..token.start();
        (!starts_line(file, gap.start)).then(|| Self { gap, token_end: token.end(), lead: 0 })
    }

    /// Lines up the token's last character instead of its first.
    pub fn by_its_end(self) -> Self {
        Self { lead: self.token_end - self.gap.end - 1, ..self }
    }

    /// The fix that leaves `spaces` before the token, unless they are there.
    pub fn pad(&self, file: &File, spaces: usize) -> Option<Fix> {
        let gap = file.slice(&self.gap);
        let is_done = gap.len() == spaces && gap.bytes().all(|byte| byte == b' ');
        (!is_done).then(|| Fix::new().replace(&self.gap, " ".repeat(spaces)))
    }
}

impl Ranged for Row {
    fn range(&self) -> Range<usize> {
        self.gap.start..self.token_end
    }
}

/// One rule's way to line up a group.
#[derive(Clone, Copy)]
pub struct Aligner {
    max_shift: usize,
    policy: Policy,
    /// The spaces before a token that lines up with nothing.
    alone: usize,
}

impl Aligner {
    /// For a token that always has a space before it.
    pub fn spaced(max_shift: NonZeroUsize, policy: Policy) -> Self {
        Self { max_shift: max_shift.get(), policy, alone: 1 }
    }

    /// For a colon, which has a space before it only in company.
    pub fn colons(max_shift: NonZeroUsize, policy: Policy) -> Self {
        Self { alone: 0, ..Self::spaced(max_shift, policy) }
    }

    /// Reports each row by itself, so that one that a directive holds does not hold the others.
    pub fn align(self, file: &File, rows: &[Row], message: &str, out: &mut Findings) {
        for (row, spaces) in rows.iter().zip(self.padding(file, rows)) {
            if let Some(fix) = spaces.and_then(|spaces| row.pad(file, spaces)) {
                out.report(row, message).safe_fix(fix);
            }
        }
    }

    /// The spaces that each row needs before its token. A row to leave alone has no number.
    pub fn padding(self, file: &File, rows: &[Row]) -> Vec<Option<usize>> {
        if rows.len() == 1 {
            return vec![Some(self.alone)];
        }
        let widths: Vec<_> =
            rows.iter().map(|row| column(file, row.gap.start) + row.lead).collect();
        let limit = widths.iter().min().map_or(0, |least| least.saturating_add(self.max_shift));
        let kept = || widths.iter().copied().filter(|&width| width <= limit);
        match self.policy {
            Policy::Split => {
                self.split(&widths).into_iter().flat_map(|part| self.pad(part)).collect()
            }
            Policy::Skip if kept().count() < widths.len() => vec![None; widths.len()],
            Policy::Skip | Policy::Drop => {
                let widest = kept().max().filter(|_| kept().count() > 1);
                widths.iter().map(|&width| Some(widest?.checked_sub(width)? + 1)).collect()
            }
        }
    }

    fn pad(self, widths: &[usize]) -> impl Iterator<Item = Option<usize>> {
        let widest = widths.iter().copied().max().unwrap_or(0);
        let least = if widths.len() == 1 { self.alone } else { 1 };
        widths.iter().map(move |width| Some(widest - width + least))
    }

    /// Cuts a group, from the top, into the longest parts that keep to `max_shift`.
    fn split(self, widths: &[usize]) -> Vec<&[usize]> {
        let (mut parts, mut rest) = (Vec::new(), widths);
        while let Some(&first) = rest.first() {
            let (mut least, mut most) = (first, first);
            let fits = |&&width: &&usize| {
                (least, most) = (least.min(width), most.max(width));
                most - least <= self.max_shift
            };
            let part;
            (part, rest) = rest.split_at(rest.iter().take_while(fits).count());
            parts.push(part);
        }
        // The widest colon, were it left by itself, would stick out: it sets the column for all.
        let widest = widths.iter().max();
        let mut holders = parts.iter().filter(|part| part.iter().max() == widest);
        match (holders.next(), holders.next()) {
            (Some([_]), None) if self.alone == 0 => vec![widths],
            _ => parts,
        }
    }
}

/// Whether the code at `below` starts the line after the one where the code at `above` ends, with no
/// remark between them.
pub fn is_next_line(file: &File, above: usize, below: usize) -> bool {
    line_breaks(file.slice(above..below)) == 1 && !has_remark(file, above..below)
}

/// Whether a comment within `place` is for people. One for a tool, `# noqa` or `# tool: …`, is not.
pub fn has_remark(file: &File, place: impl Ranged) -> bool {
    let is_for_a_tool = |piece: &str| {
        let tag = piece.split(':').next().unwrap_or_default().trim();
        let is_word = !tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_alphabetic());
        tag == "noqa" || (is_word && piece.contains(':'))
    };
    comments_in(file, place).any(|comment| !comment.text().split('#').any(is_for_a_tool))
}

/// Calls `each` with every group of statements on adjacent lines that have a `row`.
///
/// A statement of several lines is the last of its group.
pub fn statement_groups<'a>(
    file: &'a File,
    statements: impl Iterator<Item = Node<'a>>,
    row: impl Fn(Node<'a>) -> Option<Row>,
    mut each: impl FnMut(&[Row]),
) {
    let mut group = Vec::new();
    let mut last = None::<Node>;
    for (statement, row) in statements.filter_map(|statement| Some((statement, row(statement)?))) {
        let follows = |last: Node| {
            last.next_sibling() == Some(statement)
                && is_next_line(file, last.end(), statement.start())
                && last.field() == statement.field()
                && starts_line(file, last.start())
                && !last.is_multiline()
        };
        if !group.is_empty() && !last.is_some_and(follows) {
            each(&std::mem::take(&mut group));
        }
        group.push(row);
        last = Some(statement);
    }
    if !group.is_empty() {
        each(&group);
    }
}

/// Every group of a signature's parameters that have a `row`. One that has none ends its group.
///
/// If any two of a group share a line, each of its rows stands alone.
pub fn parameter_groups<'a>(
    function: FunctionDef<'a>,
    row: impl Fn(Arg<'a>) -> Option<Row>,
    mut each: impl FnMut(&[Row]),
) {
    let file = function.file();
    let mut rows = function.args().parameters().map(row).peekable();
    while rows.peek().is_some() {
        let group: Vec<_> = rows.by_ref().map_while(|row| row).collect();
        let share = |pair: &[Row]| line_breaks(file.slice(pair[0].end()..pair[1].start())) == 0;
        let size = if group.windows(2).any(share) { 1 } else { group.len().max(1) };
        group.chunks(size).for_each(&mut each);
    }
}
