//! Turns the edits that a rule emitted into the fix that would be applied.

use crate::{Applicability, Edit, Fix, Source};
use rustc_hash::FxHashMap;

/// Returns nothing for edits that change nothing.
pub(super) fn prepare(
    source: &Source,
    has_cr: bool,
    emitted: Vec<Edit>,
    safe: bool,
) -> Option<Fix> {
    let (mut edits, mut relies_on) = (Vec::<Edit>::with_capacity(emitted.len()), Vec::new());
    let changes = |edit: &Edit| edit.content != source.text()[edit.range.clone()];
    for edit in emitted {
        match edits.last_mut() {
            _ if !changes(&edit) => {
                relies_on.extend((!edit.range.is_empty()).then_some(edit.range))
            }
            Some(last) if last.range.end == edit.range.start => {
                last.range.end = edit.range.end;
                last.content += &edit.content;
            }
            _ => edits.push(edit),
        }
    }
    if has_cr {
        edits.iter_mut().for_each(|edit| use_line_ending(source, edit));
    }
    edits.retain(changes);
    let safe = safe && !loses_a_comment(source, &edits);
    let applicability = if safe { Applicability::Safe } else { Applicability::Unsafe };
    (!edits.is_empty()).then_some(Fix { applicability, edits, relies_on })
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
    let lines = edit.content.split_inclusive('\n').map(|line| match line.strip_suffix('\n') {
        Some(text) if !text.ends_with('\r') => [text, ending],
        _ => [line, ""],
    });
    edit.content = lines.flatten().collect();
}

fn loses_a_comment(source: &Source, edits: &[Edit]) -> bool {
    let text = source.text();
    let words = |comment: &'_ str| comment.trim_start_matches('#').trim().to_owned();
    let mut missing: FxHashMap<String, usize> = FxHashMap::default();
    for edit in edits.iter().filter(|edit| text[edit.range.clone()].contains('#')) {
        for comment in source.comments_in(edit.range.clone()) {
            // Two comments may be put back as one, so each piece counts by itself.
            for piece in text[comment.start..comment.end.min(edit.range.end)].split('#').skip(1) {
                *missing.entry(words(piece)).or_default() += 1;
            }
        }
    }
    if missing.is_empty() {
        return false;
    }
    for line in edits.iter().flat_map(|edit| edit.content.split(['\n', '\r'])) {
        for piece in line.split('#').skip(1) {
            missing.entry(words(piece)).and_modify(|count| *count = count.saturating_sub(1));
        }
    }
    missing.values().any(|&count| count > 0)
}
