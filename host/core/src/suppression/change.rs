//! What an edit really changes, and whether that leaves some lines as they are.

use crate::report::Edit;
use std::ops::Range;

pub(crate) const BREAKS: [char; 2] = ['\n', '\r'];

/// The line break that `text` starts with.
pub(crate) fn leading_break(text: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"].into_iter().find(|ending| text.starts_with(ending))
}

/// An edit without the text that it puts back unchanged at either end.
#[derive(Clone)]
pub(crate) struct Change<'a> {
    /// The whole file.
    pub text: &'a str,
    pub range: Range<usize>,
    pub content: &'a str,
}

impl<'a> Change<'a> {
    /// The two ways to trim an edit. They have the same result, so either may clear it.
    pub fn readings(text: &'a str, edit: &'a Edit) -> [Self; 2] {
        let whole = Self { text, range: edit.range.clone(), content: &edit.content };
        [whole.clone().trim_start().trim_end(), whole.trim_end().trim_start()]
    }

    /// The text that it replaces.
    pub fn old(&self) -> &'a str {
        &self.text[self.range.clone()]
    }

    /// Whether it adds, removes or moves a line break.
    pub fn involves_a_break(&self) -> bool {
        self.old().contains(BREAKS) || self.content.contains(BREAKS)
    }

    /// Whether held `lines` stay as they are. Nothing may follow an unclosed region.
    pub fn spares(&self, lines: &Range<usize>, unclosed: bool) -> bool {
        self.is_before(lines) || (!unclosed && self.is_after(lines))
    }

    fn trim_start(mut self) -> Self {
        let pairs = self.old().bytes().zip(self.content.bytes());
        let same_bytes = pairs.take_while(|(old, new)| old == new).count();
        let mut same = self.content.floor_char_boundary(same_bytes);
        if self.splits_crlf(same, same) {
            same -= 1;
        }
        self.range.start += same;
        self.content = &self.content[same..];
        self
    }

    fn trim_end(mut self) -> Self {
        let pairs = self.old().bytes().rev().zip(self.content.bytes().rev());
        let same_bytes = pairs.take_while(|(old, new)| old == new).count();
        let kept = self.content.ceil_char_boundary(self.content.len() - same_bytes);
        let mut same = self.content.len() - kept;
        if same > 0 && self.splits_crlf(self.range.len() - same, kept) {
            same -= 1;
        }
        self.range.end -= same;
        self.content = &self.content[..self.content.len() - same];
        self
    }

    fn splits_crlf(&self, in_old: usize, in_new: usize) -> bool {
        is_inside_crlf(self.old(), in_old) || is_inside_crlf(self.content, in_new)
    }

    /// Whether the change stays before `lines`, and leaves them starting a line.
    fn is_before(&self, lines: &Range<usize>) -> bool {
        if self.range.end != lines.start {
            return self.range.end < lines.start;
        }
        let before =
            if self.content.is_empty() { &self.text[..self.range.start] } else { self.content };
        before.is_empty() || before.ends_with(BREAKS)
    }

    /// Whether the change stays after `lines`, and leaves them their line break.
    fn is_after(&self, lines: &Range<usize>) -> bool {
        let ending = leading_break(&self.text[lines.end..]);
        if self.range.start != lines.end {
            return self.range.start >= lines.end + ending.map_or(1, str::len);
        }
        let after =
            if self.content.is_empty() { &self.text[self.range.end..] } else { self.content };
        match ending {
            Some(ending) => after.starts_with(ending),
            None => after.starts_with(BREAKS),
        }
    }
}

fn is_inside_crlf(text: &str, offset: usize) -> bool {
    text[..offset].ends_with('\r') && text[offset..].starts_with('\n')
}
