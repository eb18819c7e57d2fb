//! Shows that edits inside functions add no compile error, by compiling only those functions.
//!
//! Most fixes change a few bytes of one function, and parsing their whole file again would double
//! its cost. Whether a function compiles does not depend on the statements around it, unless those
//! declare a name `global` or `nonlocal`.

use super::compile_errors;
use super::lower::Tree;
use super::parse;
use crate::report::Edit;
use prose_plugin_api::abi::RawNode;
use prose_plugin_api::{Field, Kind};
use std::ops::Range;

/// A function that is in no other function.
struct Function {
    /// Its lines, without its decorators.
    lines: Range<usize>,
    /// Edits must lie after this.
    name_end: usize,
    surroundings: Surroundings,
}

#[derive(Clone, Copy)]
enum Surroundings {
    Module,
    Class,
    /// It is indented under an `if` or the like, and in no class.
    Block,
}

impl Surroundings {
    /// The line under which a function compiles as it does in its file.
    fn header(self) -> &'static str {
        match self {
            Self::Module => "",
            Self::Class => "class _:\n",
            Self::Block => "if _:\n",
        }
    }
}

/// Whether `edits`, which are in order, surely add no compile error. `false` says nothing.
pub(super) fn add_no_error(text: &str, tree: &Tree, mut edits: &[&Edit]) -> bool {
    let mut index = 0;
    while let Some(node) = tree.nodes.get(index) {
        if is(node, Kind::Global) || is(node, Kind::Nonlocal) {
            return false;
        }
        if !is(node, Kind::FunctionDef) && !is(node, Kind::AsyncFunctionDef) {
            index += 1;
            continue;
        }
        let count = edits.partition_point(|edit| edit.range.end <= node.end as usize);
        if count > 0 {
            let Some(function) = Function::at(index, text, tree) else { return false };
            if !function.compiles_with(&edits[..count], text) {
                return false;
            }
            edits = &edits[count..];
        }
        index = node.after as usize;
    }
    edits.is_empty()
}

impl Function {
    fn at(index: usize, text: &str, tree: &Tree) -> Option<Self> {
        let node = &tree.nodes[index];
        let start = node.start as usize;
        let end = node.end as usize;
        let line_start = text[..start].trim_end_matches([' ', '\t']).len();
        let line_end = text[end..].find(['\n', '\r']).map_or(text.len(), |length| end + length);
        let before = text[..line_start].strip_suffix(['\n', '\r']);
        let starts_its_line = match before {
            Some(before) => !before.trim_end_matches('\r').ends_with('\\'),
            None => line_start == 0,
        };
        if !starts_its_line {
            return None;
        }
        let name = tree.nodes[index..node.after as usize]
            .iter()
            .find(|child| child.parent as usize == index && child.field == Field::Name as u8)?;
        Some(Self {
            lines: line_start..line_end,
            name_end: name.end as usize,
            surroundings: surroundings(node, tree),
        })
    }

    fn compiles_with(&self, edits: &[&Edit], text: &str) -> bool {
        let mut code = self.surroundings.header().to_owned();
        let mut copied = self.lines.start;
        for edit in edits {
            if edit.range.start <= self.name_end {
                return false;
            }
            code.push_str(&text[copied..edit.range.start]);
            code.push_str(&edit.content);
            copied = edit.range.end;
        }
        code.push_str(&text[copied..self.lines.end]);

        let mut has_errors = false;
        let parsed = parse::whole(&code, |module, depth| {
            has_errors = !compile_errors::find(module, &code, depth, false).is_empty();
        });
        let Ok(syntax) = parsed else { return false };
        !has_errors && ends_with_its_first_function(&syntax.tree)
    }
}

fn surroundings(function: &RawNode, tree: &Tree) -> Surroundings {
    let mut surroundings = Surroundings::Module;
    let mut ancestor = &tree.nodes[function.parent as usize];
    while !is(ancestor, Kind::Module) {
        if is(ancestor, Kind::ClassDef) {
            return Surroundings::Class;
        }
        surroundings = Surroundings::Block;
        ancestor = &tree.nodes[ancestor.parent as usize];
    }
    surroundings
}

/// It does not if an edit has put a statement after the function, by indenting it less.
fn ends_with_its_first_function(tree: &Tree) -> bool {
    let mut nodes = tree.nodes.iter();
    let first = nodes.find(|node| is(node, Kind::FunctionDef) || is(node, Kind::AsyncFunctionDef));
    first.is_some_and(|function| function.after as usize == tree.nodes.len())
}

fn is(node: &RawNode, kind: Kind) -> bool {
    node.kind == kind as u16
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Replaces each `old` in `text` by `new`.
    fn is_shown_to_compile(text: &str, old: &str, new: &str) -> bool {
        let mut edits = Vec::new();
        for (start, _) in text.match_indices(old) {
            edits.push(Edit::new(start..start + old.len(), new));
        }
        assert!(!edits.is_empty());
        let tree = parse::in_pieces(text).unwrap().tree;
        add_no_error(text, &tree, &edits.iter().collect::<Vec<_>>())
    }

    #[test]
    fn harmless_edits_in_functions_need_no_more() {
        for text in [
            "def f(a=OLD): pass\nx = 1\nasync def g():\r\n    await OLD  # note\r\n",
            "class C:\n    @decorator\n    def f(self):\n        nonlocal __class__\n        OLD\n",
            "if a:\n\tdef f(b):\n\t\tdef g():\n\t\t\tnonlocal b\n\t\t\treturn OLD",
        ] {
            assert!(is_shown_to_compile(text, "OLD", "new"), "{text}");
        }
    }

    #[test]
    fn no_edit_that_adds_an_error_passes() {
        for (text, new) in [
            ("def f(a, OLD): pass\n", "a"),
            ("def f():\n    OLD\ndef g():\n    for a in b:\n        OLD\n", "break"),
            ("def f():\n    OLD\n", "await a"),
            ("if a:\n    def f():\n        OLD\n", "nonlocal __class__"),
            ("def f():\n    OLD; return\n", "pass\nclass C: pass"),
            ("class C:\n    def f():\n        OLD\n    a = 1\n", "pass\n    global a"),
            ("def f(a=OLD): pass\nglobal b\n", "b"),
            ("def f(): pass\nOLD\n", "return"),
            ("OLD\ndef f(): pass\n", "return"),
            ("@OLD\ndef f(): pass\n", "(yield)"),
        ] {
            assert!(!is_shown_to_compile(text, "OLD", new), "{text}");
        }
    }
}
