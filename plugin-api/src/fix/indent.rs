//! Moves code from one indentation to another, and leaves the insides of strings alone.

use crate::file::File;
use crate::ranged::Ranged;
use crate::text::{Line, TokenKind};
use std::ops::Range;

impl File {
    /// One level of indentation, as the file's first block has it; four spaces if it has none.
    pub fn indent_unit(&self) -> &str {
        struct FirstIndented(Option<usize>);
        let first = self.memo(|| {
            let indent = self.tokens().find(|token| token.kind() == TokenKind::Indent);
            FirstIndented(indent.and_then(|token| token.next()).map(|token| token.start()))
        });
        let indent = first.0.map(|offset| self.indent_at(offset));
        indent.filter(|indent| !indent.is_empty()).unwrap_or("    ")
    }

    /// The text of a node or range, less the indentation of its first line on each further line.
    ///
    /// This is the form that [`Fix`](crate::Fix)'s methods take code in. A definition starts below its
    /// decorators, so to rewrite one with [`replace_node`](crate::Fix::replace_node), pass its
    /// [`outer_range`](crate::Node::outer_range).
    pub fn dedent(&self, place: impl Ranged) -> String {
        let indent = self.indent_at(place.start());
        self.map_lines(place.range(), |line, out| {
            let shared =
                line.text().bytes().zip(indent.bytes()).take_while(|(a, b)| a == b).count();
            out.push_str(&self.text()[line.start() + shared..line.full_range().end]);
        })
    }

    /// Unindented `code` with `indent` before each line but the first.
    ///
    /// Its own blocks take the file's [unit](Self::indent_unit). Blank lines stay empty.
    pub fn indent(&self, code: &str, indent: &str) -> String {
        if !code.contains(['\n', '\r']) {
            return code.to_owned();
        }
        let Some((parsed, start)) = self.parse_fragment(code) else {
            return code.replace('\n', &format!("\n{indent}"));
        };
        let unit = self.indent_unit();
        let mut tokens = parsed.tokens().peekable();
        // The indentation of each open block, as written.
        let mut blocks = Vec::new();
        parsed.map_lines(start..start + code.len(), |line, out| {
            let content = line.start() + line.indent().len();
            while let Some(token) = tokens.next_if(|token| token.start() <= content) {
                match token.kind() {
                    TokenKind::Indent => blocks.push(line.indent()),
                    TokenKind::Dedent => drop(blocks.pop()),
                    _ => {}
                }
            }
            if line.is_blank() {
                return out.push_str(&parsed.text()[content..line.full_range().end]);
            }
            let depth = blocks.iter().take_while(|&&it| line.indent().starts_with(it)).count();
            let rest = line.start() + blocks[..depth].last().map_or(0, |it| it.len());
            out.extend([indent, &unit.repeat(depth), &parsed.text()[rest..line.full_range().end]]);
        })
    }

    /// Parses statements, arguments or an `elif`. Gives a file that holds `code`, and where it starts.
    fn parse_fragment(&self, code: &str) -> Option<(File, usize)> {
        // An expression or a list of arguments may span lines only within brackets.
        for (open, close) in [("", ""), ("_(", "\n)"), ("_[", "\n]"), ("if _:0\n", "")] {
            if let Ok(parsed) = self.parse(&format!("{open}{code}{close}")) {
                return Some((parsed, open.len()));
            }
        }
        None
    }

    /// The indentation of the line that holds `offset`. A form feed starts it afresh.
    pub(super) fn indent_at(&self, offset: usize) -> &str {
        self.line_at(offset).indent().rsplit('\x0c').next().unwrap_or_default()
    }

    /// The text of `range`, where `write` gives each line that starts in it outside any string.
    fn map_lines<'a>(
        &'a self,
        range: Range<usize>,
        mut write: impl FnMut(Line<'a>, &mut String),
    ) -> String {
        let mut tokens = self.tokens_in(&range).peekable();
        let mut open_strings = 0;
        let mut string_end = 0;
        let first = self.line_at(range.start);
        let mut end = first.full_range().end;
        let mut out = self.text()[range.start..end].to_owned();
        let rest = std::iter::successors(first.next(), |line| line.next());
        for line in rest.take_while(|line| line.start() < range.end) {
            while let Some(token) = tokens.next_if(|token| token.start() < line.start()) {
                match token.kind() {
                    TokenKind::String => string_end = token.end(),
                    TokenKind::StringStart => open_strings += 1,
                    TokenKind::StringEnd => open_strings -= 1,
                    _ => {}
                }
            }
            end = line.full_range().end;
            if open_strings > 0 || line.start() < string_end {
                out.push_str(self.slice(line.full_range()));
            } else {
                write(line, &mut out);
            }
        }
        out.truncate(out.floor_char_boundary(out.len().saturating_sub(end - range.end)));
        out
    }
}
