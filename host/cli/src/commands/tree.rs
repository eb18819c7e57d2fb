//! `prose tree`: a file's nodes, as rules see them.

use crate::args::Options;
use crate::exit::{Exit, Fatal};
use crate::output::{Channel, Paint, json};
use prose_core::notebook::{self, Notebook};
use prose_core::{Lines, Source, encoding};
use prose_engine::files::read;
use prose_engine::text::Escaped;
use prose_plugin_api::prelude::*;
use serde::Serialize;
use std::io::{self, Write};
use std::path::Path;

/// Deeper nodes are indented no further, and longer text is cut.
const MOST: usize = 60;

#[derive(Serialize)]
struct Record {
    kind: &'static str,
    field: Option<&'static str>,
    depth: usize,
    start: usize,
    end: usize,
}

pub fn run(options: &Options, path: &Path) -> Result<Exit, Fatal> {
    let as_json = options.wants_json("tree")?;
    let source = open(path)
        .map_err(|cause| Fatal::new(Exit::Unreadable, format!("{}:{cause}", path.display())))?;
    let (lines, mut out) = (Lines::new(source.text()), Channel::stdout());
    source.view(|file| {
        let (root, mut above) = (*file.root(), Vec::<Node>::new());
        for node in [root].into_iter().chain(root.descendants()) {
            while above.pop_if(|ancestor| !ancestor.contains(node)).is_some() {}
            let (kind, field) = (node.kind().name(), node.parent().map(|_| node.field().name()));
            let record =
                Record { kind, field, depth: above.len(), start: node.start(), end: node.end() };
            if as_json {
                json::record(&mut out, &record)?
            } else {
                print(&mut out, &record, node, &lines)?
            }
            above.push(node);
        }
        io::Result::Ok(())
    })?;
    out.finish(Exit::Clean)
}

/// The module that rules would see. An error's text follows the file's name and a colon.
fn open(path: &Path) -> Result<Source, String> {
    let bytes = if path == "-" { read::stdin(path) } else { read::file(path, 0) };
    let bytes = bytes.map_err(|error| format!(" {error}"))?;
    if notebook::is_notebook(path) {
        let notebook = Notebook::read(bytes).map_err(|error| format!(" {error}"))?;
        return notebook.source().map_err(|error| match notebook.map().place(error.range.start) {
            Some((cell, at)) => format!("cell {cell}:{}:{}: {error}", at.row, at.column),
            None => format!(" {error}"),
        });
    }
    let text = encoding::decode(bytes).map_err(|error| format!(" {error}"))?;
    Source::parse(text)
        .map_err(|error| format!("{}:{}: {error}", error.position.row, error.position.column))
}

fn print(out: &mut Channel, record: &Record, node: Node, lines: &Lines) -> io::Result<()> {
    let (start, end) = (lines.position(record.start), lines.position(record.end));
    let place = format!("{}:{}-{}:{}", start.row, start.column, end.row, end.column);
    let (kind, place) = (out.paint(Paint::Strong, record.kind), out.paint(Paint::Frame, place));
    let field = record.field.map(|field| format!("{field}: ")).unwrap_or_default();
    write!(out, "{:1$}{field}{kind} {place}", "", 2 * record.depth.min(MOST))?;
    let operator = (node.cast().map(BinOp::op))
        .or(node.cast().map(BoolOp::op))
        .or(node.cast().map(UnaryOp::op))
        .or(node.cast().map(AugAssign::op));
    for operator in operator.into_iter().chain(node.cast().map(Compare::ops).into_iter().flatten())
    {
        write!(out, " {operator:?}")?;
    }
    if matches!(node.kind(), Kind::Name | Kind::Identifier | Kind::Constant) {
        let shown = &node.text()[..node.text().floor_char_boundary(MOST)];
        write!(out, " {}{}", Escaped(shown), if shown == node.text() { "" } else { "…" })?;
    }
    match node.ctx().filter(|&context| context != Context::Load) {
        Some(context) => writeln!(out, " ({context:?})"),
        None => writeln!(out),
    }
}
