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
    aligned_at: usize,
}

impl Row {
    /// The row of `token`, unless it starts its line.
    pub fn new(file: &File, token: impl Ranged) -> Option<Self> {
        let gap = blanks_before(file, token.start())..token.start();
        if starts_line(file, gap.start) {
            return None;
        }
        Some(Self { gap, token_end: token.end(), aligned_at: 0 })
    }

    /// Lines up the token's last character instead of its first.
    pub fn by_its_end(self) -> Self {
        Self { aligned_at: self.token_end - self.gap.end - 1, ..self }
    }

    /// The fix that leaves `spaces` before the token, unless they are there.
    pub fn pad(&self, file: &File, spaces: usize) -> Option<Fix> {
        let gap = file.slice(&self.gap);
        if gap.len() == spaces && gap.bytes().all(|byte| byte == b' ') {
            return None;
        }
        Some(Fix::new().replace(&self.gap, " ".repeat(spaces)))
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
    spaces_alone: usize,
}

impl Aligner {
    /// For a token that always has a space before it.
    pub fn spaced(max_shift: NonZeroUsize, policy: Policy) -> Self {
        Self { max_shift: max_shift.get(), policy, spaces_alone: 1 }
    }

    /// For a colon, which has a space before it only when it lines up with another.
    pub fn colons(max_shift: NonZeroUsize, policy: Policy) -> Self {
        Self { spaces_alone: 0, ..Self::spaced(max_shift, policy) }
    }

    /// Reports each row by itself, so that a directive on one row leaves the others free to move.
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
            return vec![Some(self.spaces_alone)];
        }
        let widths: Vec<_> =
            rows.iter().map(|row| column(file, row.gap.start) + row.aligned_at).collect();
        if let Policy::Split = self.policy {
            return self
                .split(&widths)
                .into_iter()
                .flat_map(|part| self.spaces_for(part))
                .collect();
        }

        let narrowest = widths.iter().copied().min().unwrap_or(0);
        let limit = narrowest.saturating_add(self.max_shift);
        let within_limit = widths.iter().copied().filter(|&width| width <= limit);
        let kept = within_limit.clone().count();
        let is_skipped = matches!(self.policy, Policy::Skip) && kept < widths.len();
        if is_skipped || kept < 2 {
            return vec![None; widths.len()];
        }
        let widest = within_limit.max().unwrap_or(0);
        widths.iter().map(|&width| (width <= limit).then(|| widest - width + 1)).collect()
    }

    /// The spaces that bring rows of these widths into one column.
    fn spaces_for(self, widths: &[usize]) -> impl Iterator<Item = Option<usize>> {
        let widest = widths.iter().copied().max().unwrap_or(0);
        let least = if widths.len() == 1 { self.spaces_alone } else { 1 };
        widths.iter().map(move |width| Some(widest - width + least))
    }

    /// Cuts a group, from the top, into the longest parts that keep to `max_shift`.
    fn split(self, widths: &[usize]) -> Vec<&[usize]> {
        let mut parts = Vec::new();
        let mut rest = widths;
        while !rest.is_empty() {
            let (part, after) = rest.split_at(self.rows_that_fit(rest));
            parts.push(part);
            rest = after;
        }
        // The widest colon, were it left by itself, would stick out: it sets the column for all.
        let widest = widths.iter().max();
        let mut widest_parts = parts.iter().filter(|part| part.iter().max() == widest);
        let first_is_one_row = widest_parts.next().is_some_and(|part| part.len() == 1);
        let widest_is_alone = first_is_one_row && widest_parts.next().is_none();
        if widest_is_alone && self.spaces_alone == 0 {
            return vec![widths];
        }
        parts
    }

    /// How many rows, from the top, differ in width by at most `max_shift`.
    fn rows_that_fit(self, widths: &[usize]) -> usize {
        let mut narrowest = usize::MAX;
        let mut widest = 0;
        for (count, &width) in widths.iter().enumerate() {
            narrowest = narrowest.min(width);
            widest = widest.max(width);
            if widest - narrowest > self.max_shift {
                return count;
            }
        }
        widths.len()
    }
}

/// Whether the code at `below` starts the line after the one where the code at `above` ends, with no
/// comment for people between them.
pub fn is_next_line(file: &File, above: usize, below: usize) -> bool {
    line_breaks(file.slice(above..below)) == 1 && !has_human_comment(file, above..below)
}

/// Whether a comment within `place` is for people. One for a tool, `# noqa` or `# tool: …`, is not.
pub fn has_human_comment(file: &File, place: impl Ranged) -> bool {
    comments_in(file, place).any(|comment| !comment.text().split('#').any(is_for_a_tool))
}

/// Whether the text after a `#` is `noqa`, or starts with one word and a colon.
fn is_for_a_tool(text: &str) -> bool {
    let tag = text.split(':').next().unwrap_or_default().trim();
    let is_word = !tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_alphabetic());
    tag == "noqa" || (is_word && text.contains(':'))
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
    let mut previous = None;
    for statement in statements {
        let Some(row) = row(statement) else { continue };
        if let Some(above) = previous
            && !continues_group(file, above, statement)
        {
            each(&group);
            group.clear();
        }
        group.push(row);
        previous = Some(statement);
    }
    if !group.is_empty() {
        each(&group);
    }
}

/// Whether `above` has one line to itself, and `below` follows it in its block on the next line.
fn continues_group(file: &File, above: Node, below: Node) -> bool {
    above.next_sibling() == Some(below)
        && is_next_line(file, above.end(), below.start())
        && above.field() == below.field()
        && starts_line(file, above.start())
        && !above.is_multiline()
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
        if group.windows(2).any(|pair| share_a_line(file, &pair[0], &pair[1])) {
            group.chunks(1).for_each(&mut each);
        } else if !group.is_empty() {
            each(&group);
        }
    }
}

fn share_a_line(file: &File, first: &Row, second: &Row) -> bool {
    line_breaks(file.slice(first.end()..second.start())) == 0
}
