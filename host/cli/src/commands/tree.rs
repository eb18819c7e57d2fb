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

/// Deeper nodes are indented no further.
const MAX_INDENT: usize = 60;
/// Longer names and literals are cut.
const MAX_TEXT: usize = 60;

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
    let mut out = Channel::stdout();
    source.view(|file| print_tree(&mut out, file, as_json))?;
    out.finish(Exit::Clean)
}

fn print_tree(out: &mut Channel, file: &File, as_json: bool) -> io::Result<()> {
    let lines = Lines::new(file.text());
    let root = *file.root();
    let mut ancestors = Vec::<Node>::new();
    for node in [root].into_iter().chain(root.descendants()) {
        while ancestors.last().is_some_and(|ancestor| !ancestor.contains(node)) {
            ancestors.pop();
        }
        let record = Record {
            kind: node.kind().name(),
            field: node.parent().map(|_| node.field().name()),
            depth: ancestors.len(),
            start: node.start(),
            end: node.end(),
        };
        if as_json {
            json::record(out, &record)?;
        } else {
            print_node(out, &record, node, &lines)?;
        }
        ancestors.push(node);
    }
    Ok(())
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

fn print_node(out: &mut Channel, record: &Record, node: Node, lines: &Lines) -> io::Result<()> {
    let indent = 2 * record.depth.min(MAX_INDENT);
    write!(out, "{:indent$}", "")?;
    if let Some(field) = record.field {
        write!(out, "{field}: ")?;
    }
    let start = lines.position(record.start);
    let end = lines.position(record.end);
    let place = format!("{}:{}-{}:{}", start.row, start.column, end.row, end.column);
    let place = out.paint(Paint::Frame, place);
    let kind = out.paint(Paint::Strong, record.kind);
    write!(out, "{kind} {place}")?;

    for operator in operators(node) {
        write!(out, " {operator:?}")?;
    }
    if matches!(node.kind(), Kind::Name | Kind::Identifier | Kind::Constant) {
        let text = node.text();
        let shown = &text[..text.floor_char_boundary(MAX_TEXT)];
        let ellipsis = if shown.len() < text.len() { "…" } else { "" };
        write!(out, " {}{ellipsis}", Escaped(shown))?;
    }
    if let Some(context) = node.ctx()
        && context != Context::Load
    {
        write!(out, " ({context:?})")?;
    }
    writeln!(out)
}

fn operators(node: Node) -> Vec<Operator> {
    let mut operators = Vec::new();
    operators.extend(node.cast().map(BinOp::op));
    operators.extend(node.cast().map(BoolOp::op));
    operators.extend(node.cast().map(UnaryOp::op));
    operators.extend(node.cast().map(AugAssign::op));
    if let Some(comparison) = node.cast::<Compare>() {
        operators.extend(comparison.ops());
    }
    operators
}
