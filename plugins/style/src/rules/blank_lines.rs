//! The `blank-lines` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Sets the blank lines around definitions, imports and the comments above them.
    ///
    /// In a module, two blank lines go before a function or class, one between an `import` and a
    /// `from` import, and one after the `if __name__ == "__main__":` block. In a class, one goes
    /// between methods and one after a docstring. If a comment stands between the two statements,
    /// those blank lines go above the comment, and one goes below it.
    pub struct BlankLines;
}

impl Rule for BlankLines {
    const INFO: Info = Info::format("blank-lines", Stage::Layout)
        .valid(&["def outer():\n    count = 0\n    def inner(): ..."])
        .fixed(&[
            (
                "import os\nfrom sys import argv\ndef main(): ...",
                "import os\n\nfrom sys import argv\n\n\ndef main(): ...",
            ),
            (
                "class Job:\n    def run(self): ...\n    # Rarely used.\n    def stop(self): ...",
                "class Job:\n    def run(self): ...\n\n    # Rarely used.\n\n    def stop(self): ...",
            ),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let classes = file.nodes_of(Kind::ClassDef);
        for owner in std::iter::once(*file.root()).chain(classes) {
            let wanted = if owner.is::<Module>() { in_module } else { in_class };
            let body = owner.children_in(Field::Body);
            for (above, below) in body.clone().zip(body.skip(1)) {
                if let Some(count) = wanted(above, below) {
                    separate(above, below, count, out);
                }
            }
        }
    }
}

fn in_module(above: Node, below: Node) -> Option<usize> {
    match (above.kind(), below.kind()) {
        _ if is_main_guard(above) => Some(1),
        (Kind::Import, Kind::ImportFrom) | (Kind::ImportFrom, Kind::Import) => Some(1),
        (_, Kind::FunctionDef | Kind::AsyncFunctionDef | Kind::ClassDef) => Some(2),
        _ => None,
    }
}

fn in_class(above: Node, below: Node) -> Option<usize> {
    let is_text = above.cast::<Expr>().is_some_and(|line| line.value().string().is_some());
    (is_text || (above.is::<FunctionDef>() && below.is::<FunctionDef>())).then_some(1)
}

fn is_main_guard(statement: Node) -> bool {
    let test = statement.cast::<If>().and_then(|guard| guard.test().cast::<Compare>());
    test.is_some_and(|test| {
        test.left().text() == "__name__"
            && test.ops().eq([Operator::Eq])
            && test.comparators().all(|right| right.string() == Some("__main__"))
    })
}

/// Asks for `count` blank lines between two statements.
fn separate(above: Node, below: Node, count: usize, out: &mut Findings) {
    let file = above.file();
    let top = file.line_at(above.end());
    let bottom = file.line_at(below.outer_range().start);
    let below_top = std::iter::successors(top.next(), |line| line.next());
    let between = below_top.take_while(|line| line.number() < bottom.number());
    let mut comments = between.filter(|line| !line.is_blank());
    if top == bottom || is_continued(top) || comments.clone().any(is_continued) {
        return;
    }
    match comments.next() {
        Some(comment) => {
            set_blank_lines(comment, count, out);
            set_blank_lines(bottom, 1, out);
        }
        None => set_blank_lines(bottom, count, out),
    }
}

/// Whether a backslash joins this line to the next, whatever is put between them.
fn is_continued(line: Line) -> bool {
    line.text().ends_with('\\') && !line.text().contains('#')
}

fn set_blank_lines(line: Line, count: usize, out: &mut Findings) {
    let above = std::iter::successors(line.previous(), |line| line.previous());
    let blank = above.take_while(|line| line.is_blank());
    if blank.clone().count() != count {
        let start = blank.last().unwrap_or(line).start();
        let lines = if count == 1 { "one blank line" } else { "two blank lines" };
        out.report(line, format!("put {lines} above this"))
            .safe_fix(Fix::new().replace(start..line.start(), "\n".repeat(count)));
    }
}
