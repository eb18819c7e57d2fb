//! GitHub Actions output: one workflow command for each finding, which shows as an annotation.

use super::checkout::Checkout;
use super::findings::{FileFindings, Problem};
use prose_engine::text::Escaped;
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

pub(super) fn findings(
    out: &mut impl Write,
    checkout: &Checkout,
    file: &FileFindings,
) -> io::Result<()> {
    let FileFindings { name, path, lines, findings, registry } = *file;
    let (name, path) = (data(name), file_property(checkout, path));
    for finding in findings {
        let (rule, range) = (&registry[finding.rule], &finding.range);
        let (start, end) = (lines.position(range.start), lines.position(range.end));
        let (slug, row, column) = (rule.slug(), start.row, start.column);
        // GitHub shows ten of each level, so pending changes cannot crowd out lint findings.
        let level = if rule.is_lint() { "error" } else { "warning" };
        write!(out, "::{level} title=prose ({slug}),file={path},line={row},")?;
        if end.row == row {
            write!(out, "endLine={row},col={column},endColumn={}", end.column)?;
        } else {
            // GitHub takes columns only for an annotation that is on one line.
            write!(out, "endLine={}", lines.row(range.end - 1))?;
        }
        // The log shows the message alone, so it repeats the place.
        writeln!(out, "::{name}:{row}:{column}: {slug}: {}", data(&finding.message))?;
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
