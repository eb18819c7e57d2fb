//! The parts of a notebook's module that are not the user's Python: cell edges and magics.
//!
//! Rules see a stand-in for each. Every stand-in holds one *sign*, a letter that the notebook's code
//! does not use, so it can be found again after any number of fixes.

use crate::report::Edit;
use std::ops::Range;
use std::sync::Arc;

const BREAKS: [char; 2] = ['\n', '\r'];

/// The stand-ins of one notebook, in order. The first and the last are edges.
#[derive(Debug)]
pub(crate) struct Frame {
    pub sign: char,
    pub stand_ins: Vec<StandIn>,
}

/// Whole lines that rules see in the place of something else.
#[derive(Debug)]
pub(crate) struct StandIn {
    pub kind: StandInKind,
    /// What rules see.
    pub text: String,
    /// What people see. It has as many bytes as `text`, and its line breaks stand where those do.
    pub shown: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandInKind {
    /// A line magic, a `!` command or a request for help.
    Magic,
    /// What stands before a cell's code, or after the last cell.
    Edge {
        /// The cell's number in the notebook.
        number: usize,
        /// The edge ends with this many bytes of the cell itself, such as a `%%time` line.
        header_length: usize,
        /// The cell shares no imports with the others, as under `%%python`.
        runs_apart: bool,
    },
}

/// Why a fix cannot be applied to a notebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("it would cross the edge of a cell")]
    Edge,
    #[error("it would change a magic or a shell command")]
    Magic,
}

/// A frame, and where its stand-ins are in one text.
#[derive(Clone, Debug)]
pub(crate) struct Cells {
    frame: Arc<Frame>,
    ranges: Vec<Range<usize>>,
    /// Which of the stand-ins are edges.
    edges: Vec<usize>,
}

/// One cell of a module.
pub(crate) struct CellCode {
    pub number: usize,
    /// Where the cell starts, with its header.
    pub start: usize,
    /// Its Python, with the line break that was added at its end.
    pub code: Range<usize>,
    runs_apart: bool,
}

impl CellCode {
    /// The cell in `text`, with its header and without the added line break.
    pub fn range(&self, text: &str) -> Range<usize> {
        self.start..self.code.start + without_last_break(&text[self.code.clone()]).len()
    }
}

impl Cells {
    /// Finds the stand-ins in `text`. There is no result if one is missing or has changed.
    pub fn locate(frame: &Arc<Frame>, text: &str) -> Option<Self> {
        let mut signs = text.match_indices(frame.sign);
        let mut ranges = Vec::with_capacity(frame.stand_ins.len());
        let mut edges = Vec::new();
        let mut previous_end = 0;
        for (index, stand_in) in frame.stand_ins.iter().enumerate() {
            let (sign_offset, _) = signs.next()?;
            let start = sign_offset.checked_sub(stand_in.text.find(frame.sign)?)?;
            let range = start..start + stand_in.text.len();
            if start < previous_end || text.get(range.clone())? != stand_in.text {
                return None;
            }
            if stand_in.kind != StandInKind::Magic {
                edges.push(index);
            }
            previous_end = range.end;
            ranges.push(range);
        }
        let fills_the_text = ranges.first()?.start == 0 && previous_end == text.len();
        if signs.next().is_some() || !fills_the_text {
            return None;
        }
        Some(Self { frame: Arc::clone(frame), ranges, edges })
    }

    /// The same stand-ins in a new version of the text.
    pub fn relocate(&self, text: &str) -> Option<Self> {
        Self::locate(&self.frame, text)
    }

    /// `text` with the magics back in place. Every offset stays the same.
    pub fn unmask(&self, text: &str) -> String {
        let mut edits = Vec::new();
        for (stand_in, range) in self.frame.stand_ins.iter().zip(&self.ranges) {
            edits.push(Edit::new(range.clone(), &stand_in.shown));
        }
        Edit::apply(text, &edits)
    }

    /// The cells, in order.
    pub fn iter(&self) -> impl Iterator<Item = CellCode> {
        (0..self.edges.len()).map_while(|index| self.cell(index))
    }

    fn cell(&self, index: usize) -> Option<CellCode> {
        let opening = *self.edges.get(index)?;
        let closing = *self.edges.get(index + 1)?;
        let StandInKind::Edge { number, header_length, runs_apart } =
            self.frame.stand_ins[opening].kind
        else {
            return None;
        };
        let code = self.ranges[opening].end..self.ranges[closing].start;
        Some(CellCode { number, start: code.start - header_length, code, runs_apart })
    }

    /// The last cell whose code starts at or before `offset`, or else the first.
    pub fn cell_at(&self, offset: usize) -> Option<CellCode> {
        let openings = &self.edges[..self.edges.len() - 1];
        let started = openings.partition_point(|&edge| self.ranges[edge].end <= offset);
        self.cell(started.saturating_sub(1))
    }

