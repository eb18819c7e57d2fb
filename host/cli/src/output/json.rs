//! JSON output: one record per line.

use super::findings::FileFindings;
use super::places::Places;
use prose_core::{Applicability, Level, Position};
use prose_engine::text::escape::{is_active, is_plain};
use prose_plugin_api::Severity;
use serde::Serialize;
use std::io::{self, Write};
use std::ops::Range;

/// A range as rows and columns, with the end exclusive. In a notebook, rows count within the cell.
#[derive(Serialize)]
pub struct Place {
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<usize>,
    location: Position,
    end_location: Position,
}

impl Place {
    pub fn new(places: &Places, range: &Range<usize>) -> Self {
        Self {
            cell: places.cell(range.start),
            location: places.position(range.start),
            end_location: places.position(range.end),
        }
    }
}

#[derive(Serialize)]
struct Finding<'a> {
    code: &'a str,
    plugin: &'a str,
    severity: Severity,
    level: Level,
    message: &'a str,
    filename: &'a str,
    #[serde(flatten)]
    place: Place,
    fix: Option<Fix>,
}

#[derive(Serialize)]
struct Fix {
    applicability: Applicability,
    edits: Vec<Edit>,
}

#[derive(Serialize)]
struct Edit {
    content: String,
    #[serde(flatten)]
    place: Place,
}

impl Edit {
    fn new(places: &Places, edit: &prose_core::Edit) -> Self {
        let edit = places.edit(edit);
        Self { place: Place::new(places, &edit.range), content: edit.content }
    }
}

pub(super) fn findings(out: &mut impl Write, file: &FileFindings) -> io::Result<()> {
    let FileFindings { name, places, findings, registry, .. } = *file;
    for finding in findings {
        let rule = &registry[finding.rule];
        let fix = finding.fix.as_ref().map(|fix| Fix {
            applicability: fix.applicability,
            edits: fix.edits.iter().map(|edit| Edit::new(places, edit)).collect(),
        });
        let finding = Finding {
            code: rule.slug(),
            plugin: &rule.plugin,
            severity: rule.description.severity,
            level: rule.level,
            message: &finding.message,
            filename: name,
            place: Place::new(places, &finding.range),
            fix,
        };
        record(out, &finding)?;
    }
    Ok(())
}

/// Writes one value on a line of its own.
pub fn record(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    self::value(out, value)?;
    out.write_all(b"\n")
}

pub(super) fn value(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Inert))?)
}

/// Also escapes what JSON allows in a string but a terminal or a reader of lines would act on.
struct Inert;

impl serde_json::ser::Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if is_plain(text) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|character| match is_active(character) {
            true => write!(out, "\\u{:04x}", u32::from(character)),
            false => write!(out, "{character}"),
        })
    }
}
