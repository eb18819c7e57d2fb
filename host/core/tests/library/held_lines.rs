//! For random directives and random edits, no held line changes and no fix is half applied.

use crate::scripted::{self, Fix};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use prose_core::Edit;
use std::ops::Range;

/// The lines of a statement, and which of them can carry a comment. `N` becomes a unique name.
const STATEMENTS: &[&[(&str, bool)]] = &[
    &[("N = N", true)],
    &[("N; N", true)],
    &[("N(", true), ("    N,", true), (")", true)],
    &[("N = N + \\", false), ("    N", true)],
    &[("N = '''é", false), ("N'''", true)],
];

const OWN_LINE: &[&str] = &["", "", "", "# fmt: off", "# prose: on", "# yapf: enable", "# note"];
const TRAILING: &[&str] = &[
    "",
    "",
    "",
    "",
    "  # fmt: skip",
    "  # prose: skip[edit]",
    "  # prose: skip[lint]",
    "  # prose: ignore",
    "  # fmt: off",
];

/// A program, and what its directives hold, worked out without the host's help.
#[derive(Debug, Default)]
struct Program {
    text: String,
    /// Runs of whole lines that must survive as they are.
    held: Vec<Range<usize>>,
    /// Where the region starts that no `on` has closed so far.
    open_region: Option<usize>,
    names: Vec<Range<usize>>,
    statements: Vec<Range<usize>>,
}

fn program() -> impl Strategy<Value = Program> {
    let pick = prop::sample::select;
    let statement =
        (pick(OWN_LINE), 0..STATEMENTS.len(), [pick(TRAILING), pick(TRAILING), pick(TRAILING)]);
    let ending = prop::sample::select(&["\n", "\r\n"][..]);
    let statements = prop::collection::vec(statement, 1..8);
    (statements, ending, any::<bool>()).prop_map(|(statements, ending, has_last_break)| {
        let mut program = Program::default();
        for (above, shape, comments) in statements {
            program.add_comment_line(above, ending);
            program.add_statement(STATEMENTS[shape], comments, ending);
        }
        program.finish(if has_last_break { 0 } else { ending.len() });
        program
    })
}

impl Program {
    fn add_comment_line(&mut self, comment: &str, ending: &str) {
        let start = self.text.len();
        if !comment.is_empty() {
            self.text += &format!("{comment}  # {start}{ending}");
        }
        if comment == "# fmt: off" {
            self.open_region.get_or_insert(start);
        } else if matches!(comment, "# prose: on" | "# yapf: enable")
            && let Some(from) = self.open_region.take()
        {
            self.held.push(from..self.text.len());
        }
    }

    fn add_statement(&mut self, lines: &[(&str, bool)], comments: [&str; 3], ending: &str) {
        let start = self.text.len();
        // Lines that a backslash or a string joins count as one.
        let mut joined_from = start;
        let mut is_skipped = false;
        for (&(line, takes_comment), comment) in lines.iter().zip(comments) {
            self.add_code(line);
            let comment = if takes_comment { comment } else { "" };
            self.text += &format!("{comment}{ending}");
            is_skipped |= comment.ends_with("fmt: skip");
            if comment.ends_with("[edit]") {
                self.held.push(joined_from..self.text.len());
            }
            if takes_comment {
                joined_from = self.text.len();
            }
        }
        if is_skipped {
            self.held.push(start..self.text.len());
        }
        self.statements.push(start..self.text.len());
    }

    fn add_code(&mut self, code: &str) {
        for character in code.chars() {
            let start = self.text.len();
            if character == 'N' {
                self.text += &format!("n{start}");
                self.names.push(start..self.text.len());
            } else {
                self.text.push(character);
            }
        }
    }

    /// Takes the last `cut` bytes off the text.
    fn finish(&mut self, cut: usize) {
        let end = self.text.len() - cut;
        self.text.truncate(end);
        if let Some(from) = self.open_region {
            self.held.push(from..end);
        }
        for range in self.held.iter_mut().chain(&mut self.statements) {
            range.end = range.end.min(end);
        }
    }
}

