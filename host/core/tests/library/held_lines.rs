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
#[derive(Debug)]
struct Program {
    text: String,
    /// Runs of whole lines that must survive as they are.
    held: Vec<Range<usize>>,
    is_unclosed: bool,
    names: Vec<Range<usize>>,
    statements: Vec<Range<usize>>,
}

fn program() -> impl Strategy<Value = Program> {
    let pick = prop::sample::select;
    let statement =
        (pick(OWN_LINE), 0..STATEMENTS.len(), [pick(TRAILING), pick(TRAILING), pick(TRAILING)]);
    let ending = prop::sample::select(&["\n", "\r\n"][..]);
    (prop::collection::vec(statement, 1..8), ending, any::<bool>()).prop_map(
        |(rows, ending, is_ended)| {
            let (mut text, mut held, mut names, mut statements) =
                (String::new(), vec![], vec![], vec![]);
            let mut region = None;
            for (above, shape, comments) in rows {
                let start = text.len();
                if !above.is_empty() {
                    text += &format!("{above}  # {start}{ending}");
                }
                match above {
                    "# fmt: off" => region = region.or(Some(start)),
                    "# prose: on" | "# yapf: enable" => {
                        held.extend(region.take().map(|from| from..text.len()))
                    }
                    _ => {}
                }
                let (start, mut joined, mut is_skipped) = (text.len(), text.len(), false);
                for (&(line, takes_comment), comment) in STATEMENTS[shape].iter().zip(comments) {
                    for character in line.chars() {
                        let at = text.len();
                        if character == 'N' {
                            text += &format!("n{at}");
                            names.push(at..text.len());
                        } else {
                            text.push(character);
                        }
                    }
                    let comment = if takes_comment { comment } else { "" };
                    text += &format!("{comment}{ending}");
                    is_skipped |= comment.ends_with("fmt: skip");
                    held.extend(comment.ends_with("[edit]").then_some(joined..text.len()));
                    if takes_comment {
                        joined = text.len();
                    }
                }
                held.extend(is_skipped.then_some(start..text.len()));
                statements.push(start..text.len());
            }
            held.extend(region.map(|from| from..text.len()));
            text.truncate(text.len() - if is_ended { 0 } else { ending.len() });
            held.iter_mut()
                .chain(&mut statements)
                .for_each(|range| range.end = range.end.min(text.len()));
            Program { text, held, is_unclosed: region.is_some(), names, statements }
        },
    )
}

fn assert_held_lines_survive(program: &Program, new: &str) {
    for range in &program.held {
        let lines = &program.text[range.clone()];
        let is_whole = |(at, _): (usize, &str)| {
            let rest = &new[at + lines.len()..];
            (at == 0 || new[..at].ends_with(['\n', '\r']))
                && (lines.ends_with('\n') || rest.is_empty() || rest.starts_with(['\n', '\r']))
        };
        assert!(new.match_indices(lines).any(is_whole), "{lines:?} changed in {new:?}");
    }
    if program.is_unclosed {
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
        let edit = |(at, length, content): (f64, usize, String)| {
            let start = text.floor_char_boundary((at * (text.len() + 1) as f64) as usize);
            (start..text.floor_char_boundary(start + length.saturating_sub(3)), content)
        };
        let fixes: Vec<_> = fixes.into_iter().map(|edits| disjoint(edits.into_iter().map(edit))).collect();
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
        let fix = |(number, plan): (usize, &Vec<(i32, prop::sample::Index)>)| {
            disjoint(plan.iter().enumerate().map(|(nth, (how, index))| {
                let (mark, statement) = (format!("fix_{number}_{nth}"), index.get(&program.statements));
                match how {
                    0 => (index.get(&program.names).clone(), mark),
                    1 => (statement.start..statement.start, mark + "\n"),
                    _ => (statement.clone(), mark + "\n"),
                }
            }))
        };
        let fixes: Vec<_> = plans.iter().enumerate().map(fix).collect();
        let (_, formatted) = scripted::run("edit", "unsafe-fixes = true", &program.text, &fixes);
        prop_assert_eq!(&formatted.failures, &[]);
        let new = formatted.fixed.unwrap_or(program.text.clone());
        assert_held_lines_survive(&program, &new);
        let applied = |fix: &Fix| fix.iter().filter(|(.., content)| new.contains(content.trim_end())).count();
        for fix in &fixes {
            prop_assert!([0, fix.len()].contains(&applied(fix)), "{fix:?} is half applied in {new:?}");
        }
        if !program.text.contains('#') {
            prop_assert!(fixes.iter().any(|fix| applied(fix) > 0), "nothing is held, and nothing changed");
        }
    }
}
