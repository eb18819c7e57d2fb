//! The edit that suppresses one finding.

use super::checker::Checker;
use super::document::Document;
use prose_core::audit::{Audited, Status};
use prose_core::suppression::DirectiveKind;
use prose_core::{Edit, Finding, Lines, Source, Suppress};
use prose_engine::Task;
use prose_plugin_api::{File, Ranged, TokenKind};
use std::ops::Range;

/// Finds an edit that works, by trying it: the filter alone knows which directives count.
pub fn edit(
    checker: &mut Checker,
    document: &Document,
    source: &Source,
    directives: &[Audited],
    finding: &Finding,
) -> Option<Edit> {
    let rule = &checker.registry()[finding.rule];
    if rule.suppress == Suppress::Never {
        return None;
    }
    let slug = rule.slug().to_owned();
    let kind = if rule.is_lint() { DirectiveKind::Ignore } else { DirectiveKind::Skip };
    // A skip must stand on a line that the fix changes, which may not be where the finding starts.
    let fix = finding.fix.as_ref().filter(|_| kind == DirectiveKind::Skip);
    let ends = fix.map(|fix| [fix.edits[0].range.start, fix.edits[fix.edits.len() - 1].range.end]);
    let places = [finding.range.start].into_iter().chain(ends.into_iter().flatten());
    let mut lines: Vec<_> = places.map(|at| source.view(|file| joined_line(file, at))).collect();
    lines.dedup();
    let edits =
        lines.into_iter().filter_map(|line| add(source.text(), line, directives, kind, &slug));
    edits.into_iter().find(|edit| {
        let after = checker.run(Task::Audit, document, &Edit::apply(source.text(), [edit]));
        let added = edit.range.start..edit.range.start + edit.content.len();
        after.audit.directives.iter().any(|one| {
            let mut slugs = one.directive.slugs.iter().flatten().zip(&one.slugs);
            slugs.any(|(slug, &status)| added.contains(&slug.range.start) && status == Status::Used)
        })
    })
}

/// The line at `offset` with all that a backslash or a string joins to it, less its line break.
fn joined_line(file: &File, offset: usize) -> Range<usize> {
    let (mut start, mut open_strings) = (0, 0);
    for token in file.tokens() {
        match token.kind() {
            TokenKind::StringStart => open_strings += 1,
            TokenKind::StringEnd => open_strings -= 1,
            TokenKind::Newline | TokenKind::Nl if open_strings == 0 => {
                if offset < token.end() || token.range().is_empty() {
                    return start..token.start();
                }
                start = token.end();
            }
            _ => {}
        }
    }
    start..file.text().len()
}

/// Puts `slug` in a list that the line has, or else in a new directive at its end.
fn add(
    text: &str,
    line: Range<usize>,
    directives: &[Audited],
    kind: DirectiveKind,
    slug: &str,
) -> Option<Edit> {
    let lists = (directives.iter().map(|one| &one.directive))
        .filter(|one| one.kind == kind && line.contains(&one.range.start))
        .filter_map(|one| Some((one, one.slugs.as_ref()?)));
    if lists.clone().any(|(_, slugs)| slugs.iter().any(|one| one.name == slug)) {
        return None;
    }
    if let Some((directive, slugs)) = lists.min_by_key(|(one, _)| one.reason.is_none()) {
        let (at, comma) = match slugs.last() {
            Some(last) => (last.range.end, ", "),
            None => (directive.range.start + text[directive.range.clone()].find('[')? + 1, ""),
        };
        return Some(Edit::new(at..at, format!("{comma}{slug}")));
    }
    // The system would pass a comment after a shebang to the interpreter.
    if text.starts_with("#!") && Lines::new(text).row(line.end) == 1 {
        return None;
    }
    let keyword = if kind == DirectiveKind::Ignore { "ignore" } else { "skip" };
    let directive = format!("# prose: {keyword}[{slug}]");
    Some(match text[line.clone()].trim_end_matches([' ', '\t']).len() {
        0 => Edit::new(line.end..line.end, directive),
        length => Edit::new(line.start + length..line.end, format!("  {directive}")),
    })
}