/// Whether `lines`, found at `offset` of `text`, are whole lines there.
fn are_whole(text: &str, offset: usize, lines: &str) -> bool {
    let rest = &text[offset + lines.len()..];
    let starts_line = offset == 0 || text[..offset].ends_with(['\n', '\r']);
    let ends_line = lines.ends_with('\n') || rest.is_empty() || rest.starts_with(['\n', '\r']);
    starts_line && ends_line
}

fn assert_held_lines_survive(program: &Program, new: &str) {
    for range in &program.held {
        let lines = &program.text[range.clone()];
        let survives = new.match_indices(lines).any(|(offset, _)| are_whole(new, offset, lines));
        assert!(survives, "{lines:?} changed in {new:?}");
    }
    if program.open_region.is_some() {
        assert!(new.ends_with(&program.text[program.held.last().unwrap().clone()]), "{new:?}");
    }
}

/// Keeps those of `edits` that overlap no earlier one.
fn disjoint(edits: impl Iterator<Item = (Range<usize>, String)>) -> Fix {
    let mut fix = Fix::new();
    for (range, content) in edits {
        if fix.iter().all(|(start, end, _)| range.end <= *start || *end <= range.start) {
            fix.push((range.start, range.end, content));
        }
    }
    fix
}

/// A fix of these edits, each given as a place from 0 to 1, a length and a content.
fn random_fix(text: &str, edits: Vec<(f64, usize, String)>) -> Fix {
    disjoint(edits.into_iter().map(|(place, length, content)| {
        let start = text.floor_char_boundary((place * (text.len() + 1) as f64) as usize);
        let end = text.floor_char_boundary(start + length.saturating_sub(3));
        (start..end, content)
    }))
}

/// A fix whose edits each leave a unique name: for a name, before a statement, or for a statement.
fn marking_fix(program: &Program, number: usize, plan: &[(i32, prop::sample::Index)]) -> Fix {
    disjoint(plan.iter().enumerate().map(|(nth, (how, index))| {
        let mark = format!("fix_{number}_{nth}");
        let statement = index.get(&program.statements);
        match how {
            0 => (index.get(&program.names).clone(), mark),
            1 => (statement.start..statement.start, mark + "\n"),
            _ => (statement.clone(), mark + "\n"),
        }
    }))
}

fn edits_applied(fix: &Fix, new: &str) -> usize {
    fix.iter().filter(|(.., content)| new.contains(content.trim_end())).count()
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_fix_that_check_offers_changes_a_held_line(
        program in program(),
        fixes in prop::collection::vec(
            prop::collection::vec((0.0..1.0, 0..12usize, "(x|\n|\n| |#){0,3}"), 1..4),
            30,
        ),
    ) {
        let text = &program.text;
        let fixes: Vec<_> = fixes.into_iter().map(|edits| random_fix(text, edits)).collect();
        let (checked, _) = scripted::run("edit", "unsafe-fixes = true", text, &fixes);
        prop_assert_eq!(&checked.failures, &[]);
        for finding in checked.findings {
            assert_held_lines_survive(&program, &Edit::apply(text, &finding.fix.unwrap().edits));
        }
    }

    #[test]
    fn format_keeps_held_lines_and_applies_each_fix_whole_or_not_at_all(
        program in program(),
        plans in prop::collection::vec(prop::collection::vec((0..3, any::<prop::sample::Index>()), 1..4), 1..6),
    ) {
        let fixes: Vec<_> = plans.iter().enumerate().map(|(number, plan)| marking_fix(&program, number, plan)).collect();
        let (_, formatted) = scripted::run("edit", "unsafe-fixes = true", &program.text, &fixes);
        prop_assert_eq!(&formatted.failures, &[]);
        let new = formatted.fixed.unwrap_or(program.text.clone());
        assert_held_lines_survive(&program, &new);
        for fix in &fixes {
            prop_assert!([0, fix.len()].contains(&edits_applied(fix, &new)), "{fix:?} is half applied in {new:?}");
        }
        if !program.text.contains('#') {
            prop_assert!(fixes.iter().any(|fix| edits_applied(fix, &new) > 0), "nothing is held, and nothing changed");
        }
    }
}