    /// The range of a finding, cut to its cell. A finding about a stand-in has none.
    pub fn confine(&self, text: &str, range: Range<usize>) -> Option<Range<usize>> {
        let cell = self.cell_at(range.start)?;
        // Findings about the whole module start at 0, which is in the first edge.
        let is_about_module = range.start == 0 && (range.is_empty() || range.end > cell.code.start);
        let start = if is_about_module { cell.code.start } else { range.start };
        let next = self.ranges.partition_point(|stand_in| stand_in.end <= start);
        let starts_in_stand_in = self.ranges.get(next).is_none_or(|found| found.start <= start);
        if starts_in_stand_in && !is_about_module {
            return None;
        }
        let cell_end = cell.range(text).end;
        let start = start.min(cell_end);
        Some(start..range.end.clamp(start, cell_end))
    }

    /// Checks that a fix changes one cell only, apart from imports that it adds, and no magic.
    ///
    /// An edit that covers such lines only to put them back is cut to what it changes.
    pub fn confine_fix(&self, text: &str, edits: &mut [Edit]) -> Result<(), Obstacle> {
        let mut touched = Vec::new();
        let mut changed = Vec::new();
        for edit in edits {
            let change = narrowed(text, edit);
            self.check_stand_ins(text, &change)?;
            let cell = self.cell_at(change.range.start).ok_or(Obstacle::Edge)?;
            if pads_cell(text, &change, &cell.code) {
                return Err(Obstacle::Edge);
            }
            if !adds_imports(edit) {
                changed.push(cell.number);
            }
            if edit.range.start < cell.code.start
                || edit.range.end > cell.code.end
                || edit.content.contains(self.frame.sign)
            {
                *edit = change;
            }
            touched.push(cell);
        }
        changed.dedup();
        touched.dedup_by_key(|cell| cell.number);
        let needs_shared_imports = touched.len() > 1;
        if changed.len() > 1 || (needs_shared_imports && touched.iter().any(|it| it.runs_apart)) {
            return Err(Obstacle::Edge);
        }
        Ok(())
    }

    /// Checks that `change` lies between two stand-ins, and that the second still starts a line.
    fn check_stand_ins(&self, text: &str, change: &Edit) -> Result<(), Obstacle> {
        let next = self.ranges.partition_point(|stand_in| stand_in.end <= change.range.start);
        let Some(stand_in) = self.ranges.get(next).filter(|_| next > 0) else {
            return Err(Obstacle::Edge);
        };
        let text_before = match change.content.as_str() {
            "" => &text[..change.range.start],
            content => content,
        };
        let overlaps = change.range.end > stand_in.start;
        let joins_lines = change.range.end == stand_in.start && !text_before.ends_with(BREAKS);
        if !overlaps && !joins_lines && !change.content.contains(self.frame.sign) {
            return Ok(());
        }
        match self.frame.stand_ins[next].kind {
            StandInKind::Magic => Err(Obstacle::Magic),
            StandInKind::Edge { .. } => Err(Obstacle::Edge),
        }
    }
}

pub(crate) fn without_last_break(text: &str) -> &str {
    text.strip_suffix("\r\n").or(text.strip_suffix(BREAKS)).unwrap_or(text)
}

/// `edit` without the whole lines that it puts back unchanged at either end.
fn narrowed(text: &str, edit: &Edit) -> Edit {
    let mut start = edit.range.start;
    let mut old = &text[edit.range.clone()];
    let mut new = edit.content.as_str();
    while let Some(line) = old.split_inclusive('\n').next()
        && line.ends_with('\n')
        && let Some(rest) = new.strip_prefix(line)
    {
        start += line.len();
        old = &old[line.len()..];
        new = rest;
    }
    while let Some(line) = old.split_inclusive('\n').next_back()
        && new.split_inclusive('\n').next_back() == Some(line)
    {
        old = &old[..old.len() - line.len()];
        new = &new[..new.len() - line.len()];
    }
    Edit::new(start..start + old.len(), new)
}

/// Whether `change` only adds blank lines at the start or the end of a cell's `code`.
fn pads_cell(text: &str, change: &Edit, code: &Range<usize>) -> bool {
    let old = &text[change.range.clone()];
    let adds_blank_lines = is_blank(old)
        && is_blank(&change.content)
        && change.content.matches(BREAKS).count() > old.matches(BREAKS).count();
    adds_blank_lines
        && (is_blank(&text[code.start..change.range.start])
            || is_blank(&text[change.range.end..code.end]))
}

fn is_blank(text: &str) -> bool {
    text.chars().all(char::is_whitespace)
}

fn adds_imports(edit: &Edit) -> bool {
    let mut lines = edit.content.lines().filter(|line| !is_blank(line));
    edit.range.is_empty()
        && lines.all(|line| line.starts_with("import ") || line.starts_with("from "))
}
