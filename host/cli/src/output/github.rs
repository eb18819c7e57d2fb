//! GitHub Actions output: one workflow command for each finding, which shows as an annotation.

use super::checkout::Checkout;
use super::findings::{FileFindings, Problem, annotation_level};
use prose_engine::text::Escaped;
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

pub(super) fn findings(
    out: &mut impl Write,
    checkout: &Checkout,
    file: &FileFindings,
) -> io::Result<()> {
    let FileFindings { name, path, places, findings, registry } = *file;
    let name = data(name);
    let path = file_property(checkout, path);
    for finding in findings {
        let rule = &registry[finding.rule];
        let slug = rule.slug();
        let start = places.in_file(finding.range.start);
        let end = places.in_file(finding.range.end);
        let level = annotation_level(rule);
        write!(out, "::{level} title=prose ({slug}),file={path},line={},", start.row)?;
        if end.row == start.row {
            write!(out, "endLine={},col={},endColumn={}", end.row, start.column, end.column)?;
        } else {
            // GitHub takes columns only for an annotation that is on one line.
            let (_, last_row) = places.rows_in_file(&finding.range);
            write!(out, "endLine={last_row}")?;
        }
        // The log shows the message alone, so it repeats the place.
        let place = places.label(finding.range.start);
        writeln!(out, "::{name}:{place}: {slug}: {}", data(&finding.message))?;
    }
    Ok(())
}

pub(super) fn problem(
    out: &mut impl Write,
    checkout: &Checkout,
    problem: &Problem,
) -> io::Result<()> {
    write!(out, "::error title=prose")?;
    if let Some((path, at)) = &problem.place {
        write!(out, ",file={},line={},col={}", file_property(checkout, path), at.row, at.column)?;
    }
    writeln!(out, "::{}", data(&problem.message))
}

fn data(text: &str) -> String {
    Escaped(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).to_string()
}

fn file_property(checkout: &Checkout, path: &Path) -> String {
    let path = checkout.locate(path).to_string_lossy().replace(MAIN_SEPARATOR, "/");
    data(&path).replace(':', "%3A").replace(',', "%2C")
}
