//! Turns the edits that a rule emitted into the fix that would be applied.

use crate::report::{Applicability, Edit, Fix};
use crate::source::Source;
use rustc_hash::FxHashMap;

/// Returns nothing for edits that change nothing.
pub(super) fn prepare(
    source: &Source,
    has_cr: bool,
    emitted: Vec<Edit>,
    safe: bool,
) -> Option<Fix> {
    let mut edits: Vec<Edit> = Vec::with_capacity(emitted.len());
    let mut relies_on = Vec::new();
    for edit in emitted {
        if !changes_text(source, &edit) {
            if !edit.range.is_empty() {
                relies_on.push(edit.range);
            }
        } else if let Some(last) = edits.last_mut()
            && last.range.end == edit.range.start
        {
            last.range.end = edit.range.end;
            last.content += &edit.content;
        } else {
            edits.push(edit);
        }
    }
    if has_cr {
        for edit in &mut edits {
            use_line_ending(source, edit);
        }
    }
    edits.retain(|edit| changes_text(source, edit));
    if edits.is_empty() {
        return None;
    }
    let is_safe = safe && !loses_a_comment(source, &edits);
    let applicability = if is_safe { Applicability::Safe } else { Applicability::Unsafe };
    Some(Fix { applicability, edits, relies_on })
}

fn changes_text(source: &Source, edit: &Edit) -> bool {
    edit.content != source.text()[edit.range.clone()]
}

/// Gives each bare `\n` the ending of the line where the edit starts, or else of the line before.
fn use_line_ending(source: &Source, edit: &mut Edit) {
    if !edit.content.contains('\n') {
        return;
    }
    let starts = source.line_starts();
    let next = starts.partition_point(|&start| start as usize <= edit.range.start);
    let through_ending = &source.text()[..starts[next.min(starts.len() - 1)] as usize];
    let Some(ending) = ["\r\n", "\r"].into_iter().find(|end| through_ending.ends_with(end)) else {
        return;
    };
    let mut content = String::with_capacity(edit.content.len());
    for line in edit.content.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(text) if !text.ends_with('\r') => content.extend([text, ending]),
            _ => content += line,
        }
    }
    edit.content = content;
}

fn loses_a_comment(source: &Source, edits: &[Edit]) -> bool {
    let text = source.text();
    let mut missing: FxHashMap<&str, usize> = FxHashMap::default();
    for edit in edits.iter().filter(|edit| text[edit.range.clone()].contains('#')) {
        for comment in source.comments_in(edit.range.clone()) {
            for piece in comment_pieces(&text[comment.start..comment.end.min(edit.range.end)]) {
                *missing.entry(piece).or_default() += 1;
            }
        }
    }
    if missing.is_empty() {
        return false;
    }
    for line in edits.iter().flat_map(|edit| edit.content.split(['\n', '\r'])) {
        for piece in comment_pieces(line) {
            if let Some(count) = missing.get_mut(piece) {
                *count = count.saturating_sub(1);
            }
        }
    }
    missing.values().any(|&count| count > 0)
}

/// The text after each `#`. Two comments may be put back as one, so each piece counts by itself.
fn comment_pieces(line: &str) -> impl Iterator<Item = &str> {
    line.split('#').skip(1).map(str::trim)
}
